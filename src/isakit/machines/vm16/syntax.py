"""VM16's assembly language, in both dialects: sections, labels, and where each statement's words go."""

from itertools import chain

from isakit.assembler import Assembly, Mistake, Span
from isakit.machines.vm16.encoding import Encoder, NeedsOriginal, Words
from isakit.machines.vm16.names import ManualNames, OriginalNames, is_name
from isakit.machines.vm16.reading import Reader
from isakit.machines.vm16.statements import DIRECTIVES, SCOPE_DIRECTIVES, SECTIONS, Statement
from isakit.machines.vm16.strings import packed_words, text_words


class Syntax:
    def __init__(self, assembly: Assembly, reader: Reader | None = None) -> None:
        self.assembly, self.section = assembly, ".code"
        self._dialect = assembly.machine.dialect
        self._reader = reader or Reader(assembly)
        self.names = ManualNames(assembly) if self._dialect == "manual" else OriginalNames(assembly)
        self._labels: set[tuple[str, str]] = set()
        self._encoder = Encoder(assembly.machine, self.names, self._labels)
        assembly.layout.may_overwrite = True

    def read(self) -> None:
        """Lay the program out. Its words are worked out when the assembly finishes."""
        for statement in self.declare():
            with self.assembly.report:
                self.statement(statement)
        self.names.finish()

    def declare(self) -> list[Statement]:
        """Read every statement and note its names, since a later name may decide an instruction's length."""
        statements = self._reader.read()
        for statement in statements:
            self._labels.update((statement.scope, label.text) for label in statement.labels)
            if statement.keyword == "=":
                with self.assembly.report:
                    self._constant(statement)
        return statements

    def check_dialect(self, statement: Statement) -> None:
        """In place of `statement`: lays nothing out, but raises `NeedsOriginal` where that would."""
        if statement.keyword in SCOPE_DIRECTIVES:
            self._scope_directive(statement)
        elif statement.keyword in SECTIONS:
            self.section = statement.keyword
            statement = statement.after_keyword() if len(statement.fields) > 1 else statement
        if self.section == ".code" and statement.keyword in self._encoder.instructions:
            self._encoder.encode(statement, 0)

    def statement(self, statement: Statement) -> None:
        for label in statement.labels:
            with self.assembly.report:
                self.names.define_label(label, statement.scope, self.assembly.address)
        keyword = statement.keyword
        if keyword in ("", "="):
            return
        if keyword in SECTIONS:
            self.section = keyword
            if keyword == ".code" and isinstance(self.names, ManualNames):
                self.names.note_code(statement.at, statement.scope, self.assembly.address)
            if len(statement.fields) > 1:
                self._contents(statement.after_keyword())
        elif keyword == ".org":
            self._origin(statement.argument(".org $100"), statement.scope)
        elif keyword in SCOPE_DIRECTIVES:
            self._scope_directive(statement)
        else:
            self._contents(statement)

    def place(self, statement: Statement, words: Words) -> None:
        assembly, (count, compute) = self.assembly, words
        if (clash := assembly.layout.first_taken(count)) is not None:
            assembly.report.warn(statement.at, f"this overwrites the word at ${clash:04X}")
        if count:
            # What a macro makes is credited to the line that used it.
            uses = [parent.at.line for parent in statement.at.parents() if parent.kind == "macro"]
            assembly.credit(uses[-1] if uses else statement.line)
        assembly.layout.place_later(count, statement.at, compute)

    def _contents(self, statement: Statement) -> None:
        keyword = statement.keyword
        if keyword[0] == "." or (self.section == ".code" and keyword not in self._encoder.instructions):
            raise self._unknown(statement)
        self.place(statement, self._words(statement))

    def _words(self, statement: Statement) -> Words:
        fields = statement.fields
        if self.section == ".code":
            return self._encoder.encode(statement, self.assembly.address)
        if self.section == ".data":
            return len(fields), lambda: self._data(statement)
        string_words = text_words if self.section == ".text" else packed_words
        words = [word for at in fields for word in string_words(at, self._dialect)]
        return len(words), lambda: words

    def _data(self, statement: Statement) -> list[int]:
        first = statement.fields[0]
        is_defined = self.names.is_defined(self.names.lookup(first.text, statement.scope))
        if statement.keyword in self._encoder.instructions and not is_defined:
            raise Mistake(first, "an instruction cannot stand in `.data`; put `.code` before it")
        if first.text.startswith('"'):
            raise Mistake(first, "a string cannot stand in `.data`; put `.text` before it")
        return [self.names.word(at, statement.scope) for at in statement.fields]

    def _constant(self, statement: Statement) -> None:
        if len(statement.fields) != 3:
            raise Mistake(statement.at, "a constant has one value, as in `SIZE = 10`")
        name, _, value = statement.fields
        self.names.define_constant(name, value, statement.scope)

    def _origin(self, at: Span, scope: str) -> None:
        address = self.names.value(at, scope) if is_name(at.text) else self.names.number(at)
        self.assembly.layout.move_to(address, at)

    def _scope_directive(self, statement: Statement) -> None:
        if not isinstance(self.names, OriginalNames):
            raise NeedsOriginal(statement.fields[0], f"`{statement.keyword}`")
        if statement.keyword == "global":
            self.names.export(statement.argument("global name"), statement.scope)

    def _unknown(self, statement: Statement) -> Mistake:
        at = statement.fields[0]
        if at.text[0] in ".$" and not at.text[1:2].isdigit():
            return Mistake(at, f"there is no directive `{at.text}`", known=DIRECTIVES)
        if at.text[0] == '"':
            return Mistake(at, "a string cannot stand in `.code`; put `.text` before it")
        if at.text[0] in "$0123456789":
            return Mistake(at, "a number cannot stand alone in `.code`; put `.data` before it")
        if macro := self._reader.macros.defined.get(at.text):
            cause = (
                f"the macro `{at.text}` can be used only below its definition, and not through a parameter"
            )
            return Mistake(at, cause, see=(macro.at, "it is defined here"))
        if len(statement.fields) > 1 and statement.fields[1].text.lower() in self._encoder.instructions:
            return Mistake(at, f"there is no instruction `{at.text}`; if it is a label, a `:` must follow it")
        known = chain(self._encoder.instructions, self._reader.macros.defined)
        return Mistake(at, f"there is no instruction `{at.text}`", known=known)
