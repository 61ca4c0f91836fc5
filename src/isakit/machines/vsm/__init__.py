"""VSM, the Very Simple Machine: one accumulator and sixteen instructions."""

from isakit.isa import InstructionSet, Machine
from isakit.machines.vsm.devices import dump, split_image
from isakit.machines.vsm.edition_2014 import older
from isakit.machines.vsm.instructions import cycle, manual, original
from isakit.machines.vsm.state import (
    ACCUMULATOR,
    BYTES,
    CELLS,
    COUNTER,
    FETCHED,
    INSTRUCTION,
    OPCODE,
    OPERAND,
)


def describe(dialect: str, instructions: InstructionSet) -> Machine:
    return Machine(
        "vsm",
        dialect=dialect,
        title="Very Simple Machine",
        instructions=instructions,
        registers=[ACCUMULATOR, COUNTER, INSTRUCTION, OPCODE, OPERAND, FETCHED],
        pc=COUNTER,
        memory=CELLS if dialect == "original" else BYTES,
        cycle=cycle,
        split_image=split_image,
        final_report=dump,
        extensions=[".vsa", ".vsml", ".hex"],
        toolchain="isakit.machines.vsm.toolchain:TOOLCHAIN",
    )


MANUAL = describe("manual", manual)
ORIGINAL = describe("original", original)
OLDER = describe("2014", older)
