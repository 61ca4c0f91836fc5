"""`isakit disasm`: prints a source that assembles to the same words."""

import sys

from isakit.assembler.disassembler import disassemble
from isakit.cli.frame import add_machine_option, new_parser
from isakit.loading import load


def main(arguments: list[str]) -> int:
    parser = new_parser(
        "isakit disasm",
        "Print a source that assembles to the same words.\n"
        "It follows the code from its start, makes labels, and shows the rest as data.",
        "isakit disasm examples/vsm/gcd.vsml",
    )
    parser.add_argument("file", metavar="FILE", help="an image or a source")
    add_machine_option(parser)
    options = parser.parse_args(arguments)
    program = load(options.file, options.machine)
    for notice in program.notices:
        print(notice, file=sys.stderr)
    sys.stdout.write(disassemble(program))
    return 0
