"""How VAM's routines are called. The machine has no stack of its own, so this is the examples' custom."""

from isakit.isa import Calling, Cpu
from isakit.machines.vam.state import R


def start(cpu: Cpu, program_end: int) -> None:
    """R1 points into the middle of free memory, so frames may grow either way."""
    cpu[R[1]] = (program_end + cpu.memory_size) // 8 * 4


CALLING = Calling(link=R[14], arguments=R[2:13], result=R[2], bits=32, general=R[1:], start=start)
