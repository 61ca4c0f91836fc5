"""From a statement that matched a spelling to its words."""

import re
from collections.abc import Callable

from isakit.assembler.expressions import Expression, Value
from isakit.assembler.layout import fit, within
from isakit.assembler.report import Mistake
from isakit.assembler.spellings import Argument, Form
from isakit.diagnostics import Span
from isakit.isa import Instruction, Machine, Number, Operand, Relative
from isakit.isa.modes import ModeOperand


def length_of(form: Form, arguments: tuple[Argument, ...]) -> int:
    assert isinstance(form.instruction, Instruction)
    return form.instruction.length + sum(argument.mode.takes_word for argument in arguments if argument.mode)


def encode(
    machine: Machine,
    form: Form,
    arguments: tuple[Argument, ...],
    address: int,
    evaluate: Callable[[Instruction, Expression], Value],
    at: Span,
) -> list[int]:
    instruction, fields, extra = form.instruction, dict(form.implied), {}
    assert isinstance(instruction, Instruction)
    for letter, choice, mode, expression in arguments:
        size = instruction.pattern.fields[letter].size
        if expression is None:
            fields[letter] = mode.pattern.insert({}) if mode else choice or 0
            if fields[letter] >= size:
                raise Mistake(at, f"`{instruction.mnemonic}` has no encoding for this operand")
            continue
        if _looks_indirect(expression.at) and _has_indirect_operands(machine):
            cause = f"`{instruction.mnemonic}` has no form with this operand in brackets"
            raise Mistake(expression.at, f"{cause}; if you mean the number itself, leave them out")
        value, is_address = evaluate(instruction, expression)
        kind = instruction.operands[letter]
        if mode is None:
            distance = kind.distance(value, address) if is_address and isinstance(kind, Relative) else value
            if distance is None or distance % instruction.pattern.fields[letter].step:
                unit = instruction.pattern.fields[letter].step * (
                    kind.scale if isinstance(kind, Relative) else 1
                )
                raise Mistake(
                    expression.at,
                    f"this operand goes in steps of {unit}, and `{expression.at.text}` lies between two",
                )
            fields[letter] = _field(distance, size, kind, expression.at)
        elif mode.takes_word:
            fields[letter] = mode.pattern.insert({})
            extra[letter] = fit(value, machine.word_bits, expression.at)
        else:
            number = within(value, 0, mode.pattern.fields["n"].size - 1, expression.at)
            fields[letter] = mode.pattern.insert({"n": number})
    return machine.instructions.encode(instruction, fields, extra)


def _field(value: int, size: int, kind: Operand, at: Span) -> int:
    if isinstance(kind, Number) and size == 1 << kind.bits:
        return fit(value, kind.bits, at)  # The field is as wide as the value, so either sign means the same.
    lowest = -(size // 2) if isinstance(kind, Number) and kind.signed else 0
    if type(kind) is Number and value >= lowest + size and lowest <= value - (1 << kind.bits) < 0:
        value -= 1 << kind.bits  # A negative number, written as the unsigned one with its bits.
    return within(value, lowest, lowest + size - 1, at) % size


def _looks_indirect(at: Span) -> bool:
    """Whether one pair of brackets holds a whole operand, as in `LDA (10),Y` but not in `LDA #(10)`."""
    line, start, end = at
    if line.text[start] != "(" or line.text[start - 1] not in " \t," or line.text[end : end + 1] == "(":
        return False
    depth = 0
    for character in at.text[:-1]:
        depth += (character == "(") - (character == ")")
        if not depth:
            return False
    return True


def _has_indirect_operands(machine: Machine) -> bool:
    """Whether brackets around a whole operand mean something on this machine."""
    kinds = {kind for each in machine.instructions for kind in each.operands.values()}
    spellings = [mode.spelling for kind in kinds if isinstance(kind, ModeOperand) for mode in kind.modes]
    spellings += (each.spelling for each in machine.instructions)
    return any(re.search(r"(?<![\w}])\(", spelling) for spelling in spellings)
