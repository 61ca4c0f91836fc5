"""Where a program's words go. Addresses here count the words of the image."""

from array import array
from collections.abc import Callable, Iterator, Sequence

from isakit.assembler.report import Mistake, Report
from isakit.diagnostics import Span
from isakit.isa.state import FORMATS, as_array, cell_bytes_for


class Layout:
    """Places words at a moving address. Words that wait for a later name are filled in by `resolve`."""

    def __init__(self, word_bits: int, capacity: int, bound: str, base: int = 0) -> None:
        """`bound` names what keeps a program to `capacity` words. A section's addresses count from `base`."""
        self.base = base
        self._room = f"{bound} of {capacity:,} {'bytes' if word_bits == 8 else 'words'}"
        self.address = 0
        self.capacity = capacity
        self.may_overwrite = False
        self.word_bits = word_bits
        self._format = FORMATS[cell_bytes_for(word_bits)]
        self._words = array(self._format)
        self._taken = bytearray()
        self._waiting: list[tuple[int, Callable[[], Sequence[int]]]] = []

    def move_to(self, address: int, at: Span) -> None:
        if not 0 <= address < self.capacity:
            raise Mistake(at, f"the address {address:,} is outside {self._room}")
        self.address = address

    def require(self, end: int, at: Span) -> None:
        """Refuse a program that needs the addresses up to `end`, if memory does not have them."""
        if end > self.capacity:
            raise Mistake(at, self.too_large, fatal=True)

    @property
    def too_large(self) -> str:
        return f"the program is too large for {self._room}"

    def load(self, words: Sequence[int], origin: int) -> None:
        """Take a whole image at once."""
        if words:
            packed = as_array(self._format, words)
            self._words = self._zeros(origin) + packed if origin else packed
            self._taken = bytearray(origin) + b"\1" * len(words)

    def place(self, words: Sequence[int], at: Span) -> None:
        """Put down words, signed or unsigned, that are known to fit."""
        self._store(self._take(len(words), at), words)

    def place_unsigned(self, words: list[int], at: Span) -> None:
        """The same, and quicker, for many words that are unsigned already."""
        start = self._take(len(words), at)
        self._words[start : start + len(words)] = array(self._format, words)

    def place_zeros(self, count: int, at: Span) -> None:
        self._take(count, at)

    def place_later(self, count: int, at: Span, compute: Callable[[], Sequence[int]]) -> None:
        """Keep room for `count` words, which `compute` gives once every name is known."""
        self._waiting.append((self._take(count, at), compute))

    def resolve(self, report: Report) -> None:
        for address, compute in self._waiting:
            with report:
                self._store(address, compute())
        self._waiting.clear()

    def image(self) -> tuple[list[int], int]:
        """The words from the lowest address to the highest, with zero in the gaps; and the lowest."""
        words, origin = self.held()
        return list(words), origin

    def held(self) -> tuple[Sequence[int], int]:
        """The same, as compact as they are kept here."""
        origin = max(self._taken.find(1), 0)
        return self._words[origin:] if origin else self._words, origin

    def gaps(self) -> Iterator[range]:
        """The addresses between the lowest and the highest that nothing filled."""
        end = self._taken.find(1)
        while end >= 0 and (start := self._taken.find(0, end)) >= 0:
            end = self._taken.find(1, start)
            yield range(start, end)

    def first_taken(self, count: int) -> int | None:
        """The first of the next `count` addresses that is filled already."""
        found = self._taken.find(1, self.address, self.address + count)
        return None if found < 0 else found

    def _take(self, count: int, at: Span) -> int:
        start, end = self.address, self.address + count
        self.require(end, at)
        clash = None if self.may_overwrite else self.first_taken(count)
        self.address = end
        if count and (missing := end - len(self._words)) > 0:
            self._words += self._zeros(missing)
            self._taken += bytes(missing)
        if clash is not None:
            raise Mistake(at, f"the address {clash:,} already holds a part of the program")
        self._taken[start:end] = b"\1" * count
        return start

    def _store(self, address: int, words: Sequence[int]) -> None:
        mask = (1 << self.word_bits) - 1
        self._words[address : address + len(words)] = array(self._format, [word & mask for word in words])

    def _zeros(self, count: int) -> "array[int]":
        return array(self._format, [0]) * count


def fit(value: int, bits: int, at: Span) -> int:
    """A signed or unsigned value as `bits` unsigned bits. It is never cut."""
    lowest, highest = -(1 << bits - 1), (1 << bits) - 1
    if not lowest <= value <= highest:
        raise Mistake(at, f"{shown(value, at)} does not fit in {bits} bits, which hold {lowest} to {highest}")
    return value & highest


def within(value: int, lowest: int, highest: int, at: Span) -> int:
    if not lowest <= value <= highest:
        raise Mistake(
            at, f"{shown(value, at)} does not fit in this operand, which holds {lowest} to {highest}"
        )
    return value


def shown(value: int, at: Span) -> str:
    """How a message names a value: as it was written, and as a number too if that is different."""
    return at.text if at.text == str(value) else f"`{at.text}`, which is {value},"
