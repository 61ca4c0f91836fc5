"""Reads a spec, and refuses it with the place of every slip."""

import os
import re
import tomllib
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from isakit import registry
from isakit.assembler import Diagnostic, Line, Mistake, Report, Source, SourceError
from isakit.errors import Error, cause_of
from isakit.grading.misfits import misfits, registers_of
from isakit.grading.places import KeyPath, Places
from isakit.grading.slips import (
    CASES,
    REGISTER_KEYS,
    SHARED_KEYS,
    SPEC_KEYS,
    Slip,
    case_slips,
    wrong_keys,
)
from isakit.grading.spec import BUILT_IN_KINDS, Case, Spec, as_bytes, as_list
from isakit.grading.spec_files import beside, case_data, spec_text
from isakit.isa import Machine
from isakit.loading import VSL_EXTENSION


def read_spec(path: str | os.PathLike[str], machine: str | None = None) -> Spec:
    """Read and check a spec. `machine` overrides the spec's own, and may be the path of a description."""
    source = Source.read(os.fspath(path))
    document = parse_toml(source)
    reader = Reader(source.name, document)
    reader.choose_machine(machine)
    reader.read_cases()
    if reader.slips:
        raise with_places(reader.slips, source)
    if not reader.cases:
        raise source.error("the spec has no cases: each starts with a line `[[case]]`")
    with_results = {case.call for case in reader.cases if case.returns is not None}
    return Spec(
        source.name,
        tuple(replace(case, gives_result=case.call in with_results) for case in reader.cases),
        machine or document.get("machine"),
        machine_is_overridden=machine is not None,
        file=document.get("file"),
        accept=tuple(f".{kind.lower().lstrip('.')}" for kind in as_list(document.get("accept", []))),
        max_seconds=document.get("max_seconds"),
        extensions=reader.extensions(),
        files=tuple(reader.files),
    )


class Reader:
    def __init__(self, path: str, document: dict[str, Any]) -> None:
        self.path, self.document, self.files = path, document, [path]
        self.slips = list(wrong_keys(document, SPEC_KEYS))
        wrong = {slip.path[0] for slip in self.slips}
        self.defaults = {key: document[key] for key in SHARED_KEYS if key in document and key not in wrong}
        self.dialects: list[Machine] = []
        self.cases: list[Case] = []
        self.names: set[str] = set()

    def choose_machine(self, override: str | None) -> None:
        name = self.document.get("machine")
        if override is not None:
            self.dialects = registry.find_dialects(override)
            self.files += registry.files_of(self.dialects[0])
        elif isinstance(name, str):
            try:
                self.dialects = installed_dialects(name)
            except Error as error:
                self.slips.append(Slip(("machine",), cause_of(error)))

    def extensions(self) -> tuple[str, ...]:
        return (VSL_EXTENSION, *self.dialects[0].extensions) if self.dialects else BUILT_IN_KINDS

    def read_cases(self) -> None:
        tables = self.document.get("case", [])
        for index, table in enumerate(tables if CASES.accepts(tables) else []):
            for slip in self.read_case(table, index + 1):
                is_inherited = slip.path and slip.path[0] not in table
                within: KeyPath = () if is_inherited else ("case", index)
                self.slips.append(slip._replace(path=within + slip.path))

    def read_case(self, table: dict[str, Any], number: int) -> Iterator[Slip]:
        if slips := list(case_slips(table)):
            yield from slips
            return
        reason = "fault" if "fault" in table else "return" if "call" in table else "halt"
        fields = {"name": f"case {number}", "reason": reason, **self.defaults, **table}
        for key in ("input", "output"):
            if name := table.get(f"{key}_file"):
                try:
                    self.files.append(beside(self.path, name))
                    fields[key] = case_data(self.files[-1])
                except Error as error:
                    cause = error.diagnostics[0].message if isinstance(error, SourceError) else str(error)
                    yield Slip((f"{key}_file",), f"cannot read `{name}`: {cause}")
        case = Case(**fields)
        if case.name in self.names:
            yield Slip(("name",) if "name" in table else (), f"another case is named `{case.name}` too")
        if case.output and not case.ignore_whitespace and len(as_bytes(case.output)) > case.max_output:
            key = "output_file" if case.output_file else "output"
            yield Slip((key,), f"this output is longer than `max_output`, {case.max_output:,} bytes")
        yield from self.misfits(case)
        self.names.add(case.name)
        self.cases.append(case)

    def misfits(self, case: Case) -> Iterable[Slip]:
        """What no submission could meet, whichever of the open dialects or machines it is for."""
        if self.dialects:
            return min((list(misfits(case, dialect)) for dialect in self.dialects), key=len)
        used = [(key, name) for key in REGISTER_KEYS for name in getattr(case, key)]
        if not used or "machine" in self.document:
            return []
        known = {name: None for machine in registry.all_machines() for name in registers_of(machine)}
        return [
            Slip((key, name), f"no machine has a register `{name}`", known)
            for key, name in used
            if name not in known
        ]


def installed_dialects(name: str) -> list[Machine]:
    """Only `-m` may run a machine's file."""
    if not registry.is_installed(name):
        is_file = ".py" in name.lower()
        raise Error("a machine in a file is chosen with -m" if is_file else registry.no_such_machine(name))
    return registry.find_dialects(name)


def parse_toml(source: Source) -> dict[str, Any]:
    try:
        return tomllib.loads(spec_text(source))
    except RecursionError:
        raise source.error("this is not valid TOML: it is nested too deeply") from None
    except ValueError as error:
        cause, _, place = str(error).partition(" (at ")
        rows = source.text.rstrip().split("\n")
        numbers = [int(number) for number in re.findall(r"\d+", place)]
        row, column = numbers or (len(rows), len(rows[-1]) + 1)
        line = Line(source.name, row, rows[min(row, len(rows)) - 1])
        message = f"this is not valid TOML: {cause[0].lower()}{cause[1:]}"
        raise SourceError([Diagnostic.at(line.span(column - 1, column), "error", message)]) from None


def with_places(slips: list[Slip], source: Source) -> SourceError:
    places, report = Places(source), Report()
    for slip in slips:
        report.add(Mistake(places.of(slip.path), slip.message, known=slip.known))
    return SourceError(report.diagnostics)
