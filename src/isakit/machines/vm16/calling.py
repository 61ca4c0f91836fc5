"""How VM16's routines are called: like its system calls, with values in A, B and so on."""

from isakit.isa import Calling, Cpu, Value, constant
from isakit.machines.vm16.state import SP, A, B, C, D, X, Y, push


def push_address(cpu: Cpu, address: int) -> None:
    push(cpu, constant(address, 16))


def stack_cell(cpu: Cpu) -> Value:
    """Memory is mirrored, so several values of SP mean one cell."""
    return cpu[SP].resize(32) % cpu.memory_size


GENERAL = [A, B, C, D, X, Y]
CALLING = Calling(
    link=push_address,
    arguments=GENERAL,
    result=A,
    bits=16,
    general=GENERAL,
    stack_pointers={"SP": stack_cell},
)
