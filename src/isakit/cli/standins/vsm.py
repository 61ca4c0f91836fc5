"""`vsm [FILE]` runs a VSM program, in place of the original simulator."""

import sys

from isakit.assembler import Source
from isakit.cli import streams
from isakit.cli.frame import guarded, new_parser
from isakit.cli.standins.options import HELP, take_dialect
from isakit.files.source import SOURCE_BYTES
from isakit.loading import load_in, possible_dialects
from isakit.machines.vsm import OLDER, ORIGINAL
from isakit.running.vm import VM

FAILURE = 1
ORIGINAL_WORDING = {
    "bad-address": "Invalid address is being accessed.",
    "divide-by-zero": "division by zero",
    "no-input": "error reading",
}
FAULT = "ERROR: {}\nExecution terminated abnormally. View core dump for more info:\n"


def run(arguments: list[str]) -> int:
    parser = new_parser(
        "vsm",
        "Run a VSM program as the original simulator does, and print its dump.",
        "binstr2hex < examples/vsm/gcd.vsml | vsm",
    )
    parser.add_argument(
        "file", metavar="FILE", nargs="?", help="by default, hexadecimal words on standard input"
    )
    parser.add_argument("-m", metavar="DIALECT", help=HELP.format("vsm"))
    dialect, arguments = take_dialect(arguments, "vsm")
    file = parser.parse_known_args(arguments)[0].file
    source = Source.read(file) if file else Source("<stdin>.hex", sys.stdin.buffer.read(SOURCE_BYTES + 1))
    named = possible_dialects(source, dialect or "vsm")
    program = load_in(source, named if len(named) == 1 else [ORIGINAL, OLDER])
    for notice in program.notices:
        streams.note(notice)
    reports: list[str] = []
    given = streams.read_input if file else b""
    stop = VM(program, given, on_output=streams.write_output, on_report=reports.append).run()
    if stop.fault:
        reports.insert(0, FAULT.format(ORIGINAL_WORDING.get(stop.fault, stop.fault)))
        streams.note(stop.message)
    streams.write_output("".join(reports).encode())
    return FAILURE if stop.fault else 0


def main() -> int:
    return guarded(run, failure=FAILURE)
