"""`vam [-t] [-m DIALECT] FILE` runs an image, in place of the original simulator."""

import sys
from functools import partial

from isakit.cli import streams
from isakit.cli.frame import guarded
from isakit.cli.standins.options import take_dialect
from isakit.errors import printable
from isakit.files.source import SOURCE_BYTES
from isakit.isa import Cpu, Machine, Register
from isakit.loading import dialect_of_image
from isakit.machines.vam import EXTENDED, MANUAL, ORIGINAL, describe
from isakit.machines.vam.devices import report_text, running_instruction, state
from isakit.machines.vam.state import PC
from isakit.program import Program
from isakit.running.vm import VM

FAILURE = 10
DIALECTS = ORIGINAL, MANUAL, EXTENDED
HAS_RUN = Register("has run", 1, hidden=True)
LAST_ADDRESS = Register("last address", 32, hidden=True)
LAST_ENCODING = Register("last encoding", 64, hidden=True)
USAGE = """usage: vam [-t] [-m DIALECT] FILE

Run a VAM image as the original simulator does. With -t, a report follows every instruction.
The dialect is the one that -m names, such as vam:manual, or that the image shows, or else vam:original.

example:
  vas examples/vam/primes.vas && vam examples/vam/primes.vam
"""


def write_text(text: str) -> None:
    streams.write_output(text.encode())


def traced_cycle(cpu: Cpu) -> None:
    """Each step reports on the one before it, whose output must come first."""
    if cpu.holds(cpu[HAS_RUN]):
        cpu.write_report(report_text, cpu[LAST_ADDRESS], cpu[LAST_ENCODING], *state(cpu))
    cpu[HAS_RUN] = 1
    cpu[LAST_ADDRESS], cpu[LAST_ENCODING] = running_instruction(cpu)
    cpu.execute()


def with_trace(machine: Machine) -> Machine:
    registers = HAS_RUN, LAST_ADDRESS, LAST_ENCODING
    return describe(machine.dialect, machine.instructions, *registers, cycle=traced_cycle)


def bus_error_report(machine: Machine, cpu: Cpu) -> str:
    """The original has moved PC past the instruction by the time it fails."""
    address, encoding = map(int, running_instruction(cpu))
    if decoded := machine.instructions.decode(encoding.to_bytes(8)):
        cpu[PC] += decoded.length
    return report_text(machine, address, encoding, *map(int, state(cpu)))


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
    machine = dialect or dialect_of_image(program, DIALECTS)
    vm = VM(
        Program(with_trace(machine) if is_traced else machine, program.image),
        streams.read_input,
        on_output=streams.write_output,
        on_report=write_text,
        on_batch=streams.write_among_output,
    )
    stop = vm.run()
    if stop.reason == "halt":
        return 0
    streams.note("vam: bus error" if stop.fault == "bad-address" else f"vam: {stop.message}")
    write_text(vm.inspector.evaluate(partial(bus_error_report, machine)))
    return FAILURE


def main() -> int:
    return guarded(run, failure=FAILURE)
