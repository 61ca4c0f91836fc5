"""Results as files: JSON, JUnit XML and CSV. Entries wait on disk, so a large course needs no more memory."""

import csv
import io
import json
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from typing import IO
from xml.etree import ElementTree

from isakit.errors import printable
from isakit.files.writing import Content
from isakit.grading.results import NOT_GRADED, CaseResult, Result
from isakit.grading.spec import Spec
from isakit.grading.text import debug_command, explain_case, remark

FORMULA_STARTS = ("=", "+", "-", "@")


class ReportFile(ABC):
    def __init__(self, spec: Spec, spool: IO[bytes]) -> None:
        self.spec = spec
        self.files = 0
        self._spool = spool

    def add(self, result: Result) -> None:
        self._spool.write(self.entry(result).encode())
        self.files += 1

    def contents(self, path: str) -> dict[str, Content]:
        return {path: self._content()}

    def _content(self) -> Iterator[bytes]:
        yield self.head().encode()
        self._spool.seek(0)
        yield from self._spool
        yield self.tail().encode()

    @abstractmethod
    def head(self) -> str: ...

    @abstractmethod
    def entry(self, result: Result) -> str: ...

    def tail(self) -> str:
        return ""


class JsonReport(ReportFile):
    def head(self) -> str:
        return "["

    def entry(self, result: Result) -> str:
        entry = {
            "file": result.file,
            "points": result.points,
            "max_points": result.max_points,
            "error": result.error,
            "cases": [self.case(result, case) for case in result.cases if result.is_graded],
            "graded": result.is_graded,
            "student": result.student,
            "id": result.id,
            "late": result.is_late,
            "program": result.program,
            "machine": result.machine,
            "warnings": result.warnings,
        }
        return (",\n" if self.files else "\n") + json.dumps(entry)

    def case(self, result: Result, case: CaseResult) -> dict[str, object]:
        return {
            "name": case.name,
            "passed": case.passed,
            "points": case.points,
            "max_points": case.max_points,
            "steps": case.steps,
            "ticks": case.ticks,
            "failures": [failure._asdict() for failure in case.failures],
            "debug": debug_command(self.spec, result.file, case.name) if case.failures else None,
        }

    def tail(self) -> str:
        return "\n]\n"


class JunitReport(ReportFile):
    """A suite for each submission. The cases of one that is not graded are errors, not failures."""

    failures = errors = 0

    def head(self) -> str:
        totals = (
            f'tests="{self.files * len(self.spec.cases)}" failures="{self.failures}" errors="{self.errors}"'
        )
        return f'<?xml version="1.0" encoding="UTF-8"?>\n<testsuites {totals}>\n'

    def entry(self, result: Result) -> str:
        file, unpassed = printable(result.file), sum(not case.passed for case in result.cases)
        failures, errors = (unpassed, 0) if result.is_graded else (0, unpassed)
        self.failures += failures
        self.errors += errors
        suite = ElementTree.Element(
            "testsuite", name=file, tests=str(len(result.cases)), failures=str(failures), errors=str(errors)
        )
        for case in result.cases:
            element = ElementTree.SubElement(suite, "testcase", classname=file, name=printable(case.name))
            if not case.passed:
                lines = explain_case(self.spec, result, case)
                kind = "failure" if result.is_graded else "error"
                ElementTree.SubElement(element, kind, message=lines[0]).text = "\n".join(lines)
        ElementTree.indent(suite)
        return ElementTree.tostring(suite, encoding="unicode") + "\n"

    def tail(self) -> str:
        return "</testsuites>\n"


class CsvReport(ReportFile):
    """A row for each submission, with its points in a column for each case."""

    def __init__(self, spec: Spec, spool: IO[bytes], has_students: bool = False) -> None:
        super().__init__(spec, spool)
        self._has_students, self._is_ascii = has_students, True

    def head(self) -> str:
        about = ["student", "id", "late", "machine", "note"] if self._has_students else []
        row = csv_row(["file", "points", "max_points", *(case.name for case in self.spec.cases), *about])
        # Excel takes a file without the mark for the local code page, and many scripts stumble on the mark.
        return row if self._is_ascii and row.isascii() else "\ufeff" + row

    def entry(self, result: Result) -> str:
        points = [case.points if result.is_graded else "" for case in result.cases]
        cells = [
            result.file,
            NOT_GRADED if result.points is None else result.points,
            result.max_points,
            *points,
        ]
        if self._has_students:
            note = remark(result) or "; ".join(warning.partition("\n")[0] for warning in result.warnings)
            cells += [
                result.student or "",
                result.id or "",
                "late" * result.is_late,
                result.machine or "",
                note,
            ]
        row = csv_row(cells)
        self._is_ascii &= row.isascii()
        return row


def csv_row(cells: Iterable[str | float]) -> str:
    row = io.StringIO()
    writer = csv.writer(row, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerow(never_a_formula(cell) if isinstance(cell, str) else cell for cell in cells)
    return row.getvalue()


def never_a_formula(text: str) -> str:
    text = printable(text)
    return f"'{text}" if text.lstrip().startswith(FORMULA_STARTS) else text
