"""VM16: eight 16-bit registers, and two operands in any of twenty-two modes."""

from isakit.isa import Machine
from isakit.machines.vm16.instructions import isa
from isakit.machines.vm16.state import MEMORY, PC, PORTS, REGISTERS


def describe(dialect: str) -> Machine:
    return Machine(
        "vm16",
        dialect=dialect,
        title="VM16",
        instructions=isa,
        registers=REGISTERS,
        pc=PC,
        memory=MEMORY[dialect],
        devices=[PORTS],
        attachable=["in", "out", "sys"],
        extensions=[".asm", ".h16", ".com"],
        toolchain="isakit.machines.vm16.toolchain:TOOLCHAIN",
        calling="isakit.machines.vm16.calling:CALLING",
    )


MANUAL = describe("manual")
ORIGINAL = describe("original")
