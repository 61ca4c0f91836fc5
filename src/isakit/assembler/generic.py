"""Reads a source in any `Syntax`: a statement a line, with labels, constants, directives and macros."""

import re
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import TYPE_CHECKING

from isakit.assembler.assembly import Assembly
from isakit.assembler.expressions import PREFIXES, Expression, ExpressionParser, Value
from isakit.assembler.layout import Layout, fit
from isakit.assembler.lexical import Lexical
from isakit.assembler.register_names import warn_of_register_names
from isakit.assembler.report import Mistake
from isakit.assembler.scopes import Scopes
from isakit.assembler.spellings import Form, Match, Matcher, by_mnemonic, forms_of, pieces
from isakit.assembler.statements import Statements
from isakit.assembler.syntax import Directive, Syntax
from isakit.assembler.tokens import END, Tokens
from isakit.diagnostics import Line, Span
from isakit.errors import did_you_mean
from isakit.isa import Instruction
from isakit.isa.instructions import Pseudo

if TYPE_CHECKING:
    from isakit.assembler.macros import Macros

_MOST_READINGS = 8


class Reader:
    """Directives work on it. A language that options cannot describe is a subclass."""

    # Otherwise a repeat of a plain statement is not matched again, and `instruction` is not called for it.
    sees_repeats = False

    def __init__(self, assembly: Assembly, syntax: Syntax, directives: Mapping[str, Directive]) -> None:
        self.assembly, self.machine, self.symbols = assembly, assembly.machine, assembly.symbols
        self.syntax, self.lexical, self.directives = syntax, Lexical(syntax), directives
        self._directives = {name.lower(): directive for name, directive in directives.items()}
        spelled: list[Instruction | Pseudo] = [*self.machine.instructions, *self.machine.instructions.pseudos]
        self._forms = by_mnemonic(form for each in spelled for form in self.forms(each))

    def forms(self, instruction: Instruction | Pseudo) -> Iterable[Form]:
        return forms_of(instruction)

    def read(self) -> None:
        assembly, passed_over = self.assembly, dict[int, int]()
        for reading in range(1, _MOST_READINGS + 1):
            self._begin(passed_over)
            self.read_lines(assembly.source.lines(), is_file=True)
            if not self.statements.guessed_wrong(is_last_try=reading == _MOST_READINGS - 1):
                break
            assembly.start_over()
        exported = (self.symbols.get(name) for name in self.syntax.entries if name in self.exported)
        assembly.entry = next((symbol.value for symbol in exported if symbol), assembly.entry)
        warn_of_register_names(assembly, self._forms, self.lexical.pattern)
        self._warn_of_lone_labels()
        if assembly.source.name.endswith(".S") and "#" in self.syntax.comments:
            from isakit.assembler.advice import warn_of_preprocessor_lines

            warn_of_preprocessor_lines(assembly)

    def _warn_of_lone_labels(self) -> None:
        """Where labels need no colon, a misspelt instruction without operands is one."""
        for at in self._lone_labels:
            if (at.start or self._is_unindented) and at.text.lower() not in self.scopes.mentioned:
                from isakit.assembler.advice import warn_of_lone_label

                warn_of_lone_label(at, [*self._without_operands, *self.directives], self.assembly.report)

    def _begin(self, passed_over: dict[int, int]) -> None:
        assembly, syntax, lexical = self.assembly, self.syntax, self.lexical
        assembly.report.explain_errors([*syntax.comments, *(syntax.block_comment or ())[:1]])
        self.scopes = Scopes(assembly, syntax)
        self.statements = Statements(assembly, syntax, self.scopes, self.operand_value, passed_over)
        is_name = lexical.is_term_name if syntax.here or syntax.numbered_labels else lexical.is_name
        prefixes = {**PREFIXES, **syntax.functions}
        self.parser = ExpressionParser(
            assembly.report,
            is_name=is_name,
            number=lexical.number,
            prefixes=prefixes,
            on_name=self.scopes.bind,
        )
        self.exported: set[str] = set()
        self.awaited: Directive | None = None  # lines are passed over until one begins with it
        self.has_ended = False
        self.continued: Directive | None = None  # the list of data that a line of bare values adds to
        self._fresh_labels: list[str] = []
        self._lone_labels: list[Span] = []
        self._is_unindented = False  # whether an instruction stands at the start of a line
        self._macros: Macros | None = None
        self.sections: dict[str, Layout] = {}
        nowhere = Line(assembly.source.name, 1, "").whole()
        starts, regions = syntax.sections, self.machine.code.regions
        if regions and not starts:
            starts = {"": syntax.origin or regions[0].start}
        self.section = self.code_section = next(iter(starts), "")
        for name, address in reversed(list(starts.items())):
            assembly.open_section(address, nowhere, is_code=name == self.code_section)
            self.sections[name] = assembly.layout
        if not starts:
            self.layout.move_to(syntax.origin // self.machine.word_cells, nowhere)

    @property
    def layout(self) -> Layout:
        return self.assembly.layout

    @property
    def macros(self) -> "Macros":
        from isakit.assembler.macros import Macros

        self._macros = self._macros or Macros(self.scopes)
        return self._macros

    def read_lines(self, lines: Iterable[Line], is_file: bool = False) -> None:
        for line in (
            self.lexical.without_block_comments(lines) if is_file and self.syntax.block_comment else lines
        ):
            try:
                self._line(line)
            except Mistake as mistake:
                self.assembly.report.add(mistake)
                self.symbols.blame(re.findall(r"[\w.]+", line.text), mistake)
            if self.has_ended:
                break
        if is_file:
            self.has_ended = False
            if self._macros and (macro := self._macros.open):
                self._macros.open = None
                self.assembly.report.add(Mistake(macro.at, f"the macro `{macro.at.text}` is never ended"))

    def _line(self, line: Line) -> None:
        if self.awaited and self._first_directive(line) is not self.awaited:
            return None
        self.awaited = None
        if macros := self._macros:
            if macros.open:
                return (
                    macros.end()
                    if self._first_directive(line) is end_macro
                    else macros.open.body.append(line)
                )
            if macros.texts:
                line = line._replace(text=macros.replaced(line.text, macros.texts, line.whole()))
        return self.statement(Tokens(line, self.lexical.pattern))

    def _first_directive(self, line: Line) -> Directive | None:
        return self._directives.get(re.split(r"[^\w.]", line.text.strip(), maxsplit=1)[0].lower())

    def statement(self, tokens: Tokens) -> None:
        texts, first, is_name = tokens.texts, 0, self.lexical.is_name
        is_constant = len(texts) > 2 and is_name(texts[0]) and texts[1].lower() in ("=", "equ")
        if is_constant and not self._matches(tokens, 0):
            self.constant(tokens, 0, 2)
            return
        while (
            texts[first]
            and texts[first + 1] == ":"
            and (is_name(texts[first]) or (self.syntax.numbered_labels and texts[first].isdigit()))
        ):
            self._label(tokens.span(first))
            first += 2
        if first == 0 and self._starts_with_bare_label(tokens):
            self._label(tokens.span(0))
            first = 1
            if texts[1] == END:
                self._lone_labels.append(tokens.span(0))
        if (word := texts[first].lower()) == END:
            return
        continued, self.continued = self.continued, None
        if self._macros and texts[first] in self._macros.defined:
            self.symbols.note_use(texts[first], tokens.span(first))
            self.read_lines(self._macros.expand(tokens, first))
        elif word in self._forms:
            self._assemble(self._forms[word], tokens, first)
        elif word in self._directives:
            self._directives[word](self, tokens, first + 1)
        elif word + texts[first + 1] in self._directives:  # as in `*=`
            self._directives[word + texts[first + 1]](self, tokens, first + 2)
        elif continued and not is_name(word):
            continued(self, tokens, first)
        elif first == 0 and is_name(word) and texts[1].lower() in (*self._forms, *self._directives):
            raise Mistake(tokens.span(0), f"a label needs a colon: write `{texts[0]}:`")
        else:
            raise self.unknown(tokens.span(first))

    def _assemble(self, forms: list[Form], tokens: Tokens, first: int) -> None:
        self.align(self.machine.word_cells, tokens.span(first))
        at = tokens.rest(first)
        self._is_unindented |= not at.start
        if not self.sees_repeats and (words := self.statements.plain.get(at.text)):
            self.assembly.emit(words, at)
        else:
            matcher = Matcher(tokens, self.parser, self.syntax.optional_commas)
            self.instruction(matcher.match(forms, first), at)

    def _matches(self, tokens: Tokens, first: int) -> bool:
        forms = self._forms.get(tokens.texts[first].lower())
        return bool(forms and Matcher(tokens, self.parser, self.syntax.optional_commas).find(forms, first))

    def unknown(self, at: Span) -> Mistake:
        from isakit.assembler.advice import unknown_word

        return unknown_word(at, self.machine, self.syntax, self._keywords, self._without_operands)

    def instruction(self, matches: list[Match], at: Span) -> None:
        self.statements.place(matches, at)

    def operand_value(self, instruction: Instruction, expression: Expression) -> Value:
        return expression.evaluate(self.value_of)

    def value_of(self, name: Span) -> Value:
        return self.scopes.value_of(name)

    def align(self, cells: int, at: Span) -> None:
        """In a section, go on at a multiple of so many cells, with the labels that were just defined."""
        if self.assembly.sections and (missing := -(address := self.assembly.address) % cells):
            self.layout.place_zeros(missing, at)
            for symbol in filter(None, map(self.symbols.get, self._fresh_labels)):
                if symbol.value == address:
                    self.symbols.move(symbol.name, address + missing)

    def evaluate_now(self, expression: Expression) -> Value:
        for name in expression.names:
            if not self.scopes.is_known(name):
                message = f"`{name.text}` must be defined before this line"
                raise self.symbols.to_blame(name.text) or Mistake(name, message, known=self.symbols.names())
        return expression.evaluate(self.value_of)

    def constant(self, tokens: Tokens, name: int, first: int) -> None:
        """The token at `name` stands for the rest of the line from `first`."""
        expression, after = self.parser.require(tokens, first)
        tokens.require(after, END)
        value, is_address = self.evaluate_now(expression)
        fit(value, 64, expression.at)
        self.scopes.define(tokens.span(name), value, is_label=is_address and expression.only_adds)

    @cached_property
    def _keywords(self) -> list[str]:
        return [*(pieces(forms[0].spelling)[0] for forms in self._forms.values()), *self.directives]

    @cached_property
    def _without_operands(self) -> list[str]:
        longest = (max((pieces(form.spelling) for form in forms), key=len) for forms in self._forms.values())
        return [mnemonic for mnemonic, *operands in longest if not operands]

    def _starts_with_bare_label(self, tokens: Tokens) -> bool:
        texts, labels = tokens.texts, self.syntax.labels
        if (
            labels == "colon"
            or not self.lexical.is_name(texts[0])
            or (self._macros and texts[0] in self._macros.defined)
        ):
            return False
        first, second = texts[0].lower(), texts[1].lower()
        if first in self._forms and second in self._forms:
            return not self._matches(tokens, 0)  # as in `out OUT`
        if first in self._forms or first in self._directives:
            return second in self._directives and second not in self._forms
        if second == END:
            return labels == "bare" and first[0] != "."
        if (
            second in self._forms
            or second in self._directives
            or (self._macros and texts[1] in self._macros.defined)
        ):
            return True
        # One of the two is misspelt. If it is the second, the label should still be defined.
        keywords = self._keywords
        return bool(did_you_mean(second, keywords)) and (texts[2] != END or not did_you_mean(first, keywords))

    def _label(self, at: Span) -> None:
        with self.assembly.report:
            key = self.scopes.define(at, address := self.assembly.address, is_label=True, is_place=True)
            last = self._fresh_labels and self.symbols.get(self._fresh_labels[-1])
            if last and last.value != address:
                self._fresh_labels.clear()
            self._fresh_labels.append(key)


def end_macro(reader: Reader, tokens: Tokens, first: int) -> None:
    """Ends a macro's definition."""
    raise Mistake(tokens.span(first - 1), "no macro has been begun that this could end")
