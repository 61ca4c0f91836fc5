"""A machine's instructions and addressing modes as rows of a table, straight from its description."""

from isakit.assembler.spellings import readable
from isakit.isa import Machine
from isakit.isa.modes import ModeOperand

Row = tuple[str, str, str]  # how it is written, its encoding, and its meaning


def instruction_rows(machine: Machine) -> list[Row]:
    instructions = sorted(machine.instructions, key=lambda instruction: instruction.pattern.digits)
    rows = [
        (readable(each.spelling, each.operands), each.pattern.text, each.summary) for each in instructions
    ]
    return rows + [
        (readable(each.spelling, each.operands), "pseudo", each.summary)
        for each in machine.instructions.pseudos
        if each.summary
    ]


def mode_rows(machine: Machine) -> list[Row]:
    kinds = [kind for instruction in machine.instructions for kind in instruction.operands.values()]
    tables = dict.fromkeys(kind.modes for kind in kinds if isinstance(kind, ModeOperand))
    rows = [
        (mode.spelling.format(n="n"), mode.pattern.text, " ".join((mode.meaning.__doc__ or "").split()))
        for modes in tables
        for mode in modes
    ]
    return list(dict.fromkeys(rows))
