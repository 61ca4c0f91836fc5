"""The one way from a file or a text to a program."""

import os
from collections.abc import Sequence
from contextlib import suppress

from isakit import registry
from isakit.assembler import toolchain_of
from isakit.checks import RUNS_OFF_END
from isakit.diagnostics import Diagnostic, SourceError
from isakit.errors import printable
from isakit.files.source import UNNAMED, Source
from isakit.isa import Machine
from isakit.loading.dialect_choice import build
from isakit.loading.header import allowed_everywhere, allowed_in
from isakit.loading.machine_choice import VSL_EXTENSION, choose_machine
from isakit.program import Program

Path = str | os.PathLike[str]


def load(path: Path, machine: str | Machine | None = None, *, root: Path | None = None) -> Program:
    """Read any source or image. With no machine, or no dialect, the file shows which.

    With `root`, an include that leaves that folder is an error.
    """
    return load_source(Source.read(os.fspath(path), _folder(root)), machine)


def assemble(
    text: str | bytes,
    machine: str | Machine | None = None,
    *,
    path: Path | None = None,
    root: Path | None = None,
) -> Program:
    """Assemble a text. With `path`, it stands for that file, with its folder and its extension."""
    return load_source(Source(UNNAMED if path is None else os.fspath(path), text, _folder(root)), machine)


def load_source(source: Source, machine: str | Machine | None = None, *, is_checked: bool = True) -> Program:
    """Checking where the run can go takes time, and only leads to warnings."""
    choice = choose_machine(source, machine)
    dialects, rivals = choice.dialects, choice.rivals
    try:
        return load_in(source, dialects, is_checked=is_checked)
    except SourceError as error:
        if rivals is None or not error.diagnostics[0].line:
            raise
        # Macros can make a file look like another machine's. Only assembling it shows that.
        for name in filter(rivals.get, rivals):
            with suppress(SourceError):
                return load_in(source, registry.find_dialects(name), is_checked=is_checked)
        others = " or ".join(f"-m {name}" for name in rivals)
        guess = (
            f"this file is read as {dialects[0].name}; if it is for another machine, say so, as with {others}"
        )
        raise SourceError(error.diagnostics, [Diagnostic("note", guess, source.name)]) from None


def possible_dialects(source: Source, machine: str | Machine | None = None) -> list[Machine]:
    """The machine that a file is for, in every dialect that is still open, the default first."""
    return choose_machine(source, machine).dialects


def load_in(source: Source, dialects: Sequence[Machine], *, is_checked: bool = True) -> Program:
    """A file for a known machine, in the first of these dialects that it allows."""
    if source.extension == VSL_EXTENSION:
        from isakit.vsl import compile_vsl

        return without_allowed(compile_vsl(source, dialects[0]))
    program = build(source, dialects)
    return checked(program) if is_checked else without_allowed(program)


def checked(program: Program) -> Program:
    """An assembled program, with the warnings about where its run can go."""
    if len(program.lines) != len(program.data) and program.description.slots == 1 and not program.is_compiled:
        from isakit.checks.flow import flow_warnings

        program.warnings += flow_warnings(program)
    if last := program.lines.get(max(program.lines, default=0)):
        program.past_end += f", at {printable(last.file)}:{last.number}; it needs a halt or a jump there"
    return without_allowed(program)


def without_allowed(program: Program) -> Program:
    """The program, less the warnings that its comments silence."""
    everywhere = allowed_everywhere(program)
    if toolchain_of(program.description).may_run_off_end:
        everywhere.add(RUNS_OFF_END)
    allowed = {each for each in program.warnings if each.name in (*everywhere, *allowed_in(each.text))}
    program.warnings = [warning for warning in program.warnings if warning not in allowed]
    if RUNS_OFF_END in {*everywhere, *(warning.name for warning in allowed)}:
        program.past_end = ""
    return program


def _folder(root: Path | None) -> str | None:
    return None if root is None else os.path.abspath(root)
