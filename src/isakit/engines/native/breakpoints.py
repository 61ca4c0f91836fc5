"""Breakpoints as the baseline knows them: a table that says which of them a position may have."""

from array import array
from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import cycle

from isakit.engines.native import tables
from isakit.engines.native.library import Library
from isakit.engines.native.sandbox import compile_module
from isakit.engines.native.variant import Variant
from isakit.engines.session import StopBefore
from isakit.errors import Error

# Most conditions are seldom reached, and compiling them takes as long as so many of Python's steps.
PATIENCE = 40


class BreakpointTable:
    """Positions share cells, and conditions may share bits. A false alarm only costs a step in Python."""

    def __init__(self, library: Library, variant: Variant, breakpoints: Sequence[StopBefore]) -> None:
        self.library, self.variant, self.breakpoints = library, variant, breakpoints
        self.patience = PATIENCE if any(each.condition for each in breakpoints) else 0
        self._mark((each, tables.ASK_PYTHON) for each in breakpoints)

    def count_interpreted(self) -> None:
        self.patience -= 1
        if not self.patience:
            with suppress(Error, MemoryError):  # The process is at a limit, so Python goes on testing them.
                self._compile_conditions()

    def clear(self) -> None:
        table, mask = self.library.table(tables.BREAKPOINTS), tables.mask_of(tables.BREAKPOINTS)
        for positions, _ in self.breakpoints:
            if positions is None:
                self._fill(0)
            for position in positions or ():
                table[position & mask] = 0

    def _compile_conditions(self) -> None:
        from isakit.engines.native.baseline.stops import conditions_text

        layout, bits = self.library.layout, cycle(tables.CONDITION_BITS)
        marks = [(each, next(bits) if each.condition else tables.ASK_PYTHON) for each in self.breakpoints]
        conditions = [(bit, each.condition) for each, bit in marks if each.condition]
        text = conditions_text(layout, self.variant, conditions)
        self.library.sandbox.install(compile_module(layout.buffer_lengths, text))
        self.clear()
        self._mark(marks)

    def _mark(self, marks: Iterable[tuple[StopBefore, int]]) -> None:
        table, mask = self.library.table(tables.BREAKPOINTS), tables.mask_of(tables.BREAKPOINTS)
        everywhere = 0
        for (positions, _), bit in sorted(marks, key=lambda mark: mark[0].positions is not None):
            if positions is None:
                self._fill(everywhere := everywhere | bit)
            for position in positions or ():
                table[position & mask] |= bit

    def _fill(self, bits: int) -> None:
        table = self.library.table(tables.BREAKPOINTS)
        table[:] = array(table.format, [bits]) * len(table)
