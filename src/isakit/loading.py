"""From a file or a text to a program: finds the machine, the dialect and the format."""

import os
import re
from itertools import takewhile

from isakit import registry
from isakit.assembler import Diagnostic, ImageFormat, Source, SourceError, toolchain_of
from isakit.assembler.diagnostics import cause_of
from isakit.assembler.formats import COMMON_FORMATS, INTEL_HEX, image_format, is_intel_hex
from isakit.assembler.source import UNNAMED
from isakit.errors import Error
from isakit.isa import Machine
from isakit.program import Program

__all__ = ["assemble", "load"]

Path = str | os.PathLike[str]

VSL_EXTENSION = ".vsl"
_VSL_MACHINE = "vam"
_HEADER_LINES = 5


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


def load_source(source: Source, machine: str | Machine | None = None) -> Program:
    default, *others = possible_dialects(source, machine)
    if source.extension == VSL_EXTENSION:
        from isakit.vsl import compile_vsl

        return compile_vsl(source, default)
    toolchain = toolchain_of(default)
    image = INTEL_HEX if is_intel_hex(source) else image_format(default, source.extension)
    if image is not None:
        return _load_image(source, image, default, others)
    for dialect in others:
        if proof := toolchain.source_proof(source, dialect):
            notice = _notice(source, dialect, proof)
            try:
                return _with_notice(toolchain.build(source, dialect), notice)
            except SourceError as error:
                raise SourceError([*error.diagnostics, notice]) from None
    return toolchain.build(source, default)


def possible_dialects(source: Source, machine: str | Machine | None = None) -> list[Machine]:
    """The machine that a file is for, in every dialect that is still open, the default first."""
    if machine is None:
        return _named_in_comment(source) or registry.find_dialects(_by_extension(source))
    if not isinstance(machine, str):
        return [machine]
    dialects = registry.find_dialects(machine)
    if len(dialects) == 1:
        return dialects
    named = {name.lower() for name, _ in _header_names(source)}
    return [dialect for dialect in dialects if dialect.full_name in named] or dialects


def _load_image(source: Source, image: ImageFormat, default: Machine, others: list[Machine]) -> Program:
    if image.read is None:
        raise source.error(f"{image.title} is a format that isakit writes but does not read")
    toolchain = toolchain_of(default)
    for dialect in others:
        program = toolchain.build(source, dialect, image.read)
        if proof := toolchain.image_proof(program):
            return _with_notice(program, _notice(source, dialect, proof))
    return toolchain.build(source, default, image.read)


def _header_names(source: Source) -> list[tuple[str, Diagnostic | None]]:
    """What follows `isakit:` in the first lines; with its place, if it is all that is left of its line."""
    if not source.is_text:
        return []
    names = []
    for line in takewhile(lambda line: line.number <= _HEADER_LINES, source.lines()):
        before, marker, _ = line.text.partition("isakit:")
        in_comment = marker and before.strip() and before.count('"') % 2 == 0
        if in_comment and (found := re.search(r"isakit:\s*([\w./\\:-]*\w)", line.text)):
            alone = not line.text[found.end() :].strip(" \t)*/")
            names.append((found[1], Diagnostic.at(line.span(*found.span(1)), "error", "") if alone else None))
    return names


def _named_in_comment(source: Source) -> list[Machine]:
    for name, place in _header_names(source):
        if registry.is_installed(name):
            try:
                return registry.find_dialects(name)
            except Error as error:
                if place is None or isinstance(error, SourceError):
                    raise
                raise SourceError([place._replace(message=cause_of(error))]) from None
        if place is not None:
            cause = registry.no_such_machine(name.partition(":")[0])
            raise SourceError([place._replace(message=f"{cause} (a machine in a file is chosen with -m)")])
    return []


def _by_extension(source: Source) -> str:
    extension = source.extension
    if extension == VSL_EXTENSION:
        return _VSL_MACHINE
    names = [] if is_intel_hex(source) else registry.machines_for_extension(extension)
    if not names:
        raise source.error(f"{_why_unknown(source)}; name one with -m, as in `-m {_VSL_MACHINE}`")
    # The first machine takes what none of the others claims.
    first, *others = names
    return next((name for name in others if toolchain_of(registry.find_machine(name)).claims(source)), first)


def _why_unknown(source: Source) -> str:
    common = INTEL_HEX if is_intel_hex(source) else None
    if common := common or next((f for f in COMMON_FORMATS if f.extension == source.extension), None):
        return f"an image in this format ({common.title}) does not say which machine it is for"
    if source.extension:
        return f"no machine has files that end in {source.extension}"
    return "with no extension and no `isakit: MACHINE` comment, nothing says which machine this is for"


def _notice(source: Source, dialect: Machine, proof: str) -> Diagnostic:
    return Diagnostic("note", f"using {dialect.full_name}, because {proof}", source.name)


def _with_notice(program: Program, notice: Diagnostic) -> Program:
    program.notices.insert(0, notice.render())
    return program


def _folder(root: Path | None) -> str | None:
    return None if root is None else os.path.abspath(root)
