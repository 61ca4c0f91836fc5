"""Encodings, written as rows of digits: `"0A xy"` in base 16, `"1aa"` in base 10.

A digit is fixed, a run of one lower-case letter is a field, a dot is ignored, and spaces are for the eye.
"""

from collections.abc import Mapping
from itertools import groupby
from typing import NamedTuple

from isakit.isa.mistakes import mistake

DIGITS = "0123456789ABCDEF"


class Field(NamedTuple):
    """A run of digits: the weight of its lowest one, and how many numbers it can hold."""

    weight: int
    size: int

    def extract(self, number: int) -> int:
        return number // self.weight % self.size


class Pattern:
    """One encoding. It matches a number whose digits are the encoding's, in order."""

    def __init__(self, text: str, base: int) -> None:
        self.text, self.base = text, base
        self.digits = text.replace(" ", "")
        self.fields: dict[str, Field] = {}
        self.fixed: list[tuple[Field, int]] = []
        self.ignored: list[Field] = []
        weight = self.size = int(base ** len(self.digits))
        for kind, group in groupby(self.digits, lambda digit: "0" if digit in DIGITS[:base] else digit):
            run = "".join(group)
            size = base ** len(run)
            weight //= size
            if kind == "0":
                self.fixed.append((Field(weight, size), int(run, base)))
            elif kind == ".":
                self.ignored.append(Field(weight, size))
            elif kind in self.fields:
                raise mistake(f"in the encoding {text!r}, the digits of {kind!r} must stand together")
            elif kind.islower():
                self.fields[kind] = Field(weight, size)
            else:
                raise mistake(f"in the encoding {text!r}, {kind!r} is no digit of base {base} and no field")
        self._fixed_digits = [digits for _, digits in self.fixed]

    def matches(self, number: int, missing: int = 1) -> bool:
        """Whether `number` fits, leaving aside the digits of weight below `missing`."""
        if missing == 1:
            return [number // weight % size for (weight, size), _ in self.fixed] == self._fixed_digits
        return all(
            (number // weight % size) * weight // missing == digits * weight // missing
            for (weight, size), digits in self.fixed
        )

    def overlaps(self, other: "Pattern") -> bool:
        """Whether some words begin both encodings."""
        for mine, theirs in zip(self.digits, other.digits, strict=False):
            if mine != theirs and mine in DIGITS and theirs in DIGITS:
                return False
        return True

    def extract(self, number: int) -> dict[str, int]:
        return {letter: field.extract(number) for letter, field in self.fields.items()}

    def insert(self, values: Mapping[str, int], filler: int = 0) -> int:
        """The number with these fields; its ignored digits are those of `filler`."""
        number = sum(field.weight * digits for field, digits in self.fixed)
        number += sum(field.weight * field.extract(filler) for field in self.ignored)
        for letter, field in self.fields.items():
            if not 0 <= values[letter] < field.size:
                raise ValueError(f"{values[letter]} does not fit the field {letter!r} of {self.text!r}")
            number += field.weight * values[letter]
        return number
