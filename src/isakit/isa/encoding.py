"""Encodings, written as rows of digits: `"0A xy"` in base 16, `"1aa"` in base 10.

A digit is fixed, a run of one lower-case letter is a field, a dot is ignored, and spaces are for the eye.
`i[12|10:5]` stands for those digits of the field `i`, whose other digits are elsewhere or are zeros.
"""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from itertools import groupby
from typing import NamedTuple

from isakit.isa.mistakes import mistake
from isakit.isa.values import Value, digits_of

DIGITS = "0123456789ABCDEF"


class Field(NamedTuple):
    """A run of digits: the weight of its lowest one, and how many numbers it can hold."""

    weight: int
    size: int

    @property
    def step(self) -> int:
        return 1

    @property
    def pieces(self) -> "Sequence[tuple[Field, int]]":
        return ((self, 1),)

    def extract(self, number: int) -> int:
        return number // self.weight % self.size

    def value_in(self, encoded: Value) -> Value:
        return digits_of(encoded, self.weight, self.size)


class SplitField:
    """A multiple of `step` below `size`, in `pieces`: runs of digits, each with its weight in the number."""

    def __init__(self, pieces: Sequence[tuple[Field, int]], size: int, step: int) -> None:
        self.pieces, self.size, self.step = pieces, size, step

    def extract(self, number: int) -> int:
        return sum(run.extract(number) * place for run, place in self.pieces)

    def value_in(self, encoded: Value) -> Value:
        first, *others = (run.value_in(encoded).resize(64) * place for run, place in self.pieces)
        return sum(others, first)


AnyField = Field | SplitField


class Pattern:
    """One encoding. It matches a number whose digits are the encoding's, in order.

    With `little_words`, a field of several whole words of that many digits has its low word first.
    """

    def __init__(self, text: str, base: int, little_words: int = 0) -> None:
        self.text, self.base = text, base
        self.digits, numbered = spelled_out(text) if "[" in text else (text.replace(" ", ""), {})
        self.fields: dict[str, AnyField] = {}
        self.fixed: list[tuple[Field, int]] = []
        self.ignored: list[Field] = []
        weight = self.size = int(base ** len(self.digits))
        # Where the fixed digits are, and what they are, both `packed`.
        self._mask = self._marks = end = 0
        for kind, group in groupby(self.digits.translate(as_zeros(base))):
            start, end = end, end + len([*group])
            run, shift = self.digits[start:end], 4 * (len(self.digits) - end)
            size = base ** len(run)
            weight //= size
            if kind == "0":
                self.fixed.append((Field(weight, size), int(run, base)))
                self._mask |= int("F" * len(run), 16) << shift
                self._marks |= int(run, 16) << shift
            elif kind == ".":
                self.ignored.append(Field(weight, size))
            elif kind in self.fields and kind not in numbered:
                raise mistake(
                    f"in the encoding {text!r}, the digits of {kind!r} must stand together, "
                    f"or say which they are, as in {kind}[7:4]"
                )
            elif kind.islower():
                self.fields[kind] = Field(weight, size)
            else:
                raise mistake(f"in the encoding {text!r}, {kind!r} is no digit of base {base} and no field")
        if little_words:
            numbered = self._low_words_first(little_words) | numbered
        for letter, places in numbered.items():
            self.fields[letter] = self._split_field(letter, places)

    def _low_words_first(self, width: int) -> dict[str, list[int]]:
        return {
            letter: [word + digit for word in range(0, count, width) for digit in reversed(range(width))]
            for letter in self.fields
            if (count := self.digits.count(letter)) > width
            and count % width == self.digits.index(letter) % width == 0
        }

    def _split_field(self, letter: str, places: list[int]) -> SplitField:
        """`places` says which of the number's digits each of the letter's is, from left to right."""
        columns = [at for at, digit in enumerate(self.digits[::-1]) if digit == letter]
        if sorted(places) != list(range(min(places), min(places) + len(columns))):
            raise mistake(
                f"the encoding {self.text!r} must name each digit of {letter!r} once, "
                f"from {min(places)} to {max(places)}"
            )
        return split_field(self.base, tuple(places[::-1]), tuple(columns))

    def matches(self, number: int) -> bool:
        return packed(number, self.base) & self._mask == self._marks

    def beginning(self, digits: int) -> tuple[int, int]:
        """Of so many first digits: where the fixed ones are, and what they are, both `packed`."""
        rest = 4 * (len(self.digits) - digits)
        return self._mask >> rest, self._marks >> rest

    def overlaps(self, other: "Pattern") -> bool:
        """Whether some words begin both encodings."""
        rest = 4 * (len(self.digits) - len(other.digits))
        if rest < 0:
            return other.overlaps(self)
        return not (self._marks >> rest ^ other._marks) & self._mask >> rest & other._mask

    def extract(self, number: int) -> dict[str, int]:
        return {letter: field.extract(number) for letter, field in self.fields.items()}

    def insert(self, values: Mapping[str, int], filler: int = 0) -> int:
        """The number with these fields; its ignored digits are those of `filler`."""
        number = sum(field.weight * digits for field, digits in self.fixed)
        number += sum(field.weight * field.extract(filler) for field in self.ignored)
        for letter, field in self.fields.items():
            if not 0 <= values[letter] < field.size or values[letter] % field.step:
                raise ValueError(f"{values[letter]} does not fit the field {letter!r} of {self.text!r}")
            for (weight, size), place in field.pieces:
                number += values[letter] // place % size * weight
        return number


@cache
def split_field(base: int, places: tuple[int, ...], columns: tuple[int, ...]) -> SplitField:
    """The number's digit in each of the places stands in that column. Both count from the right."""
    pieces = []
    for _, group in groupby(sorted(zip(places, columns, strict=True)), lambda both: both[1] - both[0]):
        (place, column), *others = group
        pieces.append((Field(base**column, base ** (1 + len(others))), base**place))
    return SplitField(pieces, base ** (max(places) + 1), base ** min(places))


@cache
def as_zeros(base: int) -> dict[int, str]:
    return dict.fromkeys(DIGITS[:base].encode(), "0")


def packed(number: int, base: int) -> int:
    """The number's digits with four bits each, so that one mask picks any of them in any base."""
    if base in (2, 10, 16):
        return number if base == 16 else int(format(number, "b" if base == 2 else "d"), 16)
    return number and packed(number // base, base) << 4 | number % base


def spelled_out(text: str) -> tuple[str, dict[str, list[int]]]:
    """The encoding with a letter for each digit in brackets, and by letter which digits those are."""
    digits, *rest = text.split("[")
    numbered: dict[str, list[int]] = {}
    for part in rest:
        (inside, bracket, after), letter = part.partition("]"), digits[-1:]
        try:
            places = list(places_in(inside)) if bracket and letter.islower() else []
        except ValueError:
            places = []
        if not places:
            raise mistake(f"in the encoding {text!r}, write digits of a field as in i[11] or i[12|10:5]")
        numbered.setdefault(letter, []).extend(places)
        digits += letter * (len(places) - 1) + after
    return digits.replace(" ", ""), numbered


def places_in(text: str) -> Iterator[int]:
    for span in text.split("|"):
        high, _, low = span.partition(":")
        if not 0 <= int(low or high) <= int(high) < 64:
            raise ValueError
        yield from range(int(high), int(low or high) - 1, -1)
