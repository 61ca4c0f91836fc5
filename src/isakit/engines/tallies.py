"""The profile in native code, where one counter stands for a whole run of instructions."""

from collections.abc import Iterator

from isakit.errors import refuse
from isakit.isa import Memory
from isakit.state.buffers import State
from isakit.state.runtime import TALLIES

# What some steps add to the profile: pairs of a cell, as its memory and index, and an amount.
Amounts = tuple[tuple[tuple[Memory, int], int], ...]


class Tallies:
    """What each cell of TALLIES stands for. That never changes, so checkpoints stay right."""

    def __init__(self) -> None:
        self._numbers: dict[Amounts, int] = {}

    def number_of(self, amounts: Amounts) -> int:
        if amounts not in self._numbers and len(self._numbers) == TALLIES.size:
            raise refuse("there are no more counters for compiled code")
        return self._numbers.setdefault(amounts, len(self._numbers))

    def added_to(self, memory: Memory, state: State) -> Iterator[tuple[int, int]]:
        """Indices of STEP_COUNTS or TICK_COUNTS, and what the tallies add there."""
        # A compiler may be numbering more meanwhile.
        for amounts, times in zip(list(self._numbers), state.view(TALLIES), strict=False):
            if times:
                yield from ((index, amount * times) for (into, index), amount in amounts if into is memory)
