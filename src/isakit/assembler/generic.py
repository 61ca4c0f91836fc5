"""An assembly language for any described machine: a statement a line, with labels, data and an origin."""

from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple

from isakit.assembler.assembly import Assembly
from isakit.assembler.layout import fit, within
from isakit.assembler.literals import string_value
from isakit.assembler.report import Mistake
from isakit.assembler.spellings import Argument, Form, Matcher, forms_of, pieces
from isakit.assembler.tokens import END, Expression, Tokens, is_name, token_pattern
from isakit.diagnostics import Span
from isakit.errors import did_you_mean
from isakit.isa import Instruction, Number, Operand, Relative

Directive = Callable[[Tokens, int], None]  # It is given the index of the token after its name.


class Text(NamedTuple):
    characters: bytes
    at: Span


Item = Expression | Text


class GenericSyntax:
    """A machine's own syntax may be a subclass, with other `directives` and `forms`."""

    labels_need_colon = False

    def __init__(self, assembly: Assembly, comments: Iterable[str]) -> None:
        self.assembly, self.machine = assembly, assembly.machine
        self.layout, self.symbols = assembly.layout, assembly.symbols
        self._pattern = token_pattern(comments)
        self._directives = {name.lower(): directive for name, directive in self.directives().items()}
        self._forms: dict[str, list[Form]] = {}
        for instruction in self.machine.instructions:
            for form in self.forms(instruction):
                self._forms.setdefault(pieces(form.spelling)[0].lower(), []).append(form)

    def directives(self) -> Mapping[str, Directive]:
        """An instruction of the same name hides a directive, so each has a spelling with a dot too."""
        return {
            **dict.fromkeys(("DAT", ".word"), self._data_or_zero),
            **dict.fromkeys(("ORG", ".org"), self.origin),
            **dict.fromkeys(("DS", ".space"), self.space),
        }

    def forms(self, instruction: Instruction) -> Iterable[Form]:
        return forms_of(instruction)

    def read(self) -> None:
        for line in self.assembly.source.lines():
            with self.assembly.report:
                self.statement(Tokens(line, self._pattern))

    def statement(self, tokens: Tokens) -> None:
        texts, first = tokens.texts, 0
        if len(texts) > 2 and is_name(texts[0]) and texts[1].lower() in ("=", "equ"):
            self._constant(tokens)
            return
        while is_name(texts[first]) and texts[first + 1] == ":":
            self._label(tokens.span(first))
            first += 2
        if first == 0 and self._starts_with_bare_label(tokens):
            self._label(tokens.span(0))
            first = 1
        word = texts[first].lower()
        if word in self._forms:
            self.instruction(*Matcher(tokens).match(self._forms[word], first), tokens.rest(first))
        elif word in self._directives:
            self._directives[word](tokens, first + 1)
        elif word != END:
            raise self.unknown(tokens.span(first))

    def unknown(self, at: Span) -> Mistake:
        if not is_name(at.text):
            return Mistake(at, f"expected an instruction, but found `{at.text}`")
        hint = did_you_mean(at.text, self._keywords())
        if not hint and at.start == 0:
            hint = "; if it is a label, a `:` must follow it"
        return Mistake(at, f"there is no instruction `{at.text}`{hint}")

    def instruction(self, form: Form, arguments: tuple[Argument, ...], at: Span) -> None:
        address = self.assembly.address
        if any(argument.expression and argument.expression.names for argument in arguments):
            extra = sum(argument.mode.takes_word for argument in arguments if argument.mode)
            length = form.instruction.length + extra
            self.assembly.emit_later(length, at, lambda: self._encode(form, arguments, address, at))
        else:
            self.assembly.emit(self._encode(form, arguments, address, at), at)

    def operand_value(self, instruction: Instruction, expression: Expression) -> tuple[int, bool]:
        """An operand's value, and whether it is an address."""
        return expression.evaluate(self.symbols)

    def data(self, tokens: Tokens, first: int, words_each: int = 1) -> None:
        """Numbers of `words_each` words, the high one first; or strings, a byte of UTF-8 to each number."""
        self.place_data(self.data_items(tokens, first), words_each)

    def place_data(self, items: list[Item], words_each: int = 1) -> None:
        if items:
            self.assembly.credit(items[0].at.line)
        for item in items:
            with self.assembly.report:
                self._place(item, words_each)

    def data_items(self, tokens: Tokens, first: int) -> list[Item]:
        items: list[Item] = []
        index: int | None = first
        while index is not None:
            if tokens.texts[index].startswith('"'):
                at = tokens.span(index)
                items.append(Text(string_value(at).encode(errors="replace"), at))
                after = index + 1
            else:
                expression, after = tokens.require_expression(index)
                items.append(expression)
            index = tokens.after_item(after)
        return items

    def origin(self, tokens: Tokens, first: int) -> None:
        address, at = self.known_value(tokens, first)
        word, misaligned = divmod(address, self.machine.word_cells)
        if misaligned:
            raise Mistake(at, f"an origin must be a multiple of {self.machine.word_cells}, a word's size")
        self.layout.move_to(word, at)

    def space(self, tokens: Tokens, first: int) -> None:
        count, at = self.known_value(tokens, first)
        if count < 0:
            raise Mistake(at, "a count of words cannot be negative")
        self.assembly.credit(at.line)
        self.layout.place_zeros(count, at)

    def known_value(self, tokens: Tokens, first: int) -> tuple[int, Span]:
        """The rest of a line, as a value that is needed at once."""
        expression, after = tokens.require_expression(first)
        tokens.require(after, END)
        return self.evaluate_now(expression)[0], expression.at

    def evaluate_now(self, expression: Expression) -> tuple[int, bool]:
        for name in expression.names:
            if name.text not in self.symbols:
                message = f"`{name.text}` must be defined before this line"
                raise Mistake(name, message, known=self.symbols.names())
        return expression.evaluate(self.symbols)

    def _data_or_zero(self, tokens: Tokens, first: int) -> None:
        if tokens.texts[first] == END:
            self.assembly.emit([0], tokens.span(first - 1))
        else:
            self.data(tokens, first)

    def _keywords(self) -> list[str]:
        return [*(pieces(forms[0].spelling)[0] for forms in self._forms.values()), *self.directives()]

    def _starts_with_bare_label(self, tokens: Tokens) -> bool:
        texts = tokens.texts
        if self.labels_need_colon or not is_name(texts[0]) or texts[1] == END:
            return False
        first, second = texts[0].lower(), texts[1].lower()
        if first in self._forms and second in self._forms:
            return not Matcher(tokens).find(self._forms[first], 0)  # as in `out OUT`
        if first in self._forms or first in self._directives:
            return second in self._directives and second not in self._forms
        if second in self._forms or second in self._directives:
            return True
        # One of the two is misspelt. If it is the second, the label should still be defined.
        keywords = self._keywords()
        return bool(did_you_mean(second, keywords)) and (texts[2] != END or not did_you_mean(first, keywords))

    def _label(self, at: Span) -> None:
        with self.assembly.report:
            self.assembly.label(at.text, at)

    def _constant(self, tokens: Tokens) -> None:
        expression, after = tokens.require_expression(2)
        tokens.require(after, END)
        value, is_address = self.evaluate_now(expression)
        fit(value, 64, expression.at)
        self.symbols.define(tokens.texts[0], value, tokens.span(0), is_label=is_address)

    def _place(self, item: Item, words_each: int) -> None:
        bits = self.machine.word_bits
        if isinstance(item, Text):
            fit(max(item.characters, default=0), bits * words_each, item.at)
            padding = [0] * (words_each - 1)
            self.layout.place([word for byte in item.characters for word in (*padding, byte)], item.at)
            return

        def words() -> list[int]:
            number = fit(item.evaluate(self.symbols)[0], bits * words_each, item.at)
            return [number >> bits * index for index in reversed(range(words_each))]

        if item.names:
            self.layout.place_later(words_each, item.at, words)
        else:
            self.layout.place(words(), item.at)

    def _encode(self, form: Form, arguments: tuple[Argument, ...], address: int, at: Span) -> list[int]:
        instruction, fields, extra = form.instruction, dict(form.implied), {}
        for letter, choice, mode, expression in arguments:
            size = instruction.pattern.fields[letter].size
            if expression is None:
                fields[letter] = mode.pattern.insert({}) if mode else choice or 0
                if fields[letter] >= size:
                    raise Mistake(at, f"`{instruction.mnemonic}` has no encoding for this operand")
                continue
            value, is_address = self.operand_value(instruction, expression)
            kind = instruction.operands[letter]
            if mode is None:
                distance = value - address if is_address and isinstance(kind, Relative) else value
                fields[letter] = _field(distance, size, kind, expression.at)
            elif mode.takes_word:
                fields[letter] = mode.pattern.insert({})
                extra[letter] = fit(value, self.machine.word_bits, expression.at)
            else:
                number = within(value, 0, mode.pattern.fields["n"].size - 1, expression.at)
                fields[letter] = mode.pattern.insert({"n": number})
        return self.machine.instructions.encode(instruction, fields, extra)


def _field(value: int, size: int, kind: Operand, at: Span) -> int:
    if isinstance(kind, Number) and size == 1 << kind.bits:
        return fit(value, kind.bits, at)  # The field is as wide as the value, so either sign means the same.
    lowest = -(size // 2) if isinstance(kind, Number) and kind.signed else 0
    return within(value, lowest, lowest + size - 1, at) % size
