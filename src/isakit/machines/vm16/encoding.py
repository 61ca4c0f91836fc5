"""From an instruction's fields to its words."""

import re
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
from isakit.machines.vm16.names import REGISTER_NAMES, Names
from isakit.machines.vm16.statements import Statement
from isakit.machines.vm16.values import Values

Words = tuple[int, Callable[[], list[int]]]  # how many, and how to get them once every name is known


class NeedsOriginal(Mistake):
    """Something that only vm16:original can assemble, and that so proves that dialect."""

    def __init__(self, at: Span, feature: str) -> None:
        super().__init__(at, f"{feature} needs vm16:original, and this is vm16:manual")
        self.feature = feature


class Operand(NamedTuple):
    """`n` is the text of the mode's number, to be read in `scope`. A relative one keeps its sign."""

    mode: Mode
    n: Span
    scope: str
    is_bracketed: bool = False


class Encoder:
    def __init__(
        self, machine: Machine, names: Names, values: Values, own_labels: set[tuple[str, str]]
    ) -> None:
        self.instructions = {each.mnemonic: each for each in machine.instructions}
        self.registers_used: dict[tuple[str, str], Span] = {}  # by their spelling and their scope
        # The statements with no number or name, by scope and text.
        self._plain: dict[tuple[str, str], Words] = {}
        self._machine, self._names, self._values, self._own_labels = machine, names, values, own_labels
        self._is_manual = machine.dialect == "manual"
        self._modes = {mode.spelling: mode for mode in written_modes(machine.dialect)}
        self._fixed = {spelling: mode for spelling, mode in self._modes.items() if not mode.takes_word}

    def encode(self, statement: Statement, address: int) -> Words:
        first, last = statement.fields[0], statement.fields[-1]
        if known := self._plain.get(key := (statement.scope, first.line.text[first.start : last.end])):
            return known
        instruction, written = self.instructions[statement.keyword], statement.fields[1:]
        if instruction.mnemonic == "brk" and not written:
            return 1, lambda: self._machine.instructions.encode(instruction, {"k": 0})
        if len(written) != len(instruction.operands):
            written = statement.operands(1)
            if len(written) != len(instruction.operands):
                raise _miscount(instruction, statement.fields[0], written)
        if "k" in instruction.operands:
            return 1, lambda: self._numbered(instruction, written[0], statement.scope)
        operands = {
            letter: self._operand(instruction, letter, at, statement.scope)
            for letter, at in zip(instruction.operands, written, strict=True)
        }
        modes = [operand.mode for operand in operands.values()]
        if self._is_manual and (feature := only_in_original(instruction, modes)):
            raise NeedsOriginal(statement.at, feature)
        extra = sum(mode.takes_word for mode in modes)
        if extra or [operand.n for operand in operands.values()] != written:
            return 1 + extra, lambda: self._words(instruction, operands, address)
        self._plain[key] = 1, self._words(instruction, operands, address).copy
        return self._plain[key]

    def _numbered(self, instruction: Instruction, at: Span, scope: str) -> list[int]:
        """`sys` and `brk` hold their number themselves. A leading 0 does not make it octal."""
        if not at.text.startswith("#"):
            raise Mistake(at, f"`{instruction.mnemonic}` takes a number after `#`, as in `#{at.text}`")
        n = at._replace(start=at.start + 1)
        value = digits_value(n.text, 10, n) if n.text.isdigit() else self._values.value(n, scope)
        highest = instruction.pattern.fields["k"].size - 1
        return self._machine.instructions.encode(instruction, {"k": within(value, 0, highest, n)})

    def _operand(self, instruction: Instruction, letter: str, at: Span, scope: str) -> Operand:
        operand = self._parse(at, scope)
        if self._is_manual and operand.mode is DIRECT and (constant := self._names.constant(at.text, scope)):
            operand = self._parse(constant.value, constant.scope)  # It may stand for a whole operand.
        # A target needs no `#`. Only in brackets is it the word at that address.
        if operand.mode is DIRECT and letter == target_letter(instruction) and not operand.is_bracketed:
            operand = operand._replace(mode=IMMEDIATE)
        if self._is_manual and operand.mode is IMMEDIATE:
            constant = self._names.constant(operand.n.text, operand.scope)
            digits = (constant.value if constant else operand.n).text.removeprefix("$")
            operand = operand._replace(mode=self._fixed.get(f"#{digits}", IMMEDIATE))
        if isinstance(instruction.operands[letter], AsPlace) and not operand.mode.is_place:
            cause = f"`{instruction.mnemonic}` writes here, and `{at.text}` is no register or cell"
            raise Mistake(at, f"{cause}; the place comes first, as in `{_example(instruction)}`")
        return operand

    def _parse(self, at: Span, scope: str) -> Operand:
        text = at.text
        fixed = self._fixed.get(text.upper() if text[0] != "[" else "".join(text.upper().split()))
        if fixed and not self._hides_register(text, scope):
            self.registers_used.setdefault((text.strip("[]+"), scope), at)
            return Operand(fixed, at, scope)
        if text[0] == "#":
            return Operand(IMMEDIATE, Span(at.line, at.start + 1, at.end), scope)
        if text[0] in "+-":
            return Operand(self._modes["+{n}"], at, scope)
        if text[0] == "[":
            return self._in_brackets(at, scope)
        if text[:2].upper() == "SP" and text[2:].lstrip()[:1] in ("+", "-"):
            return Operand(self._modes["SP+{n}"], _offset(at._replace(start=at.start + 2)), scope)
        return Operand(DIRECT, at, scope)

    def _in_brackets(self, at: Span, scope: str) -> Operand:
        inside = Span(at.line, at.start + 1, at.end - 1)
        register = re.match(r"\s*([\w@.]*)\s*", inside.text)
        assert register
        name, rest = register[1].upper(), inside._replace(start=inside.start + register.end())
        if at.text.endswith("]"):
            if name not in REGISTER_NAMES:
                return Operand(DIRECT, inside, scope, is_bracketed=True)
            if rest.text[:1] in ("+", "-") and (mode := self._modes.get(f"[{name}+{{n}}]")):
                return Operand(mode, _offset(rest), scope)
        forms = ", ".join(f"`{spelling.format(n='n')}`" for spelling in self._modes if spelling[0] == "[")
        raise Mistake(at, f"`{at.text}` is not an operand; with a register in brackets there are {forms}")

    def _hides_register(self, name: str, scope: str) -> bool:
        """In `manual`, `sp` is a register only where the file gives nothing that name."""
        if not self._is_manual or name.isupper() or not name.isalpha():
            return False
        return (scope, name) in self._own_labels or self._names.constant(name, scope) is not None

    def _words(self, instruction: Instruction, operands: dict[str, Operand], address: int) -> list[int]:
        extra: dict[str, int] = {}
        for letter, (mode, n, scope, _) in operands.items():
            if not mode.takes_word:
                continue
            if is_relative(mode):
                base = relative_base(mode, address + len(extra) + 2)
                extra[letter] = self._values.distance(n, scope, base) & 0xFFFF
            else:
                extra[letter] = self._values.word(n, scope)
        fields = {letter: code_of(operand.mode) for letter, operand in operands.items()}
        return self._machine.instructions.encode(instruction, fields, extra)


def _offset(at: Span) -> Span:
    """What follows a register, without its `+`."""
    text = at.text.lstrip()
    return at._replace(start=at.end - len(text.removeprefix("+")))


def _example(instruction: Instruction) -> str:
    examples = {"p": "A", "q": "B", "u": "A", "v": "#5", "k": "#0"}
    operands = (
        "loop" if letter == target_letter(instruction) else examples[letter]
        for letter in instruction.operands
    )
    return f"{instruction.mnemonic} {', '.join(operands)}".rstrip()


def _miscount(instruction: Instruction, mnemonic: Span, written: list[Span]) -> Mistake:
    wanted = len(instruction.operands)
    if lone := next((at for at in written[:wanted] if at.text == "#"), None):
        return Mistake(lone, "a number, a name or a character follows `#` at once, as in `#5` or `#'a'`")
    takes = f"`{instruction.mnemonic}` takes {('no operands', 'one operand', 'two operands')[wanted]}"
    if not written[wanted:]:
        return Mistake(mnemonic, f"{takes}, as in `{_example(instruction)}`")
    if wanted and written[wanted].text[0] in "+-":
        return Mistake(
            written[wanted], f"{takes}; in a sum, put a space on both sides of the sign or on neither"
        )
    return Mistake(written[wanted], takes + f", as in `{_example(instruction)}`" * bool(wanted))
