"""`vm.registers`."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from isakit.errors import Error, refuse
from isakit.isa import Memory, Register, Stack, View
from isakit.isa.state import names_of
from isakit.running.cells import as_read, unsigned
from isakit.running.timeline import Timeline


class NoSuchRegister(Error, KeyError):
    __str__ = Error.__str__


class Registers(Mapping[str, Any]):
    """Each register by its name: an int, or a list for a stack, bottom first."""

    def __init__(self, timeline: Timeline) -> None:
        self._timeline, self._state = timeline, timeline.state
        parts = timeline.machine.registers
        self._parts = {part.name: part for part in parts if not (isinstance(part, Register) and part.hidden)}
        self._by_any_name = {name: part for part in self._parts.values() for name in names_of(part)}

    def __iter__(self) -> Iterator[str]:
        return iter(self._parts)

    def __len__(self) -> int:
        return len(self._parts)

    def __contains__(self, name: object) -> bool:
        return name in self._by_any_name

    def __repr__(self) -> str:
        return repr(dict(self))

    def _part(self, name: str) -> Register | View | Memory:
        if name not in self._by_any_name:
            raise NoSuchRegister(f"error: there is no register {name!r}, only {', '.join(self._parts)}")
        return self._by_any_name[name]

    def __getitem__(self, name: str) -> Any:
        part, state = self._part(name), self._state
        if isinstance(part, Memory):
            length = state[part.depth] if isinstance(part, Stack) else None
            return as_read(state.view(part)[:length].tolist(), part)
        number = state[part] if isinstance(part, Register) else int(self._timeline.look(part.read))
        return as_read([number], part)[0]

    def __setitem__(self, name: str, value: int | Iterable[int]) -> None:
        part = self._part(name)
        if isinstance(part, Memory):
            self._fill(part, value)
        else:
            number = unsigned(value, part.bits, name)
            self._timeline.change(lambda cpu: cpu.__setitem__(part, number))

    def _fill(self, part: Memory, values: int | Iterable[int]) -> None:
        state, size = self._state, self._state.areas[part].cells
        if not isinstance(values, Iterable):
            raise refuse(f"{part.name} is a list of values, not {values!r}")
        numbers = [unsigned(value, part.bits, f"a slot of {part.name}") for value in values]
        if len(numbers) > size:
            raise refuse(f"{part.name} has {size:,} slots, and cannot hold {len(numbers):,} values")

        def fill() -> None:
            if isinstance(part, Stack):
                state[part.depth] = len(numbers)
            state.store(
                part, 0, numbers if isinstance(part, Stack) else numbers + [0] * (size - len(numbers))
            )

        self._timeline.happen(fill)
