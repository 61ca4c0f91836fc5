"""The two ways to watch. Each is a probe that the engines call, and that can tell afterwards what happened.

The step that a probe stops at is always interpreted, so the last values that it saw are that step's.
"""

from collections import deque

from isakit.debug.terms import BITS, Term, joined, word_of
from isakit.isa import Cpu, Value, select
from isakit.vm import VM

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
        self._old: list[int] = []

    def note_values(self) -> None:
        """Every write stops the run, so these are the old values at the next stop."""
        self._old = self._vm.memory[self.cells.start : self.cells.stop]

    def _word_start(self, address: int) -> int:
        return address - (address - self.cells.start) % self._place.cells

    def _word(self, start: int) -> int:
        cells = self._vm.memory[start : start + self._place.cells]
        return joined(cells, self._memory.bits, self._place.is_signed)

    def observed(self) -> Observed | None:
        written = [address for address in self._vm.inspector.last_stores() if address in self.cells]
        if not written:
            return None
        start, size = self._word_start(written[0]), self._place.cells
        name = f"[{start}]" if size == word_of(self._vm.program.description)[0] else f"cell[{start}]"
        old = joined(self._old[start - self.cells.start :][:size], self._memory.bits, self._place.is_signed)
        return name if len(self.cells) > size else None, old, self._word(start)
