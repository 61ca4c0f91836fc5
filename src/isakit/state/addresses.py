"""A memory with regions keeps them one after the other, so that the addresses between them cost nothing."""

from collections.abc import Iterator, Sequence
from functools import reduce
from operator import or_
from typing import NamedTuple

from isakit.isa import Value, constant, select


class Region(NamedTuple):
    """The addresses from `start`, and the index of the cell that holds the first."""

    start: int
    cells: int
    first_index: int

    def holds(self, address: Value, cells: int) -> Value:
        return address - self.start < max(self.cells - cells + 1, 0)


class AddressMap:
    """Between addresses and the indices of cells. In a memory without regions the two are the same."""

    def __init__(self, ranges: Sequence[range], code_at: int = 0) -> None:
        """The region with the code comes first: the compilers' tables reach only the lowest indices."""
        self.regions: list[Region] = []
        self.cells = 0
        for start, stop in sorted(merged(ranges), key=lambda span: not span[0] <= code_at < span[1]):
            self.regions.append(Region(start, stop - start, self.cells))
            self.cells += stop - start

    def number_of(self, address: int, cells: int = 1) -> int | None:
        """Which region holds all these cells."""
        for number, (start, length, _) in enumerate(self.regions):
            if 0 <= address - start <= length - cells:
                return number
        return None

    def index(self, address: int, cells: int = 1) -> int | None:
        for start, length, first_index in self.regions:
            if 0 <= address - start <= length - cells:
                return first_index + address - start
        return None

    def holds(self, address: Value, cells: int) -> Value:
        return reduce(or_, (region.holds(address, cells) for region in self.regions))

    def region_at(self, index: int) -> Region:
        return next(region for region in reversed(self.regions) if index >= region.first_index)

    def cells_from(self, index: Value) -> Value:
        """How many there are from this one to the end of its region."""
        first, *others = self.regions
        end: Value = constant(first.cells, index.bits)
        for _, length, first_index in others:
            end = select(index < first_index, end, first_index + length)
        return end - index

    def address(self, index: int) -> int:
        region = self.region_at(index)
        return region.start + index - region.first_index

    def parts(self, start: int, stop: int) -> Iterator[tuple[int, range]]:
        """Those of these addresses that exist, from the lowest: each run's first address, and its indices."""
        for first, length, index in sorted(self.regions):
            low, high = max(start, first), min(stop, first + length)
            if low < high:
                yield low, range(index + low - first, index + high - first)

    def __str__(self) -> str:
        return ", ".join(f"{start:#x} to {start + cells - 1:#x}" for start, cells, _ in sorted(self.regions))


def merged(ranges: Sequence[range]) -> list[tuple[int, int]]:
    """Ranges that touch are one, so that a word may lie across their border."""
    spans: list[tuple[int, int]] = []
    for start, stop in sorted((each.start, each.stop) for each in ranges):
        if spans and start <= spans[-1][1]:
            spans[-1] = spans[-1][0], max(stop, spans[-1][1])
        else:
            spans.append((start, stop))
    return spans
