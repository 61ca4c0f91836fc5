"""FML: two registers, a stack, and a screen and keyboard in sixteen million cells of memory."""

from isakit.isa import InstructionSet, Machine
from isakit.machines.fml.devices import DISPLAY, preset, timer
from isakit.machines.fml.instructions import manual, original
from isakit.machines.fml.state import CALLS, MEMORY, PC, SHORTEST_INTERVAL, STACK, TIMER_DUE, X, Y


def describe(dialect: str, instructions: InstructionSet) -> Machine:
    return Machine(
        "fml",
        dialect=dialect,
        title="FML",
        instructions=instructions,
        registers=[X, Y, PC, STACK, CALLS, TIMER_DUE, SHORTEST_INTERVAL],
        pc=PC,
        memory=MEMORY,
        display=DISPLAY,
        preset=preset,
        timer=timer,
        extensions=[".asm", ".fml"],
        toolchain="isakit.machines.fml.toolchain:TOOLCHAIN",
        calling="isakit.machines.fml.calling:CALLING",
    )


MANUAL = describe("manual", manual)
ORIGINAL = describe("original", original)
