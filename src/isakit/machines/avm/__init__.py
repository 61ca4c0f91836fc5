"""AVM, Another Virtual Machine: a 64-bit stack machine with its program in ROM."""

from isakit.isa import Machine
from isakit.machines.avm.fetching import SLOTS, cycle, locate
from isakit.machines.avm.instructions import isa
from isakit.machines.avm.state import DS, DSP, DST, FLG, IP, IS, RAM, ROM, RS, RSP, SRC


def describe(dialect: str) -> Machine:
    return Machine(
        "avm",
        dialect=dialect,
        title="Another Virtual Machine",
        instructions=isa,
        registers=[IP, IS, DSP, RSP, DST, SRC, FLG, DS, RS[dialect]],
        pc=IP,
        memory=RAM[dialect],
        code=ROM,
        cycle=cycle,
        context=[IS, DSP],
        slots=SLOTS,
        locate=locate,
        extensions=[".avm", ".rom"],
        toolchain="isakit.machines.avm.toolchain:TOOLCHAIN",
        calling="isakit.machines.avm.calling:CALLING",
    )


MANUAL = describe("manual")
ORIGINAL = describe("original")
