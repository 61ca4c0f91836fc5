"""Results as a person reads them."""

import os
import shlex
from collections.abc import Iterator

from isakit.errors import printable
from isakit.grading.results import CaseResult, Result
from isakit.grading.spec import Spec

NAME_WIDTH = 60  # One long name must not push every row's figures off the screen.


def debug_command(spec: Spec, file: str, case: str) -> str:
    words = ["isakit", "debug", as_path(file), "--spec", as_path(spec.path)]
    words += [f"--case={case}"] if case.startswith("-") else ["--case", case]
    if spec.machine and spec.machine_is_overridden:
        words += ["-m", spec.machine]
    return " ".join(map(quoted, words))


def as_path(name: str) -> str:
    return os.path.join(os.curdir, name) if name.startswith("-") else name


def quoted(word: str) -> str:
    """For a shell, and safe to show: control characters are spelled out."""
    if word.isprintable():
        return shlex.quote(word)
    spelled = (chr(byte) if bytes([byte]).isalnum() else f"\\x{byte:02x}" for byte in os.fsencode(word))
    return f"$'{''.join(spelled)}'"


def explain_case(spec: Spec, result: Result, case: CaseResult) -> list[str]:
    """Why a case failed, as lines."""
    if result.error is not None:
        return [printable(line) for line in result.error.split("\n")]
    lines = []
    for failure in case.failures:
        lines += [failure.what, f"  expected: {failure.expected}", f"  actual:   {failure.actual}"]
    return [*map(printable, lines), debug_command(spec, result.file, case.name)]


def explain(spec: Spec, result: Result) -> Iterator[str]:
    """A paragraph for each failed case; one in all for a file that could not be loaded."""
    for case in result.cases[:1] if result.error else result.cases:
        if not case.passed:
            heading = printable(f"FAIL {result.file}: {'does not load' if result.error else case.name}")
            yield "\n  ".join([heading, *explain_case(spec, result, case)]) + "\n"


class Table:
    """The summary at the end. It keeps a short row of each result."""

    def __init__(self) -> None:
        self.rows: list[tuple[str, str, str]] = []
        self.passed = 0

    def add(self, result: Result) -> None:
        cases = f"{sum(case.passed for case in result.cases)}/{len(result.cases)}"
        self.rows.append((printable(result.file), cases, f"{result.points:.12g}/{result.max_points:.12g}"))
        self.passed += result.passed

    def lines(self) -> Iterator[str]:
        rows = [("file", "cases", "points"), *self.rows]
        files, cases, points = (max(len(row[column]) for row in rows) for column in range(3))
        for row in rows:
            yield f"{row[0]:<{min(files, NAME_WIDTH)}}  {row[1]:>{cases}}  {row[2]:>{points}}"
        yield f"{self.passed:,} of {len(self.rows):,} passed every case"
