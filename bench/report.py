"""Figures, their targets, and the tables that show them."""

import re
import sys
import textwrap
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import ParamSpec

from bench.processes import Failure

Arguments = ParamSpec("Arguments")


@dataclass(frozen=True)
class Figure:
    value: float
    unit: str = ""
    target: str = ""
    met: bool = True

    def at_least(self, bound: float) -> "Figure":
        return replace(self, target=f">={bound:g}", met=self.value >= bound)

    def at_most(self, bound: float) -> "Figure":
        return replace(self, target=f"<={bound:g}", met=self.value <= bound)

    def __str__(self) -> str:
        number = (
            f"{self.value:,.0f}"
            if self.value >= 99.95 or isinstance(self.value, int)
            else f"{self.value:#.3g}"
        )
        verdict = f" ({self.target} {'met' if self.met else 'MISSED'})" if self.target else ""
        return number + self.unit + verdict


def ratio(value: float, base: float) -> Figure:
    return Figure(value / base, "x")


def seconds(value: float) -> Figure:
    return Figure(value, " s") if value >= 1 else Figure(value * 1000, " ms")


def megabytes(value: float) -> Figure:
    return Figure(value, " MB")


@dataclass(frozen=True)
class Claim:
    """A target that is no number."""

    target: str
    met: bool

    def __str__(self) -> str:
        return f"{self.target}: {'met' if self.met else 'MISSED'}"


Cells = Mapping[str, Figure | Claim | str]
NOTE = ""  # the heading of a cell that stands in place of a whole row


class Table:
    """One section's rows. A row is a mapping from column headings to cells."""

    def __init__(self, name: str, title: str, only: re.Pattern[str]) -> None:
        self.name = name
        self.title = title
        self.only = only
        self.rows: dict[str, Cells] = {}
        self.failures: dict[str, Failure] = {}

    def row(
        self,
        name: str,
        measure: Callable[Arguments, Cells],
        /,
        *args: Arguments.args,
        **kwargs: Arguments.kwargs,
    ) -> None:
        """Add the row that `measure` gives, unless --only leaves it out."""
        if not self.only.search(f"{self.name}/{name}"):
            return
        show_progress(f"{self.name}/{name} ...")
        try:
            self.rows[name] = measure(*args, **kwargs)
        except Failure as failure:
            self.rows[name] = {NOTE: "FAILED"}
            self.failures[name] = failure
        show_progress("")

    def column(self, heading: str) -> list[float]:
        cells = (row.get(heading) for row in self.rows.values())
        return [cell.value for cell in cells if isinstance(cell, Figure)]

    def targets(self) -> list[tuple[str, bool]]:
        """Where each target stands, and whether it is met."""
        return [
            (f"{self.name}/{name}: {heading} {cell}", cell.met)
            for name, row in self.rows.items()
            for heading, cell in row.items()
            if not isinstance(cell, str) and cell.target
        ]

    def __str__(self) -> str:
        fullest_first = sorted(self.rows.values(), key=len, reverse=True)
        headings = list(dict.fromkeys(heading for row in fullest_first for heading in row if heading != NOTE))
        grid = [["", *headings]]
        grid += [[name, *(str(row.get(key, "")) for key in headings)] for name, row in self.rows.items()]
        widths = [max(map(len, column)) for column in zip(*grid, strict=True)]
        lines = ["  ".join(map(str.ljust, cells, widths)).rstrip() for cells in grid]
        for number, (name, row) in enumerate(self.rows.items(), start=1):
            if NOTE in row:
                lines[number] = f"{name:{widths[0]}}  {row[NOTE]}"
        lines += [f"{name}: {failure}" for name, failure in self.failures.items()]
        return f"{self.name}: {self.title}\n" + textwrap.indent("\n".join(lines), "  ")


def show_progress(text: str) -> None:
    if sys.stderr.isatty():
        print(f"\r\x1b[K{text}", end="", file=sys.stderr, flush=True)


def summary(tables: list[Table]) -> str:
    targets = [target for table in tables for target in table.targets()]
    missed = [place for place, met in targets if not met]
    failed = [f"{table.name}/{name}: FAILED" for table in tables for name in table.failures]
    return "\n  ".join([f"{len(targets) - len(missed)} of {len(targets)} targets met.", *missed, *failed])
