"""`vam [-t] [-m DIALECT] FILE` runs an image, in place of the original simulator."""

import sys
from functools import partial

from isakit.cli import streams
from isakit.cli.frame import guarded
from isakit.cli.standins.options import take_dialect
from isakit.errors import printable
from isakit.files.source import SOURCE_BYTES
from isakit.isa import Cpu
from isakit.loading import dialect_of_image
from isakit.machines.vam import EXTENDED, MANUAL, ORIGINAL
from isakit.machines.vam.devices import LONGEST_INSTRUCTION, bytes_at, instruction_line, state_lines
from isakit.machines.vam.state import PC
from isakit.program import Program
from isakit.running.vm import VM, Stop

FAILURE = 10
DIALECTS = ORIGINAL, MANUAL, EXTENDED
USAGE = """usage: vam [-t] [-m DIALECT] FILE

Run a VAM image as the original simulator does. With -t, a report follows every instruction.
The dialect is the one that -m names, such as vam:manual, or that the image shows, or else vam:original.

example:
  vas examples/vam/primes.vas && vam examples/vam/primes.vam
"""


def write_text(text: str) -> None:
    streams.write_output(text.encode())


def run_traced(vm: VM) -> Stop:
    while True:
        line = vm.inspector.evaluate(lambda cpu: instruction_line(cpu, cpu.here))
        stop = vm.step()
        if stop.reason != "limit":
            return stop
        write_text(line + vm.inspector.evaluate(lambda cpu: state_lines(cpu, int(cpu[PC]))))


def bus_error_report(program: Program, cpu: Cpu) -> str:
    """The original has moved PC past the instruction by the time it fails."""
    decoded = program.description.instructions.decode(bytes_at(cpu, cpu.here, LONGEST_INSTRUCTION))
    return instruction_line(cpu, cpu.here) + state_lines(cpu, cpu.here + (decoded.length if decoded else 0))


def run(arguments: list[str]) -> int:
    if arguments in (["-h"], ["--help"]):
        sys.stdout.write(USAGE)
        return 0
    dialect, arguments = take_dialect(arguments, "vam")
    is_traced = arguments[:1] == ["-t"]
    files = arguments[is_traced:]
    if not files:
        write_text("vam: No image file\n" if is_traced else "vam: Too few args\n")
        return FAILURE
    try:
        with open(files[0], "rb") as file:
            program = Program(ORIGINAL, list(file.read(SOURCE_BYTES)))
    except OSError:
        write_text(f"vam: Couldn't open {printable(files[0])}\n")
        return FAILURE
    program = Program(dialect or dialect_of_image(program, DIALECTS), program.image)
    vm = VM(program, streams.read_input, on_output=streams.write_output, on_report=write_text)
    stop = run_traced(vm) if is_traced else vm.run()
    if stop.reason == "halt":
        return 0
    streams.note("vam: bus error" if stop.fault == "bad-address" else f"vam: {stop.message}")
    write_text(vm.inspector.evaluate(partial(bus_error_report, program)))
    return FAILURE


def main() -> int:
    return guarded(run, failure=FAILURE)
