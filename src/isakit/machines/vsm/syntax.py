"""VSM's mnemonic form, `.vsa`: the generic syntax, with variables and with input for after the EOC."""

from collections.abc import Iterable, Mapping

from isakit.assembler import Assembly, Mistake, Span
from isakit.assembler.generic import Directive, GenericSyntax, Item
from isakit.assembler.spellings import Argument, Form
from isakit.assembler.tokens import Expression, Tokens, is_name
from isakit.isa import Address, Instruction
from isakit.machines.vsm.images import EOC, too_large
from isakit.machines.vsm.operands import LAST_ORIGINAL_ADDRESS
from isakit.machines.vsm.state import DATA_START, LONGEST_PROGRAM

WORD_BYTES = 2
_WRITERS = ("STORE", "READ")


def is_jump(instruction: Instruction) -> bool:
    return any(isinstance(kind, Address) for kind in instruction.operands.values())


class VsmSyntax(GenericSyntax):
    labels_need_colon = True

    def __init__(self, assembly: Assembly, comments: Iterable[str]) -> None:
        super().__init__(assembly, comments)
        self._next_variable = DATA_START
        self._written: list[Span] = []
        self._input: list[list[Item]] = []
        self._instructions: list[tuple[int, Span]] = []
        self._has_eoc = False

    def directives(self) -> Mapping[str, Directive]:
        return {
            "VAR": self._variables,
            "DW": self.data,
            "INPUT": lambda tokens, first: self._input.append(self.data_items(tokens, first)),
        }

    def read(self) -> None:
        super().read()
        # A name that is only ever read is left undefined: it is more likely a slip than a variable.
        for name in self._written:
            if name.text not in self.symbols:
                self._allocate(name, words=1)
        self.layout.resolve(self.assembly.report)
        self._end_code()
        for items in self._input:
            self.place_data(items)

    def instruction(self, form: Form, arguments: tuple[Argument, ...], at: Span) -> None:
        if form.instruction.mnemonic in _WRITERS and (place := arguments[0].expression):
            self._written += place.names if len(place.terms) == 1 else []
        if len(self._instructions) == self.layout.address == LONGEST_PROGRAM and not self._has_eoc:
            raise too_large(at)
        self._has_eoc |= form.instruction.mnemonic == "EOC"
        self._instructions.append((self.layout.address, at))
        super().instruction(form, arguments, at)

    def operand_value(self, instruction: Instruction, expression: Expression) -> tuple[int, bool]:
        # A jump counts bytes even where a label counts whole words.
        scale = WORD_BYTES // self.machine.word_cells if is_jump(instruction) else 1
        return expression.evaluate(self.symbols, label_scale=scale)

    def _variables(self, tokens: Tokens, first: int) -> None:
        """`VAR a, b, table[10]`"""
        index: int | None = first
        while index is not None:
            if not is_name(tokens.texts[index]):
                raise Mistake(tokens.span(index), tokens.unexpected(index, "a variable's name"))
            words, after = 1, index + 1
            if tokens.texts[after] == "[":
                size, after = tokens.require_expression(after + 1)
                words, after = self.evaluate_now(size)[0], tokens.require(after, "]")
                if words < 1:
                    raise Mistake(size.at, "an array has at least one word")
            self._allocate(tokens.span(index), words)
            index = tokens.after_item(after)

    def _allocate(self, name: Span, words: int) -> None:
        """Variables are two addresses apart in both dialects, so a source gives the same words in both."""
        last = self._next_variable + (words - 1) * WORD_BYTES
        highest = LAST_ORIGINAL_ADDRESS if self.machine.dialect == "original" else 2 * DATA_START - WORD_BYTES
        if last > highest:
            raise Mistake(
                name, f"`{name.text}` would reach address {last:,}, but data ends at {highest:,}", fatal=True
            )
        self.symbols.define(name.text, self._next_variable, name)
        self._next_variable = last + WORD_BYTES

    def _end_code(self) -> None:
        words, _ = self.layout.image()
        if self.assembly.report.errors:
            return  # A word that could not be encoded is zero, and would pass for an EOC.
        if EOC in words:
            end = words.index(EOC)
            if lost := next((at for address, at in self._instructions if address > end), None):
                self.assembly.report.warn(
                    lost, "this comes after a zero word (EOC), so it is input, not code"
                )
        elif first := next((item for items in self._input for item in items), None):
            self.assembly.emit([EOC], first.at)
