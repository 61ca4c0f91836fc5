"""VSM's mnemonic form, `.vsa`: the generic syntax, with variables and with input for after the EOC."""

from collections.abc import Sequence

from isakit.assembler import Assembly, Mistake, Span, did_you_mean
from isakit.assembler.data import Item, Text, items_in, place_items
from isakit.assembler.expressions import Expression, Operation, Value
from isakit.assembler.generic import Reader
from isakit.assembler.spellings import Match
from isakit.assembler.syntax import Syntax
from isakit.assembler.tokens import Tokens, is_name
from isakit.isa import Address, Instruction
from isakit.machines.vsm.images import EOC, too_large
from isakit.machines.vsm.operands import LAST_ORIGINAL_ADDRESS
from isakit.machines.vsm.state import DATA_START, LONGEST_PROGRAM

WORD_BYTES = 2
_WRITERS = ("STORE", "READ")


def is_jump(instruction: Instruction) -> bool:
    return any(isinstance(kind, Address) for kind in instruction.operands.values())


def _is_term(step: object) -> bool:
    return not isinstance(step, Operation)


class VsmSyntax(Reader):
    sees_repeats = True

    def __init__(self, assembly: Assembly, comments: Sequence[str]) -> None:
        directives = {"DW": VsmSyntax._words, "VAR": VsmSyntax._variables, "INPUT": VsmSyntax._input_items}
        super().__init__(assembly, Syntax(comments=comments, labels="colon"), directives)
        self._next_variable = DATA_START
        self._written: list[Span] = []
        self._variables_words: dict[str, int] = {}
        self._mentioned: set[str] = set()  # in any way but as the place that an instruction writes to
        self._places: set[Expression] = set()  # the operands that are words of memory
        self._reads: dict[int, Span] = {}  # by address: an operand that reads it
        self._writes: dict[int, Span] = {}
        self._data: dict[int, Span] = {}  # what `DW` placed, by the index of its word
        self._input: list[list[Item]] = []
        self._instructions: list[tuple[int, Span]] = []
        self._has_eoc = self._reads_input = False

    def _input_items(self, tokens: Tokens, first: int) -> None:
        self._input.append(items_in(self, tokens, first))

    def read(self) -> None:
        super().read()
        # A name that is only ever read is left undefined: it is more likely a slip than a variable.
        for name in self._written:
            if name.text not in self.symbols:
                self._allocate(name, words=1)
        self.layout.resolve(self.assembly.report)
        if self.assembly.report.errors:
            return  # A word that could not be encoded is zero, and would pass for an EOC.
        self._end_code()
        for items in self._input:
            place_items(self, items)
        self._warn_of_unread_variables()

    def instruction(self, matches: list[Match], at: Span) -> None:
        form, arguments = matches[0]
        is_writer = form.instruction.mnemonic in _WRITERS
        for _, _, mode, place in arguments:
            if place and mode and mode.is_place:
                self._places.add(place)
            if place and is_writer and place.names and not any(map(_is_term, place.steps[1:])):
                self._written += place.names
        self._reads_input |= form.instruction.mnemonic == "READ"
        if len(self._instructions) == self.layout.address == LONGEST_PROGRAM and not self._has_eoc:
            raise too_large(at)
        self._has_eoc |= form.instruction.mnemonic == "EOC"
        self._instructions.append((self.layout.address, at))
        super().instruction(matches[:1], at)

    def operand_value(self, instruction: Instruction, expression: Expression) -> Value:
        if expression not in self._places:
            return expression.evaluate(self._target if is_jump(instruction) else self.value_of)
        is_written = instruction.mnemonic in _WRITERS
        value = expression.evaluate(self._unmentioned_value_of if is_written else self.value_of)
        (self._writes if is_written else self._reads).setdefault(value[0], expression.at)
        return value

    def value_of(self, name: Span) -> Value:
        self._mentioned.add(name.text)
        return self._unmentioned_value_of(name)

    def _unmentioned_value_of(self, name: Span) -> Value:
        symbol = self.symbols.find(name.text, name, definition="`{0}:`, and a variable as `VAR {0}`")
        return symbol.value, symbol.is_label

    def _target(self, name: Span) -> Value:
        """A jump counts bytes even where a label counts whole words."""
        value, is_label = self.value_of(name)
        return value * WORD_BYTES // self.machine.word_cells if is_label else value, is_label

    def _words(self, tokens: Tokens, first: int) -> None:
        items, index = items_in(self, tokens, first), self.layout.address
        place_items(self, items)
        for item in items:
            for _ in item.characters if isinstance(item, Text) else [item]:
                self._data[index], index = item.at, index + 1

    def _variables(self, tokens: Tokens, first: int) -> None:
        """`VAR a, b, table[10]`"""
        index: int | None = first
        while index is not None:
            if not is_name(tokens.texts[index]):
                raise Mistake(tokens.span(index), tokens.unexpected(index, "a variable's name"))
            words, after = 1, index + 1
            if tokens.texts[after] == "[":
                size, after = self.parser.require(tokens, after + 1)
                words, after = self.evaluate_now(size)[0], tokens.require(after, "]")
                if words < 1:
                    raise Mistake(size.at, "an array has at least one word")
            if tokens.texts[after] == "=":
                name = tokens.texts[index]
                raise Mistake(
                    tokens.span(after), f"`VAR` gives no value; `LOAD` one, and then `STORE {name}`"
                )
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
        self._variables_words[name.text] = words
        self._next_variable = last + WORD_BYTES

    def _end_code(self) -> None:
        words, _ = self.layout.image()
        if EOC not in words:
            if first := next((item for items in self._input for item in items), None):
                self.assembly.emit([EOC], first.at)
            return
        end, report = words.index(EOC), self.assembly.report
        if lost := next((at for address, at in self._instructions if address > end), None):
            report.warn(
                lost, "this comes after a zero word (EOC), so it is input, not code", name="after-eoc"
            )
        self._check_data_after(end, words, is_warned=bool(lost))

    def _check_data_after(self, end: int, words: Sequence[int], is_warned: bool) -> None:
        """`end` is the index of the first zero word."""
        zero, report = self._data.get(end), self.assembly.report
        for index, at in self._data.items():
            address = index * self.machine.word_cells
            if index > end and words[index] and address in self._reads:
                message = (
                    "this word is never loaded, because a zero word (EOC) before it ends the program; "
                    "put it before that word, or make a word that starts at 0 with `VAR`"
                )
                if address not in self._writes:
                    report.add(Mistake(at, message, see=zero and (zero, "this is the zero word")))
                    return
                report.warn(at, message, name="after-eoc")  # It may be written before it is read.
        if zero and not is_warned and end + 1 < len(words) and self._reads_input:
            cause = (
                "a zero word is an EOC, so the words after it are not loaded, and READ takes them as input"
            )
            report.warn(zero, f"{cause}; make a word that starts at 0 with `VAR`", name="after-eoc")

    def _warn_of_unread_variables(self) -> None:
        for symbol in self.symbols:
            words = self._variables_words.get(symbol.name, 0)
            addresses = range(symbol.value, symbol.value + words * WORD_BYTES)
            write = next(filter(None, map(self._writes.get, addresses)), None)
            if write and symbol.name not in self._mentioned and self._reads.keys().isdisjoint(addresses):
                guess = did_you_mean(symbol.name, self._mentioned) if symbol.at in self._written else ""
                message = f"the variable `{symbol.name}` is given a value, but is never read{guess}"
                self.assembly.report.warn(write, message, name="unread-variable")
