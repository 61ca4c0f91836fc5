"""The LC-3, of Patt and Patel's Introduction to Computing Systems."""

from isakit.isa import Calling, Cpu, Machine, Register
from isakit.machines.lc3.instructions import second, third
from isakit.machines.lc3.state import MEMORY, MODE, OTHER_SP, PC, REGISTERS, USER_SPACE, R
from isakit.machines.lc3.system import DEVICES, PRIVILEGED
from isakit.program import Program


def on_load(program: Program) -> tuple[list[range], dict[Register, int]]:
    """A program that starts in the system's memory has the system's privilege and stack."""
    return [], {MODE: 0, R[6]: USER_SPACE.start, OTHER_SP: 0} if program.entry < USER_SPACE.start else {}


def start(cpu: Cpu, program_end: int) -> None:
    cpu[R[6]] = USER_SPACE.stop


CALLING = Calling(
    link=R[7], arguments=R[:6], result=R[0], bits=16, general=R[:6], stack_pointers={"R6": R[6]}, start=start
)
THIRD, SECOND = (
    Machine(
        "lc3",
        dialect=edition,
        title="LC-3",
        instructions=instructions,
        registers=REGISTERS,
        pc=PC,
        memory=MEMORY,
        ports=[*DEVICES, *ports],
        on_load=on_load,
        calling=CALLING,
        extensions=[".asm", ".obj"],
        toolchain="isakit.machines.lc3.toolchain:TOOLCHAIN",
    )
    for edition, instructions, ports in (("third", third, PRIVILEGED), ("second", second, []))
)
