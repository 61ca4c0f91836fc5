"""Where a run spent its steps, and its ticks if the machine counts them."""

import os
from collections import Counter
from collections.abc import Callable, Hashable
from typing import NamedTuple, TypeVar

from isakit.debug.codemap import CodeMap
from isakit.errors import printable
from isakit.program import Program, SourceLine
from isakit.running.vm import VM

Key = TypeVar("Key", bound=Hashable)

ROWS_SHOWN = 20
TEXT_SHOWN = 60


class Cost(NamedTuple):
    steps: int
    ticks: int


class Profile:
    """Each table has the most steps first. A step counts for the last label before it."""

    def __init__(self, program: Program, steps: dict[int, int], ticks: dict[int, int]) -> None:
        self._code, self._steps, self._ticks = CodeMap(program), steps, ticks
        self.has_ticks = program.description.ticks is not None
        self.total = Cost(sum(steps.values()), sum(ticks.values()))

    def by_position(self) -> dict[int, Cost]:
        return self._grouped(lambda position: position)

    def by_label(self) -> dict[str | None, Cost]:
        return self._grouped(self._code.label_at)

    def by_line(self) -> dict[SourceLine | None, Cost]:
        return self._grouped(self._code.lines.get)

    def _grouped(self, key_of: Callable[[int], Key]) -> dict[Key, Cost]:
        steps: Counter[Key] = Counter()
        ticks: Counter[Key] = Counter()
        for position, count in sorted(self._steps.items()):
            key = key_of(position)
            steps[key] += count
            ticks[key] += self._ticks.get(position, 0)
        return {key: Cost(count, ticks[key]) for key, count in steps.most_common()}

    def text(self, rows: int = ROWS_SHOWN) -> str:
        code, tables = self._code, []
        if code.names:
            tables.append(
                ("label", [(label or "(no label)", cost) for label, cost in self.by_label().items()])
            )
        if code.lines:
            tables.append(("line", [(line_text(line), cost) for line, cost in self.by_line().items()]))
        else:
            tables.append(
                ("address", [(code.address_text(at), cost) for at, cost in self.by_position().items()])
            )
        ticks = f", {self.total.ticks:,} ticks" if self.has_ticks else ""
        heading = f"profile of {self.total.steps:,} steps{ticks}\n"
        return "\n".join([heading, *(self._table(title, costs, rows) for title, costs in tables if costs)])

    def _table(self, title: str, costs: list[tuple[str, Cost]], rows: int) -> str:
        if rest := [cost for _, cost in costs[rows:]]:
            costs = [*costs[:rows], (f"({len(rest):,} more)", Cost(*map(sum, zip(*rest, strict=True))))]
        width = max(len(f"{max(self.total):,}"), len("steps"))

        def row(steps: str, share: str, ticks: str, name: str) -> str:
            return f"  {steps:>{width}} {share:>6}" + f"  {ticks:>{width}}" * self.has_ticks + f"  {name}\n"

        return row("steps", "share", "ticks", title) + "".join(
            row(f"{steps:,}", f"{steps / self.total.steps:.1%}", f"{ticks:,}", printable(name))
            for name, (steps, ticks) in costs
        )


def line_text(line: SourceLine | None) -> str:
    if line is None:
        return "(no source)"
    return f"{os.path.basename(line.file)}:{line.number}  {' '.join(line.text.split())[:TEXT_SHOWN]}".rstrip()


def profile_of(vm: VM) -> Profile:
    """It needs `VM(..., profile=True)`."""
    return Profile(vm.program, vm.inspector.step_counts(), vm.inspector.tick_counts())


def profile_text(vm: VM) -> str:
    return profile_of(vm).text()
