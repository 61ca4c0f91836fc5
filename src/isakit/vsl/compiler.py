"""Runs the stages in order."""

from contextlib import suppress
from typing import TYPE_CHECKING

from isakit.assembler import Report, Source, SourceError, toolchain_of
from isakit.files.source import UNNAMED
from isakit.program import Program
from isakit.vsl.checker import check
from isakit.vsl.generator import generate
from isakit.vsl.lowering import lower
from isakit.vsl.mapping import map_to_source
from isakit.vsl.parser import parse
from isakit.vsl.scanner import Token, scan, with_keywords_apart
from isakit.vsl.targets import Target, target_for

if TYPE_CHECKING:
    from isakit.isa import Machine


def translate(source: Source, machine: "Machine") -> str:
    """A VSL program as assembly language for the machine."""
    return _run_stages(source, machine, Report()).listing.text


def compile_vsl(source: Source, machine: "Machine") -> Program:
    """A VSL program as an image, whose lines, labels and variables are those of the VSL source."""
    report = Report()
    target = _run_stages(source, machine, report)
    try:
        program = toolchain_of(machine).build(Source(UNNAMED, target.listing.text), machine)
    except SourceError as error:
        # Only size can be wrong here, and the user has never seen the text that the assembler points at.
        raise source.error(f"compiled for {machine.full_name}, {error.diagnostics[0].message}") from None
    map_to_source(program, source, target)
    program.memory_size = target.memory_size
    program.warnings = report.diagnostics
    program.files.append(source.name)
    return program


def _run_stages(source: Source, machine: "Machine", report: Report) -> Target:
    target = target_for(machine, source)
    functions = parse(_reading_of(scan(source, report), target.bits), report, target.bits)
    check(functions, report)
    report.check()
    generate(lower(functions), source, machine.full_name, target)
    return target


def _reading_of(tokens: list[Token], bits: int) -> list[Token]:
    """`IFx` may be a name, or a keyword with no space after it. The reading with fewer errors is meant."""
    apart = with_keywords_apart(tokens)
    return min(apart, tokens, key=lambda reading: _errors_in(reading, bits)) if apart else tokens


def _errors_in(tokens: list[Token], bits: int) -> int:
    report = Report()
    with suppress(SourceError):
        check(parse(tokens, report, bits), report)
    return report.errors
