"""From a file or a text to a program: finds the machine, the dialect and the format."""

import os
import re
from collections.abc import Iterator
from itertools import takewhile

from isakit import registry
from isakit.assembler import Diagnostic, ImageFormat, Source, SourceError, Span, toolchain_of
from isakit.assembler.formats import common_format_of, image_format
from isakit.errors import Error, cause_of
from isakit.files.source import UNNAMED
from isakit.isa import Machine
from isakit.machines import asm_files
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
    image = common_format_of(source) or image_format(default, source.extension)
    if image is not None:
        return _load_image(source, image, default, others)
    found = toolchain.build_or_prove(source, default, others) if others else toolchain.build(source, default)
    if isinstance(found, Program):
        return found
    notice = _notice(source, found.dialect, found.reason)
    try:
        return _with_notice(toolchain.build(source, found.dialect), notice)
    except SourceError as error:
        raise SourceError([*error.diagnostics, notice]) from None


def possible_dialects(source: Source, machine: str | Machine | None = None) -> list[Machine]:
    """The machine that a file is for, in every dialect that is still open, the default first."""
    if machine is None:
        return _named_in_comment(source) or registry.find_dialects(_by_extension(source))
    if not isinstance(machine, str):
        return [machine]
    dialects = registry.find_dialects(machine)
    if len(dialects) == 1:
        return dialects
    named = {name.text.lower() for name in _header_names(source)}
    return [dialect for dialect in dialects if dialect.full_name in named] or dialects


def _load_image(source: Source, image: ImageFormat, default: Machine, others: list[Machine]) -> Program:
    if image.read is None:
        raise source.error(f"{image.title} is a format that isakit writes but does not read")
    toolchain = toolchain_of(default)
    program = toolchain.build(source, default, image.read)
    for dialect in others:
        if proof := toolchain.image_proof(Program(dialect, program.image, program.origin)):
            # Read anew, because where a word lies may depend on the dialect.
            return _with_notice(toolchain.build(source, dialect, image.read), _notice(source, dialect, proof))
    return program


def _header_names(source: Source) -> Iterator[Span]:
    """What follows `isakit:` in the comments of the first lines."""
    lines = source.lines() if source.is_text and "isakit:" in source.text else ()
    for line in takewhile(lambda line: line.number <= _HEADER_LINES, lines):
        before, marker, _ = line.text.partition("isakit:")
        in_comment = marker and before.count('"') % 2 == 0
        if in_comment and (found := re.search(r"isakit:\s*([\w./\\:-]*\w)", line.text)):
            yield line.span(*found.span(1))


def _named_in_comment(source: Source) -> list[Machine]:
    for name in _header_names(source):
        if registry.is_installed(name.text):
            try:
                return registry.find_dialects(name.text)
            except SourceError:
                raise
            except Error as error:
                raise SourceError([Diagnostic.at(name, "error", cause_of(error))]) from None
        # With nothing before it, this may be a label; with more words after it, a sentence about isakit.
        text = name.line.text
        if not text.lstrip().startswith("isakit:") and not text[name.end :].strip(" \t)*/"):
            cause = registry.no_such_machine(name.text.partition(":")[0])
            raise SourceError(
                [Diagnostic.at(name, "error", f"{cause} (a machine in a file is chosen with -m)")]
            )
    return []


def _by_extension(source: Source) -> str:
    if source.extension == VSL_EXTENSION:
        return _VSL_MACHINE
    if source.extension == ".asm":
        return asm_files.machine_of(source)
    names = [] if common_format_of(source) else registry.machines_for_extension(source.extension)
    if len(names) == 1:
        return names[0]
    cause = f"{' and '.join(names)} share this extension" if names else _why_unknown(source)
    raise source.error(f"{cause}; name a machine with -m, as in `-m {names[0] if names else _VSL_MACHINE}`")


def _why_unknown(source: Source) -> str:
    if common := common_format_of(source):
        return f"an image in this format ({common.title}) does not say which machine it is for"
    if source.extension:
        return f"no machine has files that end in {source.extension}"
    return "with no extension and no `isakit: MACHINE` comment, nothing says which machine this is for"


def _notice(source: Source, dialect: Machine, proof: str) -> Diagnostic:
    return Diagnostic("note", f"using {dialect.full_name}, because {proof}", source.name)


def _with_notice(program: Program, notice: Diagnostic) -> Program:
    program.notes.insert(0, notice)
    return program


def _folder(root: Path | None) -> str | None:
    return None if root is None else os.path.abspath(root)
