"""From an instruction's fields to its words."""

from collections.abc import Callable
from typing import NamedTuple

from isakit.assembler import Mistake, Span
from isakit.assembler.layout import within
from isakit.assembler.literals import digits_value
from isakit.isa import AsPlace, Instruction, Machine, Mode
from isakit.machines.vm16.dialects import (
    DIRECT,
    IMMEDIATE,
    code_of,
    is_relative,
    only_in_original,
    relative_base,
    target_letter,
    written_modes,
)
from isakit.machines.vm16.names import Names, is_name
from isakit.machines.vm16.statements import Statement

Words = tuple[int, Callable[[], list[int]]]  # how many, and how to get them once every name is known


class NeedsOriginal(Mistake):
    """Something that only vm16:original can assemble, and that so proves that dialect."""

    def __init__(self, at: Span, feature: str) -> None:
        super().__init__(at, f"{feature} needs vm16:original, and this is vm16:manual")
        self.feature = feature


class Operand(NamedTuple):
    """`n` is the text of the mode's number, to be read in `scope`."""

    mode: Mode
    n: Span
    scope: str
    is_backward: bool = False


class Encoder:
    def __init__(self, machine: Machine, names: Names, own_labels: set[tuple[str, str]]) -> None:
        self.instructions = {each.mnemonic: each for each in machine.instructions}
        self._machine, self._names, self._own_labels = machine, names, own_labels
        self._is_manual = machine.dialect == "manual"
        modes = written_modes(machine.dialect)
        self._fixed = {mode.spelling: mode for mode in modes if not mode.takes_word}
        shapes = [(mode.spelling.split("{n}"), mode) for mode in modes if mode.takes_word]
        self._shapes = sorted(shapes, key=lambda shape: -len(shape[1].spelling))

    def encode(self, statement: Statement, address: int) -> Words:
        instruction, written = self.instructions[statement.keyword], statement.fields[1:]
        wanted = len(instruction.operands)
        if len(written) != wanted:
            culprit = written[wanted] if written[wanted:] else statement.fields[0]
            takes = ("no operands", "one operand", "two operands")[wanted]
            raise Mistake(culprit, f"`{instruction.mnemonic}` takes {takes}")
        if "k" in instruction.operands:
            return 1, lambda: self._numbered(instruction, written[0], statement.scope)
        operands = {
            letter: self._operand(instruction, letter, at, statement.scope)
            for letter, at in zip(instruction.operands, written, strict=True)
        }
        modes = [operand.mode for operand in operands.values()]
        if self._is_manual and (feature := only_in_original(instruction, modes)):
            raise NeedsOriginal(statement.at, feature)
        return 1 + sum(mode.takes_word for mode in modes), lambda: self._words(instruction, operands, address)

    def _numbered(self, instruction: Instruction, at: Span, scope: str) -> list[int]:
        """`sys` and `brk` hold their number themselves. A leading 0 does not make it octal."""
        if not at.text.startswith("#"):
            raise Mistake(at, f"`{instruction.mnemonic}` takes a number after `#`, as in `#{at.text}`")
        n = at._replace(start=at.start + 1)
        value = digits_value(n.text, 10, n) if n.text.isdigit() else self._names.value(n, scope)
        highest = instruction.pattern.fields["k"].size - 1
        return self._machine.instructions.encode(instruction, {"k": within(value, 0, highest, n)})

    def _operand(self, instruction: Instruction, letter: str, at: Span, scope: str) -> Operand:
        operand = self._parse(at, scope)
        if self._is_manual and operand.mode is DIRECT and (constant := self._names.constant(at.text, scope)):
            operand = self._parse(constant.value, constant.scope)  # It may stand for a whole operand.
        if operand.mode is DIRECT and letter == target_letter(instruction):
            operand = operand._replace(mode=IMMEDIATE)
        if self._is_manual and operand.mode is IMMEDIATE:
            constant = self._names.constant(operand.n.text, operand.scope)
            digits = (constant.value if constant else operand.n).text.removeprefix("$")
            operand = operand._replace(mode=self._fixed.get(f"#{digits}", IMMEDIATE))
        if isinstance(instruction.operands[letter], AsPlace) and not operand.mode.is_place:
            raise Mistake(at, f"`{instruction.mnemonic}` writes here, and `{at.text}` is no register or cell")
        return operand

    def _parse(self, at: Span, scope: str) -> Operand:
        text = at.text.upper()
        if text in self._fixed and not self._hides_register(at.text, scope):
            return Operand(self._fixed[text], at, scope)
        is_backward = text.startswith("-")
        if is_backward:
            text = f"+{text[1:]}"
        (before, after), mode = next(
            (ends, mode) for ends, mode in self._shapes if text.startswith(ends[0]) and text.endswith(ends[1])
        )
        n = Span(at.line, at.start + len(before), at.end - len(after))
        if mode is DIRECT and not is_name(n.text) and text[0] not in "$0123456789":
            known = [mode.spelling.format(n="n") for mode in written_modes(self._machine.dialect)]
            raise Mistake(at, f"`{at.text}` is not an operand", known=known)
        return Operand(mode, n, scope, is_backward)

    def _hides_register(self, name: str, scope: str) -> bool:
        """In `manual`, `sp` is a register only where the file gives nothing that name."""
        if not self._is_manual or name.isupper() or not name.isalpha():
            return False
        return (scope, name) in self._own_labels or self._names.constant(name, scope) is not None

    def _words(self, instruction: Instruction, operands: dict[str, Operand], address: int) -> list[int]:
        extra: dict[str, int] = {}
        for letter, (mode, n, scope, is_backward) in operands.items():
            if not mode.takes_word:
                continue
            value = self._names.word(n, scope)
            if is_relative(mode) and is_name(n.text):
                value -= relative_base(mode, address + len(extra) + 2)
            elif is_backward:
                value = -value
            extra[letter] = value & 0xFFFF
        fields = {letter: code_of(operand.mode) for letter, operand in operands.items()}
        return self._machine.instructions.encode(instruction, fields, extra)
