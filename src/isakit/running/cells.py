"""`vm.memory`."""

from collections.abc import Iterable, Iterator
from typing import overload

from isakit.errors import Error, refuse
from isakit.isa import Memory, Register, View
from isakit.isa.arithmetic import to_signed
from isakit.running.timeline import Timeline


class NoSuchCell(Error, IndexError):
    pass


def unsigned(value: object, bits: int, place: str) -> int:
    if not isinstance(value, int) or not -(1 << bits - 1) <= value < 1 << bits:
        raise refuse(f"{place} has {bits} bits, and cannot hold {value!r}")
    return value & (1 << bits) - 1


def as_read(numbers: list[int], part: Register | View | Memory) -> list[int]:
    return [to_signed(number, part.bits) for number in numbers] if part.signed else numbers


class Cells:
    """A memory's cells, by address or by slice. They are the bare cells: no device answers.

    In a slice, an address between two regions reads as zero.
    """

    def __init__(self, timeline: Timeline, memory: Memory) -> None:
        self._timeline, self._state, self._memory = timeline, timeline.state, memory
        layout = self._state.layout
        self.map = layout.memory_map if memory is layout.machine.memory else layout.code_map
        self.size = layout.sizes[memory]  # `len` cannot tell 1 << 32 where Python itself has 32 bits

    def __len__(self) -> int:
        return self.size

    def _index(self, address: int, count: int = 1) -> int:
        if isinstance(address, int) and self._memory.mirrored and 0 <= address < self._address_space:
            return address % self.size
        if not isinstance(address, int) or (index := self.map.index(address, count)) is None:
            extent = self.map if self._memory.regions else f"0 to {self.size - 1}"
            shown = self._memory.address_text(address) if isinstance(address, int) else repr(address)
            raise NoSuchCell(f"error: address {shown} is outside {self._memory.name}: {extent}")
        return index

    def _between_regions_too(self, addresses: range) -> list[int]:
        if len(addresses[: self.map.cells + 1]) > self.map.cells:
            raise refuse(f"{self._memory.name} has only {self.map}: take a slice of that")
        view = self._state.view(self._memory)
        if addresses.step != 1:
            return [0 if (index := self.map.index(each)) is None else view[index] for each in addresses]
        cells = [0] * len(addresses)
        for address, indices in self.map.parts(addresses.start, addresses.stop):
            at = address - addresses.start
            cells[at : at + len(indices)] = view[indices.start : indices.stop].tolist()
        return cells

    @property
    def _address_space(self) -> int:
        return self._memory.sizes[-1]

    def __iter__(self) -> Iterator[int]:
        return (
            self[start + offset] for start, cells, _ in sorted(self.map.regions) for offset in range(cells)
        )

    @overload
    def __getitem__(self, where: int) -> int: ...

    @overload
    def __getitem__(self, where: slice) -> list[int]: ...

    def __getitem__(self, where: int | slice) -> int | list[int]:
        view = self._state.view(self._memory)
        if isinstance(where, slice) and self._memory.regions:
            return as_read(self._between_regions_too(range(self.size)[where]), self._memory)
        if isinstance(where, slice):
            return as_read(view[where].tolist(), self._memory)
        return as_read([view[self._index(where)]], self._memory)[0]

    def __setitem__(self, where: int | slice, value: int | Iterable[int]) -> None:
        if isinstance(where, slice):
            addresses, values = range(self.size)[where], list(value) if isinstance(value, Iterable) else None
            if values is None or len(values) != len(addresses):
                raise refuse(f"a slice of {len(addresses):,} cells takes a list of as many values")
            numbers = [unsigned(each, self._memory.bits, "a cell") for each in values]
        else:
            self._index(where)
            addresses = range(where, where + 1)
            numbers = [unsigned(value, self._memory.bits, "a cell")]
        runs = [(addresses.start, numbers)] if numbers else []
        if addresses.step != 1:
            runs = [(address, [number]) for address, number in zip(addresses, numbers, strict=True)]
        runs = [(self._index(address, len(cells)), cells) for address, cells in runs]

        def write() -> None:
            for start, cells in runs:
                self._timeline.session.store(self._memory, start, cells)

        self._timeline.happen(write)
