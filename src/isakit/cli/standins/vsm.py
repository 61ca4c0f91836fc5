"""`vsm` runs the hexadecimal words on standard input, in place of the original simulator."""

import sys

from isakit.assembler import Source
from isakit.cli import streams
from isakit.cli.frame import guarded, new_parser
from isakit.files.source import SOURCE_BYTES
from isakit.loading import load_source
from isakit.machines.vsm import ORIGINAL
from isakit.running.vm import VM

FAILURE = 1
ORIGINAL_WORDING = {
    "bad-address": "Invalid address is being accessed.",
    "divide-by-zero": "division by zero",
    "no-input": "error reading",
}
FAULT = "ERROR: {}\nExecution terminated abnormally. View core dump for more info:\n"


def run(arguments: list[str]) -> int:
    description = "Run the VSM words on standard input as the original simulator does, and print its dump."
    new_parser("vsm", description, "binstr2hex < examples/vsm/gcd.vsml | vsm").parse_known_args(arguments)
    program = load_source(Source("<stdin>.hex", sys.stdin.buffer.read(SOURCE_BYTES + 1)), ORIGINAL)
    reports: list[str] = []
    stop = VM(program, on_output=streams.write_output, on_report=reports.append).run()
    if stop.fault:
        reports.insert(0, FAULT.format(ORIGINAL_WORDING.get(stop.fault, stop.fault)))
        streams.note(stop.message)
    streams.write_output("".join(reports).encode())
    return FAILURE if stop.fault else 0


def main() -> int:
    return guarded(run, failure=FAILURE)
