"""The two ways to watch. Each is a probe that the engines call, and that can tell afterwards what happened.

The step that a probe stops at is always interpreted, so the last values that it saw are that step's.
"""

from collections import deque
from typing import NoReturn, cast

from isakit.debug.terms import BITS, Term, joined, word_of
from isakit.isa import Cpu, Memory, Value, select
from isakit.isa.values import TRUE, Known
from isakit.running.vm import VM

NO_VALUE = 1 << BITS - 1
# What changed, if that is only a part of the target; its old value; and its new one.
Observed = tuple[str | None, int, int]


class ValueWatch:
    def __init__(self, term: Term, test: Term | None) -> None:
        self.term, self.test = term, test
        self._seen: deque[Value] = deque(maxlen=2)

    def __call__(self, cpu: Cpu) -> Value:
        """Changes with the term, but stays still while the condition is false."""
        self._seen.append(value := self.term.read(cpu))
        return select(self.test.read(cpu) != 0, value, NO_VALUE) if self.test else value

    def observed(self) -> Observed | None:
        old, new = (int(value.signed) for value in self._seen)
        return None if old == new else (None, old, new)


class MemoryWatch:
    """`term` is the first word of `cells`."""

    def __init__(self, vm: VM, term: Term, test: Term | None, cells: range) -> None:
        assert term.place
        self.term, self.test, self.cells = term, test, cells
        self._vm, self._place, self._memory = vm, term.place, vm.program.description.memory
        self._old: dict[int, int] = {}
        # Engines give a cell's index, which differs from its address where the memory has regions.
        self._to_address = cells.start - (vm.memory.map.index(cells.start) or 0)

    def __call__(self, address: Value, value: Value) -> Value:
        """Whether this store may have to stop the run."""
        cells, count, address = (
            self.cells,
            value.bits // self._memory.bits,
            address.resize(BITS) + self._to_address,
        )
        touches = address - (cells.start - count + 1) < len(cells) + count - 1
        if isinstance(touches, Known) and not int(touches):
            return touches
        if isinstance(address, Known):
            start = self._word_start(max(int(address), cells.start))
            self._old[start] = self._word(start)
        if self.test and count == len(cells):
            return touches & ((address != cells.start) | self._holds_for(self.test, value))
        return touches

    def _holds_for(self, test: Term, value: Value) -> Value:
        """A condition on the watched word alone is decided in compiled code; any other after the step."""
        try:
            return test.read(cast(Cpu, LoneWord(self._vm, self.cells.start, value))) != 0
        except NeedsMore:
            return TRUE

    def _word_start(self, address: int) -> int:
        return address - (address - self.cells.start) % self._place.cells

    def _word(self, start: int) -> int:
        cells = self._vm.memory[start : start + self._place.cells]
        return joined(cells, self._memory, self._place.is_signed)

    def observed(self) -> Observed | None:
        written = [address for address in self._vm.inspector.last_stores() if address in self.cells]
        if not written:
            return None
        start, size = self._word_start(written[0]), self._place.cells
        name = f"[{start}]" if size == word_of(self._vm.program.description)[0] else f"cell[{start}]"
        return name if len(self.cells) > size else None, self._old[start], self._word(start)


class NeedsMore(Exception):
    pass


class LoneWord:
    """Stands in for a `Cpu` of which only one word is known: the one that is being stored."""

    def __init__(self, vm: VM, address: int, value: Value) -> None:
        self._memory, self._address, self._value = vm.program.description.memory, address, value
        self.sizes = vm.inspector.sizes

    def __getitem__(self, register: object) -> NoReturn:
        raise NeedsMore

    def peek(self, address: Value, bits: int, memory: Memory) -> Value:
        is_here = memory is self._memory and isinstance(address, Known) and int(address) == self._address
        if not is_here or bits != self._value.bits:
            raise NeedsMore
        return self._value
