"""VAM, the VSL Abstract Machine: sixteen 32-bit registers over big-endian bytes."""

from collections.abc import Callable

from isakit.isa import Cpu, InstructionSet, Machine, Register, View
from isakit.machines.vam.devices import REPORTS
from isakit.machines.vam.extended import N, extended
from isakit.machines.vam.instructions import manual, original
from isakit.machines.vam.state import CLK, FLAGGED, MEMORY, PC, R, Z


def describe(
    dialect: str,
    instructions: InstructionSet,
    *more: Register | View,
    cycle: Callable[[Cpu], None] = Cpu.execute,
) -> Machine:
    return Machine(
        "vam",
        dialect=dialect,
        title="VSL Abstract Machine",
        instructions=instructions,
        registers=[*R, PC, Z, *more, CLK, FLAGGED],
        pc=PC,
        ticks=CLK,
        memory=MEMORY,
        cycle=cycle,
        reports=REPORTS,
        extensions=[".vas", ".vam"],
        toolchain="isakit.machines.vam.toolchain:TOOLCHAIN",
        calling="isakit.machines.vam.calling:CALLING",
    )


MANUAL = describe("manual", manual)
ORIGINAL = describe("original", original)
EXTENDED = describe("extended", extended, N)
DIALECTS = MANUAL, ORIGINAL, EXTENDED
