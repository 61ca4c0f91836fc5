"""Kinds of operand: what a field of an encoding stands for, in a source and to an instruction's body."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import cached_property

from isakit.isa.cpu import Cpu
from isakit.isa.encoding import Field
from isakit.isa.mistakes import mistake
from isakit.isa.state import Register, names_of
from isakit.isa.values import Value, select


class Operand:
    def __init_subclass__(cls, **options: object) -> None:
        """A new `argument` or `resolve` may depend on all of `sample`, so it does not inherit `number_in`."""
        super().__init_subclass__(**options)
        names = {"argument", "resolve", "number_in"}
        nearest = next(each for each in map(vars, cls.__mro__) if not names.isdisjoint(each))
        if "number_in" not in nearest:
            cls.number_in = Operand.number_in  # type: ignore[method-assign]

    def argument(self, cpu: Cpu, sample: int, code: Value, size: int) -> object:
        """What the body is given for a field that holds `code`, one of `size` numbers.

        `sample` is what the field held when it was decoded. They differ at most in `number_in`.
        """
        raise NotImplementedError

    def number_in(self, code: int, size: int) -> Field | None:
        """The part of the field that is a mere number: changing it leaves the instruction the same."""
        return None

    def written(self, code: int, size: int) -> int | str:
        """What a source shows for this field."""
        return code


class Choice(Operand):
    """One of some registers, or of any named things, by its number. The body is given that thing.

    `codes` gives the names their numbers. Of several names with one number, the first is shown.
    """

    _given_codes: Mapping[str, int] | None = None

    def __init__(
        self, choices: Iterable[Register] | Mapping[str, object], codes: Mapping[str, int] | None = None
    ) -> None:
        named = choices if isinstance(choices, Mapping) else {register.name: register for register in choices}
        self.names: list[str] = list(named)
        self.things: list[object] = list(named.values())
        self._given_codes = codes = dict(codes or {})
        if codes and not (
            codes.keys() == named.keys() and all(isinstance(n, int) and n >= 0 for n in codes.values())
        ):
            raise mistake("`codes` must give each name of the choice a whole number from 0 up")

    # These are worked out late, since a subclass may set `names` and `things` itself.

    @cached_property
    def codes(self) -> dict[str, int]:
        """By any name, a register's aliases among them."""
        codes = dict(self._given_codes or {name: code for code, name in enumerate(self.names)})
        for name, thing in zip(self.names, self.things, strict=False):
            if isinstance(thing, Register) and name == thing.name:
                codes |= {each: codes[name] for each in names_of(thing) if each not in self.names}
        return codes

    @cached_property
    def by_code(self) -> dict[int, tuple[str, object]]:
        return {self.codes[each[0]]: each for each in [*zip(self.names, self.things, strict=False)][::-1]}

    @property
    def is_in_order(self) -> bool:
        return [self.codes[name] for name in self.names] == list(range(len(self.names)))

    def argument(self, cpu: Cpu, sample: int, code: Value, size: int) -> object:
        if sample not in self.by_code:
            cpu.fault("invalid-instruction", f"{sample} is none of {', '.join(self.names)}")
        return self.by_code[sample][1]

    def written(self, code: int, size: int) -> str:
        return self.by_code[code][0] if code in self.by_code else "?"


class Number(Operand):
    """A number, given to the body as a value of `bits` bits. A `signed` one is written with its sign.

    The upper half of its field is then negative: in two decimal digits, 99 is -1.
    """

    def __init__(self, bits: int, *, signed: bool = False) -> None:
        self.bits, self.signed = bits, signed

    def argument(self, cpu: Cpu, sample: int, code: Value, size: int) -> Value:
        if not self.signed:
            return code.resize(self.bits)
        if size.bit_count() == 1:  # The same, in a form that compiles to less.
            return code.resize(size.bit_length() - 1).signed.resize(self.bits)
        wide = code.resize(64)
        return select(wide < size - size // 2, wide, wide - size).resize(self.bits)

    def number_in(self, code: int, size: int) -> Field:
        return Field(1, size)

    def written(self, code: int, size: int) -> int:
        return code - size if self.signed and code >= size - size // 2 else code


class Address(Number):
    """A number that is an address, so that a disassembly gives it a label."""


class Relative(Number):
    """A distance in units of `scale` cells, from `base` cells past the instruction's own address.

    A label stands for the distance to it, and the body is given the address that it reaches.
    """

    number_in = Number.number_in

    def __init__(self, bits: int, *, base: int = 0, scale: int = 1) -> None:
        super().__init__(bits, signed=True)
        if not isinstance(base, int) or not isinstance(scale, int) or scale < 1:
            raise mistake("the base of a distance is a whole number, and its scale is one from 1 up")
        self.base, self.scale = base, scale

    def target(self, distance: int, address: int) -> int:
        return address + self.base + distance * self.scale

    def distance(self, target: int, address: int) -> int | None:
        """None if the target lies between two that can be reached."""
        distance, spare = divmod(target - address - self.base, self.scale)
        return None if spare else distance

    def argument(self, cpu: Cpu, sample: int, code: Value, size: int) -> Value:
        return cpu.from_here(super().argument(cpu, sample, code, size) * self.scale + self.base)
