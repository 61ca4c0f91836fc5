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
    """A memory's cells, by address or by slice. They are the bare cells: no device answers."""

    def __init__(self, timeline: Timeline, memory: Memory) -> None:
        self._timeline, self._state, self._memory = timeline, timeline.state, memory

    def __len__(self) -> int:
        return self._state.areas[self._memory].cells

    def _address(self, address: int) -> int:
        if isinstance(address, int) and self._memory.mirrored and 0 <= address < self._address_space:
            return address % len(self)
        if not isinstance(address, int) or not 0 <= address < len(self):
            raise NoSuchCell(
                f"error: address {address!r} is outside {self._memory.name}: 0 to {len(self) - 1}"
            )
        return address

    @property
    def _address_space(self) -> int:
        return self._memory.sizes[-1]

    def __iter__(self) -> Iterator[int]:
        return (self[address] for address in range(len(self)))

    @overload
    def __getitem__(self, where: int) -> int: ...

    @overload
    def __getitem__(self, where: slice) -> list[int]: ...

    def __getitem__(self, where: int | slice) -> int | list[int]:
        view = self._state.view(self._memory)
        if isinstance(where, slice):
            return as_read(view[where].tolist(), self._memory)
        return as_read([view[self._address(where)]], self._memory)[0]

    def __setitem__(self, where: int | slice, value: int | Iterable[int]) -> None:
        if isinstance(where, slice):
            addresses, values = range(len(self))[where], list(value) if isinstance(value, Iterable) else None
            if values is None or len(values) != len(addresses):
                raise refuse(f"a slice of {len(addresses):,} cells takes a list of as many values")
            numbers = [unsigned(each, self._memory.bits, "a cell") for each in values]
        else:
            addresses = range(self._address(where), self._address(where) + 1)
            numbers = [unsigned(value, self._memory.bits, "a cell")]
        runs = [(addresses.start, numbers)]
        if addresses.step != 1:
            runs = [(address, [number]) for address, number in zip(addresses, numbers, strict=True)]

        def write() -> None:
            for start, cells in runs:
                self._timeline.session.store(self._memory, start, cells)

        self._timeline.happen(write)
