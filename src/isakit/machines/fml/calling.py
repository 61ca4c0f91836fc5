"""How FML's routines are called: like its operations, they take values from the stack and leave one."""

from collections.abc import Sequence

from isakit.isa import Calling, Cpu, Value
from isakit.machines.fml.state import CALLS, STACK, X, Y


def push_all(cpu: Cpu, arguments: Sequence[int]) -> None:
    for argument in arguments:
        cpu.push(STACK, argument)


def top(cpu: Cpu) -> Value:
    return cpu.load(cpu[STACK.depth] - 1, memory=STACK)


CALLING = Calling(
    link=CALLS,
    arguments=push_all,
    result=top,
    bits=32,
    general=[X, Y],
    stack_pointers={"calls": CALLS.depth},
    operand_depth=STACK.depth,
)
