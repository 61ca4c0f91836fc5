"""How AVM's routines are called: as in Forth, they take values from the data stack and leave one."""

from collections.abc import Sequence

from isakit.isa import Calling, Cpu, constant
from isakit.machines.avm.state import DSP, DST, RSP, SRC, push_return, replace, tos


def push_all(cpu: Cpu, arguments: Sequence[int]) -> None:
    replace(cpu, 0, *arguments)


CALLING = Calling(
    link=lambda cpu, address: push_return(cpu, constant(address, 64)),
    arguments=push_all,
    result=tos,
    bits=64,
    general=[DST, SRC],
    stack_pointers={"rsp": RSP},
    operand_depth=DSP,
    return_address=lambda cpu: cpu.code_size,  # ROM holds the program and nothing else.
)
