"""`isakit asm`: assembles, compiles or converts a program."""

import argparse
import gc
import sys

from isakit import registry
from isakit.assembler import Diagnostic, Source, SourceError, toolchain_of
from isakit.assembler.disassembler import disassemble
from isakit.assembler.formats import COMMON_FORMATS, common_format_of, image_format, image_formats
from isakit.assembler.listing import listing, symbol_table
from isakit.cli.frame import add_machine_option, new_parser
from isakit.files.source import extension_of
from isakit.files.writing import Outputs
from isakit.isa import Machine
from isakit.loading import VSL_EXTENSION, assemble, dialect_of_image, load_source
from isakit.program import Program

STANDARD_OUTPUT = "-"


def main(arguments: list[str]) -> int:
    gc.disable()  # One program is built, and collecting would take up to a quarter of the time.
    options = _parser().parse_args(arguments)
    if options.format and options.output is None:
        options.output = STANDARD_OUTPUT
    source = Source.read(options.file)
    extension = (
        f".{options.format.lstrip('.').lower()}" if options.format else extension_of(options.output or "")
    )
    program = load_source(source, options.machine or _implied_machine(source, extension))
    outputs: list[tuple[str, bytes | str]] = []
    if options.output is not None:
        outputs.append((options.output, _convert(source, program, options.output, extension)))
    if options.listing is not None:
        outputs.append((options.listing, listing(_with_lines(program))))
    if options.symbols is not None:
        outputs.append((options.symbols, symbol_table(program)))
    files = Outputs(program.files)
    named = [(path, content) for path, content in outputs if path != STANDARD_OUTPUT]
    for path, _ in named:
        files.claim(path)
    files.write(dict(named))
    for path, content in outputs:
        if path == STANDARD_OUTPUT:
            sys.stdout.buffer.write(content if isinstance(content, bytes) else content.encode())
    for notice in program.notices:
        print(notice, file=sys.stderr)
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = new_parser(
        "isakit asm",
        "Assemble, compile or convert a program. With no output named, only check it.\n"
        "`isakit machines` lists the formats. An output named - is standard output.",
        "isakit asm examples/vam/primes.vas -o primes.vam --listing primes.lst",
    )
    parser.add_argument("file", metavar="FILE", help="a source or an image")
    parser.add_argument(
        "-o", "--output", metavar="OUT", help="an image or a source; its extension picks the format"
    )
    parser.add_argument(
        "--format", metavar="EXTENSION", help="the format of OUT, whatever its name; with no OUT, print it"
    )
    parser.add_argument("--listing", "--lst", metavar="F", help="write addresses and words beside the source")
    parser.add_argument("--symbols", "--sym", metavar="F", help="write the labels and constants")
    add_machine_option(parser)
    return parser


def _implied_machine(source: Source, extension: str) -> str | None:
    """A compiled language or a common format suits any machine, so the output's extension may choose."""
    suits_any = source.extension == VSL_EXTENSION or common_format_of(source)
    if not suits_any or extension in ("", *(image.extension for image in COMMON_FORMATS)):
        return None
    names = registry.machines_for_extension(extension)
    return names[0] if len(names) == 1 else None


def _convert(source: Source, program: Program, path: str, extension: str) -> bytes | str:
    machine = program.description
    if image := image_format(machine, extension):
        if _hides_its_dialect(program):
            advice = f"an image cannot show that this program is for {machine.full_name}; run it with -m"
            program.notes.append(Diagnostic("note", advice, path))
        return image.write(program)
    if extension != toolchain_of(machine).source_extension(machine):
        raise SourceError.about(path, _no_such_format(source, machine, extension))
    if source.extension == VSL_EXTENSION:
        from isakit.vsl import translate

        return translate(source, machine)
    return disassemble(program)


def _hides_its_dialect(program: Program) -> bool:
    machine = program.description
    if machine.name not in registry.BUILT_IN or machine is registry.find_machine(machine.name):
        return False
    return dialect_of_image(program, registry.find_dialects(machine.name)) is not machine


def _no_such_format(source: Source, machine: Machine, extension: str) -> str:
    if not extension:
        return "the name needs an extension to pick the format, or else give --format"
    known = [toolchain_of(machine).source_extension(machine)]
    known += dict.fromkeys(image.extension for image in image_formats(machine))
    cause = f"the program is for {machine.name}, which has no format {extension}; it has {' '.join(known)}"
    if source.extension == VSL_EXTENSION and (others := registry.machines_for_extension(extension)):
        return f"{cause}; for {extension}, add -m {' or -m '.join(others)}"
    return cause


def _with_lines(program: Program) -> Program:
    """An image has no lines to list, so its disassembly stands in."""
    return program if program.sources else assemble(disassemble(program), program.description)
