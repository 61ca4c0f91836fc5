"""What an instruction's body can do. Each engine runs the same bodies on a `Cpu` of its own."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import pairwise
from typing import NoReturn, Protocol

from isakit.isa.devices import Bus
from isakit.isa.mistakes import DescriptionError, mistake
from isakit.isa.state import Memory, Register, Stack, View
from isakit.isa.values import Known, Signed, Value, constant, fit


class Fault(Exception):
    """The instruction cannot be done, and has no effect."""

    def __init__(self, kind: str, cause: str) -> None:
        super().__init__(kind, cause)
        self.kind, self.cause = kind, cause


class Place:
    """Somewhere that holds a value: read and write `place.value`."""

    __slots__ = ("_read", "_write")

    def __init__(self, read: Callable[[], Value], write: Callable[[Value | int], None]) -> None:
        self._read, self._write = read, write

    @property
    def value(self) -> Value:
        return self._read()

    @value.setter
    def value(self, value: Value | int) -> None:
        self._write(value)


class Outside(Protocol):
    """The world around the machine, for the rare things that compiled code cannot do."""

    def report(self, text: str) -> None:
        """Show text that is not the program's output."""

    def read_line(self) -> bytes:
        """The next line of input without its line end; a fault if there is none."""

    def read_raw(self, most: int) -> bytes:
        """So many bytes of input as they came, or fewer if a newline is among them or the input ends."""

    def cells(self, address: int, count: int) -> list[int]:
        """So many cells of the main memory, as they were before this instruction."""

    def wait(self, milliseconds: int) -> None:
        """Let real time pass."""

    def steps(self) -> int:
        """How many steps have been done before this one."""

    def ask(self, device: str, number: int, *arguments: int) -> int | None:
        """Call the handler that a Python program attached to this number of a device."""


class Parts(Protocol):
    """What a body may ask of its `Machine`."""

    name: str
    dialect: str
    pc: Register
    memory: Memory
    code: Memory
    word_cells: int
    read_bus: Bus | None
    write_bus: Bus | None


class Cpu(ABC):
    """The machine, as one instruction sees it. `here` is that instruction's address.

    The program counter has passed an instruction by the time its body runs. If the body faults,
    nothing that it did takes effect.
    """

    here: int
    reporting = False
    realtime = False
    handlers: Mapping[str, Mapping[int, object]] = {}

    def __init__(self, machine: Parts, sizes: Mapping[Memory, int]) -> None:
        self.machine, self.sizes, self.dialect = machine, sizes, machine.dialect
        self.memory_size, self.code_size = sizes[machine.memory], sizes[machine.code]

    # Registers and memory

    def __getitem__(self, register: Register | View) -> Value:
        if register.is_stored:
            return self._get(register)
        return register.read(self) if isinstance(register, View) else Known(register.initial, register.bits)

    def __setitem__(self, register: Register | View, value: Value | int) -> None:
        if register.is_stored:
            self._set(register, fit(value, register.bits))
        elif isinstance(register, View):
            register.write(self, fit(value, register.bits))

    def load(self, address: Value | int, bits: int = 0, memory: Memory | None = None) -> Value:
        """One cell of the main memory, unless a width or another memory is given."""
        main, bus = self.machine.memory, self.machine.read_bus
        if bus and memory in (None, main) and (found := bus.find(self, address)):
            port, offset = found
            assert port.read
            value, bits = port.read(self, *offset), bits or main.bits
            return value.resize(bits) if isinstance(value, Value) else constant(value % (1 << bits), bits)
        return self.peek(address, bits, memory)

    def peek(self, address: Value | int, bits: int = 0, memory: Memory | None = None) -> Value:
        """`load`, past any port."""
        memory = memory or self.machine.memory
        cells = cells_for(bits, memory) if bits else 1
        return self._load(memory, self._checked(memory, address, cells), cells)

    def store(self, address: Value | int, value: Value | int, memory: Memory | None = None) -> None:
        """Write as many cells as the value is wide."""
        main, bus = self.machine.memory, self.machine.write_bus
        if bus and memory in (None, main) and (found := bus.find(self, address)):
            port, offset = found
            assert port.write
            port.write(self, *offset, value if isinstance(value, Value) else constant(value, main.bits))
        else:
            self.poke(address, value, memory)

    def poke(self, address: Value | int, value: Value | int, memory: Memory | None = None) -> None:
        """`store`, past any port."""
        memory = memory or self.machine.memory
        value = value if isinstance(value, Value) else constant(value, memory.bits)
        self._store(memory, self._checked(memory, address, cells_for(value.bits, memory)), value)

    def _checked(self, memory: Memory, address: Value | int, cells: int) -> Value:
        if memory not in self.sizes:
            raise self.unlisted(memory)
        address, size = address if isinstance(address, Value) else constant(address, 64), self.sizes[memory]
        if memory.regions:
            return self._index_in_regions(address, cells)
        if memory.mirrored:
            address %= size
        if address.limit + cells > size:
            inside = address < max(size - cells + 1, 0)
            self.require(inside, "bad-address", f"address {{}} is outside {memory.name}", address)
        return address

    def _index_in_regions(self, address: Value, cells: int) -> Value:
        """Where an engine keeps these cells of a memory with regions."""
        return address

    def register(self, register: Register | View) -> Place:
        return Place(lambda: self[register], lambda value: self.__setitem__(register, value))

    def cell(self, address: Value | int, memory: Memory | None = None) -> Place:
        return Place(lambda: self.load(address, 0, memory), lambda value: self.store(address, value, memory))

    def push(self, stack: Stack, value: Value | int) -> None:
        depth = self[stack.depth]
        self.require(depth < self.sizes[stack], "stack-overflow", f"`{stack.name}` is full")
        self._store(stack, depth, fit(value, stack.bits))
        self[stack.depth] = depth + 1

    def pop(self, stack: Stack) -> Value:
        top = self[stack.depth] - 1
        self.require(top < self.sizes[stack], "stack-underflow", f"`{stack.name}` is empty")
        self[stack.depth] = top
        return self._load(stack, top, 1)

    # Decisions and faults

    @abstractmethod
    def holds(self, condition: Value) -> bool:
        """The condition's truth, for Python's `if`. A compiler runs the body once for each answer."""

    def usually(self, condition: Value) -> bool:
        """`holds`, for a condition that is true in most programs: the other case is compiled if it occurs."""
        return self.holds(condition)

    @abstractmethod
    def require(self, condition: Value, kind: str, cause: str, *shown: Value) -> None:
        """Fault unless the condition holds. Each `{}` in the cause shows one of the values."""

    def fault(self, kind: str, cause: str) -> NoReturn:
        raise Fault(kind, cause)

    # Control

    def from_here(self, distance: Value) -> Value:
        """Unlike reading `here`, this lets one summary of the instruction serve every address."""
        return distance + self.here

    def jump(self, target: Value | int) -> None:
        self[self.machine.pc] = target

    def call(self, target: Value | int) -> None:
        """A jump that will come back to where the program counter is now. The body saves that address."""
        self.jump(target)

    def ret(self, target: Value | int) -> None:
        """A jump back from a call."""
        self.jump(target)

    def call_or_ret(self, target: Value | int) -> None:
        """For a machine that calls and returns with the same instruction."""
        self.call(target)

    @abstractmethod
    def halt(self, *, is_step: bool = True) -> None:
        """Stop for good when this instruction ends."""

    def exit(self, code: Value | Signed | int, *, is_step: bool = True) -> None:
        """Halt, and give this number as the program's exit code."""
        self.halt(is_step=is_step)

    @abstractmethod
    def pause(self) -> None:
        """Stop with the reason `break` and the program counter on this instruction; resume after it."""

    # Devices

    @abstractmethod
    def write_byte(self, value: Value | int) -> None:
        """Output the value's low byte."""

    @abstractmethod
    def write_number(self, value: Value | Signed) -> None:
        """Output the value in decimal."""

    @abstractmethod
    def write_string(self, address: Value, *, low_bytes: bool = False) -> None:
        """Output the cells before a zero: of each, its bytes without leading zeros, or its low byte."""

    @abstractmethod
    def read_byte(self, bits: int) -> Value:
        """The next byte of input, or -1 at its end."""

    @abstractmethod
    def has_input(self) -> Value:
        """One bit: whether a byte of input is there to read. Only in real time does it not wait to know."""

    @abstractmethod
    def read_number(self, bits: int) -> Value:
        """The next number of the input, wrapped to this width; a fault if there is none."""

    @abstractmethod
    def skip_space(self) -> None:
        """Pass the white space that comes next in the input's text, up to and with the first newline."""

    def read_string(self, address: Value, room: Value | None = None) -> Value:
        """Store the next line of input from there on, a byte a cell and then a zero, and give its length.

        With `room`, a newline follows the line, and both are cut short so that the zero fits so many cells.
        """
        line, addresses = self.outside().read_line(), 1 << address.bits
        text = line if room is None else (line + b"\n")[: max(int(room) - 1, 0)]
        if room is None or int(room):
            # Of a text that goes round all addresses again and again, only the last rounds remain.
            self._store_cells(address, [*text[max(len(text) // addresses - 1, 0) * addresses :], 0])
        return constant(len(line) % addresses, address.bits)

    def _store_cells(self, address: Value, cells: list[int]) -> None:
        for offset, cell in enumerate(cells):
            self.poke(address + offset % (1 << address.bits), cell)

    def write_bytes(self, address: Value, count: Value) -> None:
        """Output the low bytes of so many cells."""
        self.outside()
        for offset in range(int(count)):
            self.write_byte(self.peek(address + offset))

    def read_into(self, address: Value, most: Value) -> Value:
        """Store so many bytes of input, or fewer if the line or the input ends, and give their count."""
        data = self.outside().read_raw(int(most))
        self._store_cells(address, [*data])
        return constant(len(data), most.bits)

    def read_bytes(self, address: Value | int, most: Value) -> int:
        """`read_into`, for a body that goes on in plain Python."""
        self.outside()
        return int(self.read_into(address if isinstance(address, Value) else constant(address, 64), most))

    def write_text(self, text: str) -> None:
        """Output it in UTF-8."""
        for byte in text.encode():
            self.write_byte(byte)

    def write_report(self, text_of: Callable[..., str], *values: Value) -> None:
        """Report `text_of(machine, *numbers)`, ahead of this instruction's own output."""
        if self.reporting:
            self.outside().report(text_of(self.machine, *map(int, values)))

    def is_attached(self, device: str, number: Value) -> bool:
        """Whether a handler answers for this number. It is one decision, however many handlers there are."""
        attached = self.handlers.get(device, {})
        if attached and not isinstance(number, Known):
            is_near: Value = Known(0, 1)
            for first, last in ranges_around(each for each in attached if not each >> number.bits):
                is_near |= number - first <= last - first
            if not self.holds(is_near):
                return False
            self.outside()
        return bool(attached) and int(number) in attached

    @abstractmethod
    def milliseconds(self, *, after_step: bool = False) -> Value:
        """The time since the start, in 64 bits: as this instruction begins, or as it ends."""

    def steps_done(self) -> Value:
        """Before this one, in 64 bits."""
        return constant(self.outside().steps(), 64)

    @abstractmethod
    def show_frame(self) -> None:
        """Show the screen on the display, if there is one."""

    @abstractmethod
    def warn(self, text: str, *shown: Value) -> None:
        """Show a warning, once however often it is given. Each `{}` in it formats one of the values."""

    @abstractmethod
    def outside(self) -> Outside:
        """Leave compiled code. From here on the body is plain Python, and `int(value)` works."""

    # Fetching

    def code(self, address: Value | int) -> Value:
        """The word of the program at this address."""
        return self._load_code(self._code_address(int(address)))

    def find_code(self, address: Value | int, mask: int) -> Value:
        """The first address from here on whose word has one of these bits, or else `code_size`."""
        addresses = range(int(address), self.code_size, self.machine.word_cells)
        found = (each for each in addresses if int(self.code(each)) & mask)
        return Known(next(found, self.code_size), 64)

    def _code_address(self, address: int) -> int:
        machine = self.machine
        if 0 <= address <= self.code_size - machine.word_cells:
            return address
        return int(
            self._checked(machine.code, constant(address, 64).resize(machine.pc.bits), machine.word_cells)
        )

    def fetch(self) -> Value:
        """The word at the program counter, which moves past it."""
        pc = self.machine.pc
        address = int(self._get(pc))
        self._set(pc, Known((address + self.machine.word_cells) % (1 << pc.bits), pc.bits))
        return self.code(address)

    def execute(self, opcode: Value | int | None = None) -> None:
        """Fetch the next instruction and do it; or do the one-word instruction that is given."""
        self._execute(opcode)

    # What an engine supplies. Addresses are inside their memory.

    @abstractmethod
    def _execute(self, opcode: Value | int | None) -> None: ...

    @abstractmethod
    def _get(self, register: Register) -> Value: ...

    @abstractmethod
    def _set(self, register: Register, value: Value) -> None: ...

    @abstractmethod
    def _load(self, memory: Memory, address: Value, cells: int) -> Value: ...

    @abstractmethod
    def _store(self, memory: Memory, address: Value, value: Value) -> None: ...

    def unlisted(self, part: Register | Memory) -> DescriptionError:
        return mistake(f"{part.name!r} is not among the registers or memories that the Machine was given")

    def _load_code(self, address: int) -> Value:
        return self._load(self.machine.code, Known(address, 64), self.machine.word_cells)


def ranges_around(numbers: Iterable[int], most: int = 16) -> Iterator[tuple[int, int]]:
    """The first and last of a few ranges that hold all the numbers, and leave out the widest gaps."""
    if ordered := sorted(numbers):
        gaps = [(low, high) for low, high in pairwise(ordered) if high > low + 1]
        widest = sorted(sorted(gaps, key=lambda gap: gap[0] - gap[1])[: most - 1])
        ends = [ordered[0], *(end for gap in widest for end in gap), ordered[-1]]
        yield from zip(ends[::2], ends[1::2], strict=True)


def cells_for(bits: int, memory: Memory) -> int:
    cells, spare = divmod(bits, memory.bits)
    if (cells != 1 and (memory.bits != 8 or cells not in (2, 4, 8))) or spare:
        raise mistake(f"mixed widths: {bits} bits do not fill the {memory.bits}-bit cells of {memory.name}")
    return cells
