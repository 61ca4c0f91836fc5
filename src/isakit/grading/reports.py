"""Results as files: JSON, JUnit XML and CSV. Entries wait on disk, so a large course needs no more memory."""

import csv
import io
import json
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from typing import IO
from xml.etree import ElementTree

from isakit.errors import printable
from isakit.grading.results import CaseResult, Result
from isakit.grading.spec import Spec
from isakit.grading.text import debug_command, explain_case

FORMULA_STARTS = ("=", "+", "-", "@")


class ReportFile(ABC):
    def __init__(self, spec: Spec, spool: IO[bytes]) -> None:
        self.spec = spec
        self.files = self.failed_cases = 0
        self._spool = spool

    def add(self, result: Result) -> None:
        self._spool.write(self.entry(result).encode())
        self.files += 1
        self.failed_cases += sum(not case.passed for case in result.cases)

    def content(self) -> Iterator[bytes]:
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
            "cases": [self.case(result, case) for case in result.cases],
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
    """A suite for each file."""

    def head(self) -> str:
        totals = f'tests="{self.files * len(self.spec.cases)}" failures="{self.failed_cases}"'
        return f'<?xml version="1.0" encoding="UTF-8"?>\n<testsuites {totals}>\n'

    def entry(self, result: Result) -> str:
        file = printable(result.file)
        failures = sum(not case.passed for case in result.cases)
        suite = ElementTree.Element(
            "testsuite", name=file, tests=str(len(result.cases)), failures=str(failures)
        )
        for case in result.cases:
            element = ElementTree.SubElement(suite, "testcase", classname=file, name=printable(case.name))
            if not case.passed:
                lines = explain_case(self.spec, result, case)
                ElementTree.SubElement(element, "failure", message=lines[0]).text = "\n".join(lines)
        ElementTree.indent(suite)
        return ElementTree.tostring(suite, encoding="unicode") + "\n"

    def tail(self) -> str:
        return "</testsuites>\n"


class CsvReport(ReportFile):
    """A row for each file, with its points in a column for each case."""

    def head(self) -> str:
        return csv_row(["file", "points", "max_points", *(case.name for case in self.spec.cases)])

    def entry(self, result: Result) -> str:
        return csv_row(
            [result.file, result.points, result.max_points, *(case.points for case in result.cases)]
        )


def csv_row(cells: Iterable[str | float]) -> str:
    row = io.StringIO()
    writer = csv.writer(row, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerow(never_a_formula(cell) if isinstance(cell, str) else cell for cell in cells)
    return row.getvalue()


def never_a_formula(text: str) -> str:
    text = printable(text)
    return f"'{text}" if text.lstrip().startswith(FORMULA_STARTS) else text
