"""Labels and constants that lose to a register of the same name, in the generic syntax."""

import re
from collections.abc import Mapping
from functools import cache

from isakit.assembler.assembly import Assembly
from isakit.assembler.spellings import Form, reserved_words
from isakit.assembler.symbols import warn_of_register_name
from isakit.assembler.tokens import Tokens
from isakit.isa import Choice, Machine, Register


def warn_of_register_names(
    assembly: Assembly, forms: Mapping[str, list[Form]], pattern: re.Pattern[str]
) -> None:
    """Only where an operand is spelt exactly as the name: a label `b` is no trouble beside a register `B`."""
    machine = assembly.machine
    registers = {register.name.lower() for register in machine.registers} | operand_registers(machine)
    suspects = {symbol.name: symbol.at for symbol in assembly.symbols if symbol.name.lower() in registers}
    for line in assembly.source.lines() if suspects and not assembly.report.errors else ():
        if any(name in line.text for name in suspects):
            tokens = Tokens(line, pattern)
            reserved: set[str] = set()
            for index, text in enumerate(tokens.texts):
                if text in suspects and text.lower() in reserved:
                    warn_of_register_name(assembly.report, suspects.pop(text), tokens.span(index))
                elif not reserved and text.lower() in forms and tokens.texts[index + 1] != ":":
                    reserved = reserved_words(forms[text.lower()])


@cache
def operand_registers(machine: Machine) -> set[str]:
    """The names, in lower case, of the registers that a source can write as operands."""
    names: set[str] = set()
    for kind in {kind for each in machine.instructions for kind in each.operands.values()}:
        if isinstance(kind, Choice) and any(isinstance(thing, Register) for thing in kind.things):
            names.update(kind.codes)
    return set(map(str.lower, names))
