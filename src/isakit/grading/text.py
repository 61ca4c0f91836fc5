"""Results as a person reads them."""

import os
import re
import shlex
from collections import Counter
from collections.abc import Iterator

from isakit.errors import printable
from isakit.grading.results import NOT_GRADED, CaseResult, Result
from isakit.grading.spec import Spec

NAME_WIDTH = 60  # One long name must not push every row's figures off the screen.
REMARK_WIDTH = 100
HARDEST_SHOWN = 5
SMALLEST_CLASS = 3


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
    if os.name == "nt":  # Double quotes are all that both cmd and PowerShell understand.
        text = printable(word).replace('"', '""')
        return text if re.fullmatch(r"[\w./\\:-]+", text) else f'"{text}"'
    if word.isprintable():
        return shlex.quote(word)
    spelled = (chr(byte) if bytes([byte]).isalnum() else f"\\x{byte:02x}" for byte in os.fsencode(word))
    return f"$'{''.join(spelled)}'"


def who(result: Result) -> str:
    if result.student is None:
        return result.file
    return result.student if result.id in (None, result.student) else f"{result.student} ({result.id})"


def score(result: Result) -> str:
    return NOT_GRADED if result.points is None else f"{result.points:.12g}/{result.max_points:.12g}"


def remark(result: Result) -> str:
    """Why there are no points, in one line."""
    line = (result.error or "").partition("\n")[0]
    return line.removeprefix(f"{printable(result.file)}: error: ").removeprefix(f"{NOT_GRADED}: ")


def lines_of(text: str) -> list[str]:
    return [printable(line) for line in text.split("\n")] if text else []


def failure_lines(case: CaseResult) -> Iterator[str]:
    for failure in case.failures:
        yield from (failure.what, f"  expected: {failure.expected}", f"  actual:   {failure.actual}")


def explain_case(spec: Spec, result: Result, case: CaseResult) -> list[str]:
    """Why a case failed, as lines."""
    if result.error is not None:
        return lines_of(result.error)
    return [*map(printable, failure_lines(case)), debug_command(spec, result.file, case.name)]


def explain(spec: Spec, result: Result) -> Iterator[str]:
    """A paragraph for the warnings and for each failed case; one in all for a file that could not be run."""

    def paragraph(heading: str, lines: list[str]) -> str:
        return "\n  ".join([printable(heading), *lines]) + "\n"

    if result.warnings:
        yield paragraph(f"NOTE {who(result)}", lines_of("\n".join(result.warnings)))
    if not result.is_graded:
        yield paragraph(f"ERROR {who(result)}", lines_of(result.error or ""))
    elif result.error:
        yield paragraph(f"FAIL {who(result)}: does not load", lines_of(result.error))
    for case, marked in zip(spec.cases, result.cases, strict=True):
        if marked.failures:
            *lines, command = explain_case(spec, result, marked)
            hint = lines_of(f"hint: {case.hint}" if case.hint else "")
            yield paragraph(f"FAIL {who(result)}: {case.name}", [*lines, *hint, command])


class Table:
    """The summary at the end. It keeps a short row of each result."""

    def __init__(self) -> None:
        self.rows: list[tuple[str, str, str, str]] = []
        self.passed = self.not_graded = self._ran = 0
        self._failures: Counter[str] = Counter()
        self._has_students = False

    def add(self, result: Result) -> None:
        cases = f"{sum(case.passed for case in result.cases)}/{len(result.cases)}" if result.is_graded else ""
        why = remark(result) if result.student or not result.is_graded else ""
        why = why if len(why) <= REMARK_WIDTH else why[:REMARK_WIDTH] + "..."
        note = "; ".join(filter(None, ("late" * result.is_late, why)))
        self.rows.append((printable(who(result)), cases, score(result), printable(note)))
        self.passed += result.passed
        self.not_graded += not result.is_graded
        self._has_students |= result.student is not None
        if result.error is None:
            self._ran += 1
            self._failures.update(case.name for case in result.cases if not case.passed)

    def lines(self) -> Iterator[str]:
        if self._failures and (self._ran >= SMALLEST_CLASS or (self._has_students and len(self.rows) > 1)):
            yield f"The cases that most fail, of the {self._ran:,} programs that ran:"
            for name, count in self._failures.most_common(HARDEST_SHOWN):
                yield f"{count:>7,}  {count / self._ran:>4.0%}  {printable(name)}"
            yield ""
        rows = [("student" if self._has_students else "file", "cases", "points", ""), *self.rows]
        names, cases, points = (max(len(row[column]) for row in rows) for column in range(3))
        for row in rows:
            name = row[0].ljust(min(names, NAME_WIDTH))
            yield f"{name}  {row[1]:>{cases}}  {row[2]:>{points}}  {row[3]}".rstrip()
        left_out = f"; {self.not_graded:,} {NOT_GRADED}" if self.not_graded else ""
        yield f"{self.passed:,} of {len(self.rows):,} passed every case{left_out}"
