"""What one instruction does, as numbers to compare or as a sentence to show."""

from collections.abc import Callable, Hashable, Sequence
from functools import lru_cache
from zlib import crc32

from isakit.isa import Fault, Machine, Memory, Register, Value, View
from isakit.isa.explorer import Explorer, OffTheImage
from isakit.isa.values import Known, Node, NotKnown, Signed

ORIGIN = 64  # in words: far enough from 0 for a short jump back. A tiny machine takes its middle.
OUTPUT, INPUT, TARGET = "output", "input", "target"
_LARGE = 0xD1B5_4A32_D192_ED03
_SIGNS = {"add": "+", "sub": "-", "mul": "*", "div_u": "/", "div_s": "/", "rem_u": "%", "rem_s": "%"}
_SIGNS |= {
    "and": "&",
    "or": "|",
    "xor": "^",
    "shl": "<<",
    "shr_u": ">>",
    "shr_s": ">>",
    "eq": "==",
    "lt_u": "<",
    "lt_s": "<",
}

# By what it changes: a register, a memory, or one of the three names above.
Effects = dict[Register | str, list[tuple[str, Value | Signed | None]]]
# Gives the value of a register or a cell, from its name, its width and whether it is a cell.
Sampler = Callable[[str, int, bool], Value]


class Observer(Explorer):
    """Does instructions one at a time, each along its usual path."""

    def __init__(self, machine: Machine) -> None:
        super().__init__(machine, (), 0)
        self._start((), None, 0)

    def _start(self, words: Sequence[int], sample: Sampler | None, address: int) -> None:
        machine = self.machine
        self.read_program(words, address)
        self.sample = sample
        self.names: dict[Value, str] = {}
        self.effects: Effects = {}
        self.read: set[Register] = set()
        self.graph.nodes.clear()
        self.begin({machine.pc: Known(address, machine.pc.bits)}, [])
        self.registers |= {register: Known(2, register.bits) for register in machine.context}

    def observe(
        self, words: Sequence[int], sample: Sampler | None = None, address: int | None = None
    ) -> Effects | None:
        """None if it faults, or takes an unusual path. With no sampler, all that it reads is unknown."""
        machine = self.machine
        if address is None:
            reach = min(machine.code.sizes[-1], 1 << machine.pc.bits) // machine.word_cells
            address = min(ORIGIN, reach // 2) * machine.word_cells
        self._start(words, sample, address)
        try:
            self.execute(self.words[0] if machine.slots > 1 else None)
        except (Fault, OffTheImage):
            return None
        except NotKnown:
            self._note(INPUT, "waits for the outside world")
        if self.target is not None:
            self._note(TARGET, "goes to word {}", self.target // machine.word_cells)
        return {key: done for key, done in self.effects.items() if key not in (machine.pc, machine.ticks)}

    def _note(self, key: Register | str, text: str, value: Value | Signed | None = None) -> None:
        self.effects.setdefault(key, []).append((text, value))

    def _unknown(self, name: str, bits: int, is_cell: bool) -> Value:
        if self.sample:
            return self.sample(name, bits, is_cell)
        leaf = self.graph.leaf(bits)
        self.names[leaf] = name
        return leaf

    def holds(self, condition: Value) -> bool:
        self.asked += 1
        self._count_work()
        return bool(condition.limit)

    def usually(self, condition: Value) -> bool:
        self.require(condition, "", "")
        return True

    def require(self, condition: Value, kind: str, cause: str, *shown: Value) -> None:
        self._count_work()
        if not condition.limit:
            self.fault(kind, cause)

    def _count_work(self) -> None:
        try:
            super()._count_work()
        except NotKnown:  # It would be taken for waiting on the outside world.
            self.fault("", "the body may loop for ever on these values")

    def write_byte(self, value: Value | int) -> None:
        self._count_work()
        if isinstance(value, int):
            self._note(OUTPUT, "prints a newline" if value == ord("\n") else f"prints the character {value}")
        else:
            self._note(OUTPUT, "prints the character {}", value)

    def write_number(self, value: Value | Signed) -> None:
        self._note(OUTPUT, "prints the number {}", value)

    def write_string(self, address: Value, *, low_bytes: bool = False) -> None:
        self._note(OUTPUT, "prints the string at {}", address)

    def read_byte(self, bits: int) -> Value:
        self._note(INPUT, "reads a byte")
        return self._unknown("that byte", bits, False)

    def has_input(self) -> Value:
        self._note(INPUT, "looks for input")
        return self._unknown("whether there is any", 1, False)

    def read_number(self, bits: int) -> Value:
        self._note(INPUT, "reads a number")
        return self._unknown("that number", bits, False)

    def _get(self, register: Register) -> Value:
        if register not in self.registers:
            self.read.add(register)
            self.registers[register] = self._unknown(register.name, register.bits, False)
        return self.registers[register]

    def _set(self, register: Register, value: Value) -> None:
        super()._set(register, value)
        is_shown = register.hidden and not self.sample
        text = f"sets {_views_of(self.machine, register)} from" if is_shown else f"sets {register.name} to"
        self.effects[register] = [(text + " {}", value)]

    def _load(self, memory: Memory, address: Value, cells: int) -> Value:
        return self._unknown(f"{memory.name}[{self.spell(address)}]", memory.bits * cells, True)

    def _store(self, memory: Memory, address: Value, value: Value) -> None:
        self._note(memory.name, f"sets {memory.name}[{self.spell(address)}] to {{}}", value)

    def spell(self, value: Value | Signed | None, is_inner: bool = False) -> str:
        if isinstance(value, Signed):
            return str(int(value)) if isinstance(value.value, Known) else self.spell(value.value)
        if not isinstance(value, Node):
            return "" if value is None else str(int(value))
        if value.op == "leaf":
            return self.names.get(value, "a value")
        left, *others = [self.spell(operand, is_inner=True) for operand in value.operands]
        if value.op == "resize":
            return left if value.bits > value.operands[0].bits else f"the low {value.bits} bits of {left}"
        if value.op == "extend":
            return f"signed {left}"
        if value.op == "xor" and others == [str((1 << value.bits) - 1)]:
            return f"~{left}"
        if value.op not in _SIGNS:
            return f"{value.op}({', '.join([left, *others])})"
        text = f"{left} {_SIGNS[value.op]} {others[0]}"
        return f"({text})" if is_inner else text

    def spelled(
        self, words: Sequence[int], sample: Sampler | None = None
    ) -> dict[Hashable, list[str]] | None:
        """`observe`, with each effect as a phrase."""
        effects = self.observe(words, sample)
        return (
            None
            if effects is None
            else {
                key: [text.replace("{}", self.spell(value)) for text, value in done]
                for key, done in effects.items()
            }
        )


def _views_of(machine: Machine, register: Register) -> str:
    """The names by which people know a hidden register."""
    views = [view for view in machine.registers if isinstance(view, View)]
    return " and ".join(view.name for view in views if register in _read_by(machine, view)) or register.name


def _read_by(machine: Machine, view: View) -> set[Register]:
    cpu = Observer(machine)
    view.read(cpu)
    return cpu.read


def _sampler(large_registers: bool, large_cells: bool) -> Sampler:
    @lru_cache(maxsize=1024)
    def sample(name: str, bits: int, is_cell: bool) -> Value:
        small = 3 + crc32(f"{name} {large_registers} {large_cells}".encode()) % (
            59 if bits > 8 or is_cell else 8
        )
        is_large = large_cells if is_cell else large_registers and bits > 8
        return Known(((_LARGE ^ small | 1 << bits - 1) if is_large else small) % (1 << bits), bits)

    return sample


# A large register is often no address, so small ones are tried with large cells too.
SAMPLERS = (_sampler(False, False), _sampler(False, True), _sampler(True, False))
