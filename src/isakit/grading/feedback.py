"""What students are shown: a text each, or Gradescope's results. Of a hidden case, only its mark and hint."""

import json
import os
import re
from collections.abc import Iterator
from typing import IO

from isakit.errors import printable
from isakit.files.writing import Content
from isakit.grading.outputs import excerpt
from isakit.grading.results import CaseResult, Result
from isakit.grading.spec import Case, Spec, as_bytes
from isakit.grading.text import failure_lines, lines_of, score, who

# The cause is the teacher's: it may come from within a hidden case.
APOLOGY = "This is not graded, because the grader failed. It is no mark: please tell your teacher."
LONGEST_NAME = 100  # in bytes
SHOWN = 200


def about_submission(result: Result) -> list[str]:
    if not result.is_graded:
        return [APOLOGY]
    lines = [f"{result.program} was run on {result.machine}."] if result.program else []
    error = (result.error or "").removeprefix(f"{printable(result.file)}: ")
    return [*map(printable, lines), *(line for text in (error, *result.warnings) for line in lines_of(text))]


def about_case(case: Case, result: CaseResult) -> list[str]:
    if result.passed:
        return []
    shown = [*set_up(case), *failure_lines(result)] if result.failures and not case.hidden else []
    return [*map(printable, shown), *lines_of(f"hint: {case.hint}" if case.hint else "")]


def set_up(case: Case) -> Iterator[str]:
    def short(text: str) -> str:
        return text if len(text) <= SHOWN else text[:SHOWN] + "..."

    if case.call:
        yield short(f"call: {case.call}({', '.join(map(str, case.arguments))})")
    for values in (case.set_registers, case.set_memory, case.set_words):
        if values:
            settings = ", ".join(f"{name} = {value}" for name, value in values.items())
            yield short(f"with: {settings}".replace("'", ""))
    if case.input:
        yield f"input: {excerpt(as_bytes(case.input), 0, SHOWN)}"


def feedback_text(spec: Spec, result: Result) -> str:
    heading = f"{who(result)}: {score(result)}{' points' if result.is_graded else ''}"
    paragraphs, cases = [[printable(heading)], about_submission(result)], []
    for case, marked in zip(spec.cases, result.cases, strict=True):
        points = f"{marked.points:.12g}/{marked.max_points:.12g}{', hidden' if case.hidden else ''}"
        cases.append(printable(f"{'PASS' if marked.passed else 'FAIL'} {case.name} ({points})"))
        cases += [f"  {line}" for line in about_case(case, marked)]
    paragraphs.append(cases if result.is_graded else [])
    return "\n\n".join("\n".join(lines) for lines in paragraphs if lines) + "\n"


class FeedbackFolder:
    """A file for each submission. They wait on disk, and are written with the other reports."""

    def __init__(self, spec: Spec, spool: IO[bytes]) -> None:
        self._spec, self._spool = spec, spool
        self._files: dict[str, tuple[str, int, int]] = {}  # by names without letter case

    def add(self, result: Result) -> None:
        stem = "_".join(dict.fromkeys(filter(None, (result.student, result.id)))) or result.file
        stem = re.sub(r"[^\w-]+", "_", stem).strip("_-").encode()[-LONGEST_NAME:].decode(errors="ignore")
        name, number = f"{stem or 'student'}.txt", 1
        while name.casefold() in self._files:
            name = f"{stem}_{(number := number + 1)}.txt"
        start = self._spool.tell()
        length = self._spool.write(feedback_text(self._spec, result).encode())
        self._files[name.casefold()] = name, start, length

    def contents(self, path: str) -> dict[str, Content]:
        return {os.path.join(path, name): self._read(at, size) for name, at, size in self._files.values()}

    def _read(self, start: int, length: int) -> Iterator[bytes]:
        self._spool.seek(start)
        yield self._spool.read(length)


class GradescopeReport:
    """The results.json of one submission. Without a score, Gradescope says that the autograder failed."""

    def __init__(self, spec: Spec, spool: IO[bytes]) -> None:
        self._spec = spec
        self._result: Result | None = None

    def add(self, result: Result) -> None:
        self._result = result

    def contents(self, path: str) -> dict[str, Content]:
        result = self._result
        document: dict[str, object] = {
            "output": "\n".join(about_submission(result)) if result else APOLOGY,
            **dict.fromkeys(("output_format", "test_output_format", "test_name_format"), "text"),
            "stdout_visibility": "hidden",  # The command prints the hidden cases too.
        }
        if result and result.is_graded:
            pairs = zip(self._spec.cases, result.cases, strict=True)
            document |= {"score": result.points, "tests": [gradescope_test(*pair) for pair in pairs]}
        return {path: json.dumps(document, indent=2) + "\n"}


def gradescope_test(case: Case, result: CaseResult) -> dict[str, object]:
    return {
        "name": case.name,
        "score": result.points,
        "max_score": result.max_points,
        "status": "passed" if result.passed else "failed",
        "output": "\n".join(about_case(case, result)),
        "visibility": "visible",
    }
