"""An assembly language for any described machine: a statement a line, with labels, data and an origin."""

import re
from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple

from isakit.assembler.assembly import Assembly
from isakit.assembler.encoding import encode, length_of
from isakit.assembler.expressions import Expression, ExpressionParser, Value
from isakit.assembler.layout import fit
from isakit.assembler.literals import string_value, warn_of_octal_escape
from isakit.assembler.register_names import warn_of_register_names
from isakit.assembler.report import Mistake
from isakit.assembler.spellings import Argument, Form, Matcher, forms_of, pieces
from isakit.assembler.tokens import END, Tokens, is_name, token_pattern
from isakit.diagnostics import Span
from isakit.errors import did_you_mean
from isakit.isa import Instruction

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
        self.parser = ExpressionParser(assembly.report)
        comments = tuple(comments)
        assembly.report.explain_errors(comments)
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
            try:
                self.statement(Tokens(line, self._pattern))
            except Mistake as mistake:
                self.assembly.report.add(mistake)
                self.symbols.blame(re.findall(r"[\w.]+", line.text), mistake)
        warn_of_register_names(self.assembly, self._forms, self._pattern)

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
            self.instruction(
                *Matcher(tokens, self.parser).match(self._forms[word], first), tokens.rest(first)
            )
        elif word in self._directives:
            self._directives[word](tokens, first + 1)
        elif word != END:
            if first == 0 and is_name(word) and texts[1].lower() in (*self._forms, *self._directives):
                raise Mistake(tokens.span(0), f"a label needs a colon: write `{texts[0]}:`")
            raise self.unknown(tokens.span(first))

    def unknown(self, at: Span) -> Mistake:
        from isakit.assembler.advice import no_such_instruction

        data = next(iter(self.directives()))
        if at.text[0].isdigit() or at.text[0] in "\"'":
            return Mistake(at, f"expected an instruction, but found `{at.text}`; data stands after `{data}`")
        if not is_name(at.text):
            return Mistake(at, f"expected an instruction, but found `{at.text}`")
        rest = at.line.text[at.end :].strip()
        if rest[:1].isdigit() or rest[:1] == '"':
            advice = f"if it names data, write `{at.text}: {data} {rest}`"
        else:
            advice = f"if it is a label, write `{at.text}:`" if at.start == 0 else ""
        return no_such_instruction(at, self._keywords(), advice)

    def instruction(self, form: Form, arguments: tuple[Argument, ...], at: Span) -> None:
        address = self.assembly.address

        def words() -> list[int]:
            return encode(self.machine, form, arguments, address, self.operand_value, at)

        if any(argument.expression and argument.expression.names for argument in arguments):
            self.assembly.emit_later(length_of(form, arguments), at, words)
        else:
            self.assembly.emit(words(), at)

    def operand_value(self, instruction: Instruction, expression: Expression) -> Value:
        return expression.evaluate(self.value_of)

    def value_of(self, name: Span) -> Value:
        symbol = self.symbols.find(name.text, name)
        return symbol.value, symbol.is_label

    def data(self, tokens: Tokens, first: int, words_each: int = 1) -> None:
        """Numbers of `words_each` words, the high one first; or strings, a byte of UTF-8 to each number."""
        self.place_data(self.data_items(tokens, first), words_each)

    def place_data(self, items: list[Item], words_each: int = 1) -> None:
        if items:
            self.assembly.credit(items[0].at.line, is_data=True)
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
                warn_of_octal_escape(at, self.assembly.report)
                after = index + 1
            else:
                expression, after = self.parser.require(tokens, index)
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
        self.assembly.credit(at.line, is_data=True)
        self.layout.place_zeros(count, at)

    def known_value(self, tokens: Tokens, first: int) -> tuple[int, Span]:
        """The rest of a line, as a value that is needed at once."""
        expression, after = self.parser.require(tokens, first)
        tokens.require(after, END)
        return self.evaluate_now(expression)[0], expression.at

    def evaluate_now(self, expression: Expression) -> Value:
        for name in expression.names:
            if name.text not in self.symbols:
                message = f"`{name.text}` must be defined before this line"
                raise self.symbols.to_blame(name.text) or Mistake(name, message, known=self.symbols.names())
        return expression.evaluate(self.value_of)

    def _data_or_zero(self, tokens: Tokens, first: int) -> None:
        if tokens.texts[first] == END:
            self.assembly.emit([0], tokens.span(first - 1), is_data=True)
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
            return not Matcher(tokens, self.parser).find(self._forms[first], 0)  # as in `out OUT`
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
        expression, after = self.parser.require(tokens, 2)
        tokens.require(after, END)
        value, is_address = self.evaluate_now(expression)
        fit(value, 64, expression.at)
        self.symbols.define(
            tokens.texts[0], value, tokens.span(0), is_label=is_address and expression.only_adds
        )

    def _place(self, item: Item, words_each: int) -> None:
        bits = self.machine.word_bits
        if isinstance(item, Text):
            fit(max(item.characters, default=0), bits * words_each, item.at)
            padding = [0] * (words_each - 1)
            self.layout.place([word for byte in item.characters for word in (*padding, byte)], item.at)
            return

        def words() -> list[int]:
            number = fit(item.evaluate(self.value_of)[0], bits * words_each, item.at)
            return [number >> bits * index for index in reversed(range(words_each))]

        if item.names:
            self.layout.place_later(words_each, item.at, words)
        else:
            self.layout.place(words(), item.at)
