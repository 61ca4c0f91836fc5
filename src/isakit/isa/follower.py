"""Where one instruction can lead, found by running its body on the registers that are known."""

from collections.abc import Callable, Mapping, Sequence

from isakit.isa.cpu import Fault
from isakit.isa.explorer import Explorer, OffTheImage
from isakit.isa.machine import Machine
from isakit.isa.processor import Fetched
from isakit.isa.state import Memory, Register
from isakit.isa.values import Known, Value

Registers = dict[Register, int | None]  # None is for what is not known
# One path through an instruction: the registers after it, the target of a jump, the address that a call
# comes back to, and whether that call is a return if its target is not known.
Way = tuple[Registers, int | None, int | None, bool]


class Effects:
    """What instructions do on any of their paths. Noting a thing twice changes nothing."""

    def __init__(self) -> None:
        self.position = 0  # of the instruction that is being followed
        self.halts: set[int] = set()  # the instructions that can halt
        self.nested: set[int] = set()  # the addresses of those that run within another's step
        self.stored: set[int] = set()  # the known addresses that are written to, in the code's memory
        self.printed: dict[int, set[int]] = {}  # by instruction, the addresses of the strings that it prints

    def note_halt(self) -> None:
        self.halts.add(self.position)

    def note_store(self, address: int | None) -> None:
        if address is not None:
            self.stored.add(address)

    def note_print(self, address: int | None) -> None:
        if address is not None:
            self.printed.setdefault(self.position, set()).add(address)


class Follower(Explorer):
    def __init__(
        self, machine: Machine, words: Sequence[int], origin: int, reads_image: bool, effects: Effects
    ) -> None:
        self.known: Registers = {}
        self.reads_image, self.effects = reads_image, effects
        super().__init__(machine, words, origin)

    def ways(self, known: Registers) -> list[Way]:
        self.known, ways = known, []
        self.graph.nodes.clear()
        for _ in self.paths({}):
            after = known | {register: _number(value) for register, value in self.registers.items()}
            ways.append((after, _number(self.target), _number(self.comes_back_to), self.may_return))
        return ways

    def locate(self, known: Registers) -> int | None:
        """The next instruction's position, on a machine that has slots."""
        assert self.machine.locate
        self.known = known
        self.begin({}, [])
        try:
            return int(self.machine.locate(self))
        except (Fault, OffTheImage):
            return None

    def begin(self, registers: Mapping[Register, Value], answers: list[bool]) -> None:
        super().begin(registers, answers)
        self.here, self.may_return = self.known.get(self.machine.pc) or 0, False

    def call_or_ret(self, target: Value | int) -> None:
        self.call(target)
        self.may_return = True

    def halt(self, *, is_step: bool = True) -> None:
        self.halted = True
        self._note(self.effects.note_halt)

    def write_string(self, address: Value, *, low_bytes: bool = False) -> None:
        self._note(self.effects.note_print, address)

    def read_string(self, address: Value, room: Value | None = None) -> Value:
        self._store(self.machine.memory, address, address)
        return super().read_string(address, room)

    def _note(self, note: Callable[..., None], *values: Value) -> None:
        note(*map(_number, values))

    def _fetch_instruction(self) -> Fetched:
        address = _number(self.registers.get(self.machine.pc))
        fetched = super()._fetch_instruction()
        if address is not None:
            self.effects.nested.add(address)
        return fetched

    def _get(self, register: Register) -> Value:
        if register in self.registers:
            return self.registers[register]
        return self._value_of(self.known.get(register), register.bits)

    def _load(self, memory: Memory, address: Value, cells: int) -> Value:
        if self.reads_image and memory is self.machine.code and cells == self.machine.word_cells:
            return self._word(address)
        return super()._load(memory, address, cells)

    def _word(self, address: Value) -> Value:
        return self._value_of(self.word_at(_number(address)), self.machine.word_bits)

    def _value_of(self, number: int | None, bits: int) -> Value:
        return self.graph.leaf(bits) if number is None else Known(number, bits)

    def _store(self, memory: Memory, address: Value, value: Value) -> None:
        if memory is self.machine.code:
            self._note(self.effects.note_store, address)


def _number(value: Value | None) -> int | None:
    return value.limit if type(value) is Known else None
