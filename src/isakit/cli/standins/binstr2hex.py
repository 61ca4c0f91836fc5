"""`binstr2hex` turns VSML on standard input into hexadecimal words, in place of the original."""

import sys

from isakit.assembler import Report, Source
from isakit.cli.frame import guarded, new_parser
from isakit.files.source import SOURCE_BYTES
from isakit.machines.vsm.images import binary_words


def convert(arguments: list[str]) -> int:
    description = "Turn lines of 16 binary digits on standard input into lines of four hexadecimal ones."
    new_parser("binstr2hex", description, "binstr2hex < examples/vsm/gcd.vsml | vsm").parse_known_args(
        arguments
    )
    source, report = Source("<stdin>", sys.stdin.buffer.read(SOURCE_BYTES + 1)), Report()
    lines = [f"{word:04x}\n" for word, _ in binary_words(source, report)]
    report.check()
    for warning in report.diagnostics:
        print(warning.render(), file=sys.stderr)
    sys.stdout.writelines(lines)
    return 0


def main() -> int:
    return guarded(convert, failure=1)
