"""Addressing modes: each has a spelling, an encoding and a meaning, for any instruction to use."""

from collections.abc import Callable, Iterator
from typing import NamedTuple, TypeVar

from isakit.isa.cpu import Cpu, Place
from isakit.isa.encoding import Field, Pattern
from isakit.isa.mistakes import mistake
from isakit.isa.operands import Operand
from isakit.isa.values import Value

Meaning = TypeVar("Meaning", bound=Callable[..., Value | Place])


class Mode(NamedTuple):
    """`{n}` in the spelling is a number: the pattern's field `n`, or else the next word of the code."""

    spelling: str
    pattern: Pattern
    meaning: Callable[..., Value | Place]
    is_place: bool
    takes_word: bool


class Modes:
    """A table of modes, encoded in binary. Their numbers are values of `bits` bits."""

    def __init__(self, bits: int) -> None:
        self.bits = bits
        self.modes: list[Mode] = []
        self._found: dict[int, Mode | None] = {}

    def __iter__(self) -> Iterator[Mode]:
        return iter(self.modes)

    def value(self, spelling: str, encoding: str) -> Callable[[Meaning], Meaning]:
        """Declare a mode that can only be read: its meaning returns a value."""
        return self._declare(spelling, Pattern(encoding, 2), is_place=False)

    def place(self, spelling: str, encoding: str) -> Callable[[Meaning], Meaning]:
        """Declare a mode that can be written too: its meaning returns a place."""
        return self._declare(spelling, Pattern(encoding, 2), is_place=True)

    def _declare(self, spelling: str, pattern: Pattern, is_place: bool) -> Callable[[Meaning], Meaning]:
        for other in self.modes:
            if pattern.overlaps(other.pattern):
                raise mistake(f"the encodings of the modes {spelling!r} and {other.spelling!r} overlap")

        def add(meaning: Meaning) -> Meaning:
            takes_word = "{n}" in spelling and "n" not in pattern.fields
            self.modes.append(Mode(spelling, pattern, meaning, is_place, takes_word))
            return meaning

        return add

    def find(self, code: int) -> Mode | None:
        if code not in self._found:
            self._found[code] = next((mode for mode in self.modes if mode.pattern.matches(code)), None)
        return self._found[code]


def invalid_mode(cpu: Cpu) -> Value | Place:
    cpu.fault("invalid-instruction", "this instruction cannot take such an operand")


class ModeOperand(Operand):
    """A field that picks a mode. `otherwise` is the meaning of a code that picks none."""

    def __init__(self, modes: Modes, otherwise: Callable[[Cpu], Value | Place] = invalid_mode) -> None:
        self.modes, self.otherwise = modes, otherwise

    def allows(self, mode: Mode) -> bool:
        return True

    def mode_of(self, code: int) -> Mode | None:
        mode = self.modes.find(code)
        return mode if mode and self.allows(mode) else None

    def number_in(self, code: int, size: int) -> Field | None:
        mode = self.mode_of(code)
        field = mode.pattern.fields.get("n") if mode else None
        return field if isinstance(field, Field) else None

    def resolve(self, cpu: Cpu, sample: int, code: Value) -> Value | Place:
        mode = self.mode_of(sample)
        if mode is None:
            return self.otherwise(cpu)
        if mode.takes_word:
            return mode.meaning(cpu, cpu.fetch().resize(self.modes.bits))
        if "n" in mode.pattern.fields:
            return mode.meaning(cpu, mode.pattern.fields["n"].value_in(code).resize(self.modes.bits))
        return mode.meaning(cpu)


class AsValue(ModeOperand):
    """The body is given the operand's value, which is read when its turn comes."""

    number_in = ModeOperand.number_in

    def argument(self, cpu: Cpu, sample: int, code: Value, size: int) -> object:
        resolved = self.resolve(cpu, sample, code)
        return resolved.value if isinstance(resolved, Place) else resolved


class AsPlace(ModeOperand):
    """The body is given the operand's place, to read and write through `.value`."""

    number_in = ModeOperand.number_in

    def allows(self, mode: Mode) -> bool:
        return mode.is_place

    def argument(self, cpu: Cpu, sample: int, code: Value, size: int) -> object:
        return self.resolve(cpu, sample, code)


class Deferred(AsValue):
    """The body is given a function, and calls it when the operand is to be resolved and read."""

    number_in = ModeOperand.number_in

    def argument(self, cpu: Cpu, sample: int, code: Value, size: int) -> object:
        return lambda: AsValue.argument(self, cpu, sample, code, size)
