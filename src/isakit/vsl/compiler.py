"""Runs the stages in order."""

from contextlib import suppress
from typing import TYPE_CHECKING

from isakit.assembler import Report, Source, SourceError, toolchain_of
from isakit.files.source import UNNAMED
from isakit.program import Program
from isakit.vsl import tree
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
    tokens = scan(source, report)
    functions = _analyse(_reading_of(tokens, target.bits), report, target.bits)
    generate(lower(functions), source, machine.full_name, target)
    return target


def _analyse(tokens: list[Token], report: Report, bits: int) -> list[tree.Function]:
    functions = parse(tokens, report, bits)
    check(functions, report)
    report.check()
    return functions


def _reading_of(tokens: list[Token], bits: int) -> list[Token]:
    """A keyword needs no space around it, as in `IFx`, in a program that is right when read so."""
    if apart := with_keywords_apart(tokens):
        with suppress(SourceError):
            _analyse(apart, Report(), bits)
            return apart
    return tokens
