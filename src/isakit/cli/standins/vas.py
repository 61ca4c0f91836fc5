"""`vas FILE.vas` writes FILE.vam, in place of the original VAM assembler."""

import os
import sys
from collections.abc import Iterator
from functools import partial

from isakit.assembler import Diagnostic, Source, SourceError, toolchain_of
from isakit.checks.differences import differences
from isakit.checks.guesses import warn_of_differences
from isakit.cli.frame import guarded, new_parser
from isakit.cli.standins.options import HELP, take_dialect
from isakit.cli.standins.vam import DIALECTS
from isakit.files.writing import Outputs
from isakit.loading import dialect_of_image, load_in, load_source, possible_dialects
from isakit.machines.vam import MANUAL, ORIGINAL
from isakit.machines.vam.images import VAM
from isakit.machines.vam.signs import suits_the_original_assembler
from isakit.program import Program

# Scripts see the original's exit codes: it ends with 0 after a bad call, and with 1 after a bad line.
BAD_CALL = 0
BAD_SOURCE = 1


def assemble(arguments: list[str]) -> int:
    if arguments in (["-h"], ["--help"]):
        parser = new_parser("vas", "Assemble FILE.vas to FILE.vam.", "vas examples/vam/primes.vas")
        parser.add_argument("FILE.vas")
        parser.add_argument("-m", metavar="DIALECT", help=HELP.format("vam"))
        parser.print_help()
        return 0
    dialect, arguments = take_dialect(arguments, "vam")
    if len(arguments) != 1:
        return _bad_call("vas: single argument expected")
    stem, extension = arguments[0][:-4], arguments[0][-4:]
    if not stem or extension.lower() != ".vas":
        return _bad_call('vas: source file must end in ".vas".')
    try:
        source = Source.read(arguments[0])
    except SourceError as error:
        if not os.path.isfile(arguments[0]):
            return _bad_call(f"vas: {error}")
        raise
    program = load_source(source, dialect) if dialect else _as_its_author_meant(source)
    image = stem + VAM.extension
    Outputs(program.files).write({image: VAM.write(program)})
    for warning in (*program.warnings, *_if_vam_would_differ(program, image)):
        print(warning.render(), file=sys.stderr)
    return 0


def _as_its_author_meant(source: Source) -> Program:
    """As `isakit run` reads it, unless the original would take it too. Then it makes the same image."""
    dialects = possible_dialects(source, "vam")
    program = load_in(source, dialects)
    if len(dialects) == 1 or program.description is not MANUAL or not suits_the_original_assembler(source):
        return program
    program, cause = (
        load_in(source, [ORIGINAL]),
        "`vas` takes a source in the original's syntax as vam:original",
    )
    lay_out = partial(toolchain_of(MANUAL).lay_out, source)
    program.warnings += warn_of_differences(program, MANUAL, lay_out, cause, ORIGINAL)
    return program


def _if_vam_would_differ(program: Program, image: str) -> Iterator[Diagnostic]:
    shown = dialect_of_image(program, DIALECTS)
    if shown is program.description:
        return
    words = Program(shown, program.image)
    has_other_words = any(
        (mine := program.decoded_at(address))
        and mine.spelling != getattr(words.decoded_at(address), "spelling", "")
        for address in program.lines.keys() - program.data
    )
    if has_other_words or next(differences(program, shown, None), None):
        cause = f"this image cannot show that it is for {program.machine}, and would run differently"
        yield Diagnostic("warning", f"{cause}; run it with `vam -m {program.machine}`", image)


def _bad_call(message: str) -> int:
    print(message, file=sys.stderr)
    return BAD_CALL


def main() -> int:
    return guarded(assemble, failure=BAD_SOURCE)
