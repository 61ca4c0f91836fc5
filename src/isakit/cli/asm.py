"""`isakit asm`: assembles, compiles or converts a program."""

import argparse
import os
import sys

from isakit.assembler import Source, SourceError, did_you_mean, toolchain_of
from isakit.assembler.formats import image_format, image_formats
from isakit.assembler.listing import listing, symbol_table
from isakit.assembler.source import extension_of
from isakit.cli.frame import add_machine_option, new_parser
from isakit.files import write_files
from isakit.loading import VSL_EXTENSION, load_source
from isakit.program import Program

STANDARD_OUTPUT = "-"


def main(arguments: list[str]) -> int:
    options = _parser().parse_args(arguments)
    source = Source.read(options.file)
    program = load_source(source, options.machine)
    outputs: list[tuple[str, bytes | str]] = []
    if options.output is not None:
        extension = (
            f".{options.format.lstrip('.').lower()}" if options.format else extension_of(options.output)
        )
        outputs.append((options.output, _convert(source, program, options.output, extension)))
    if options.listing is not None:
        outputs.append((options.listing, listing(program if program.lines else _with_source(program))))
    if options.symbols is not None:
        outputs.append((options.symbols, symbol_table(program)))
    _refuse_overwriting([source.name, *program.sources], [path for path, _ in outputs])
    write_files({path: content for path, content in outputs if path != STANDARD_OUTPUT})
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
    parser.add_argument("--format", metavar="EXTENSION", help="the format of OUT, whatever its name")
    parser.add_argument("--listing", "--lst", metavar="F", help="write addresses and words beside the source")
    parser.add_argument("--symbols", "--sym", metavar="F", help="write the labels and constants")
    add_machine_option(parser)
    return parser


def _convert(source: Source, program: Program, path: str, extension: str) -> bytes | str:
    machine = program.description
    if image := image_format(machine, extension):
        return image.write(program)
    source_extension = toolchain_of(machine).source_extension(machine)
    if extension != source_extension:
        known = list(
            dict.fromkeys([source_extension, *(image.extension for image in image_formats(machine))])
        )
        cause = (
            f"{machine.name} has no format {extension}"
            if extension
            else "no extension or --format picks a format"
        )
        raise SourceError.about(
            path, cause + (did_you_mean(extension, known) or f"; there are {' '.join(known)}")
        )
    if source.extension == VSL_EXTENSION:
        from isakit.vsl import translate

        return translate(source, machine)
    from isakit.assembler.disassembler import disassemble

    return disassemble(program)


def _with_source(image: Program) -> Program:
    """An image has no lines to list, so its disassembly stands in."""
    from isakit.assembler.disassembler import disassemble
    from isakit.loading import assemble

    return assemble(disassemble(image), image.description)


def _refuse_overwriting(inputs: list[str], outputs: list[str]) -> None:
    taken = {os.path.realpath(path): "the program is read from it" for path in inputs}
    for path in outputs:
        if path == STANDARD_OUTPUT:
            continue
        if reason := taken.get(os.path.realpath(path)):
            raise SourceError.about(path, f"cannot write it: {reason}")
        taken[os.path.realpath(path)] = "it is named for two outputs"
