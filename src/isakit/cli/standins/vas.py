"""`vas FILE.vas` writes FILE.vam, in place of the original VAM assembler."""

import os
import sys

from isakit.assembler import Source, SourceError
from isakit.cli.frame import guarded, new_parser
from isakit.files.writing import Outputs
from isakit.loading import load_source
from isakit.machines.vam.images import VAM

# Scripts see the original's exit codes: it ends with 0 after a bad call, and with 1 after a bad line.
BAD_CALL = 0
BAD_SOURCE = 1


def assemble(arguments: list[str]) -> int:
    if arguments in (["-h"], ["--help"]):
        parser = new_parser(
            "vas",
            "Assemble FILE.vas to FILE.vam, for vam:original.",
            "isakit asm examples/vsl/primes.vsl -m vam:original -o primes.vas && vas primes.vas",
        )
        parser.add_argument("FILE.vas")
        parser.print_help()
        return 0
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
    program = load_source(source, "vam:original")
    Outputs(program.files).write({stem + VAM.extension: VAM.write(program)})
    return 0


def _bad_call(message: str) -> int:
    print(message, file=sys.stderr)
    return BAD_CALL


def main() -> int:
    return guarded(assemble, failure=BAD_SOURCE)
