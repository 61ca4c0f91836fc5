"""VM16's assembly language, in both dialects: sections, labels, and where each statement's words go."""

import re
from collections import defaultdict

from isakit.assembler import Assembly, Mistake, Span
from isakit.assembler.symbols import warn_of_register_name
from isakit.machines.vm16.encoding import Encoder, NeedsOriginal, Words
from isakit.machines.vm16.names import ManualNames, OriginalNames
from isakit.machines.vm16.reading import Reader
from isakit.machines.vm16.statements import SCOPE_DIRECTIVES, SECTIONS, Statement
from isakit.machines.vm16.strings import string_words
from isakit.machines.vm16.values import Values


class Syntax:
    def __init__(self, assembly: Assembly, reader: Reader | None = None) -> None:
        self.assembly, self.section = assembly, ".code"
        self._dialect = assembly.machine.dialect
        self._reader = reader or Reader(assembly)
        self.names = ManualNames(assembly) if self._dialect == "manual" else OriginalNames(assembly)
        self._labels: set[tuple[str, str]] = set()
        self._values = Values(assembly, self.names)
        self._encoder = Encoder(assembly.machine, self.names, self._values, self._labels)
        self._strays: list[Mistake] = []  # for the statements of this section that belong in another
        self._doubtful_data: list[tuple[Statement, list[Span], list[Mistake]]] = []
        assembly.report.explain_errors([";"])
        assembly.layout.may_overwrite = True

    def read(self) -> None:
        """Lay the program out. Its words are worked out when the assembly finishes."""
        for statement in self.declare():
            try:
                self.statement(statement)
            except Mistake as mistake:
                self._give_up(statement, mistake)
        self.names.finish()
        for statement, items, strays in self._doubtful_data:
            try:
                self._check_data(statement, items, strays)
            except Mistake as mistake:
                self._give_up(statement, mistake)
                items.clear()
        for (name, scope), use in self._encoder.registers_used.items():
            if definition := self.names.definition(name, scope):
                warn_of_register_name(self.assembly.report, definition, use)
        self._values.show_constants()

    def declare(self) -> list[Statement]:
        """Read every statement and note its names, since a later name may decide an instruction's length."""
        statements = self._reader.read()
        for statement in statements:
            self._labels.update((statement.scope, label.text) for label in statement.labels)
            if statement.keyword == "=":
                try:
                    self._constant(statement)
                except Mistake as mistake:
                    self._give_up(statement, mistake)
        if uses := self._reader.macros.uses:
            definitions = defaultdict(list)
            for statement in statements:
                for label in statement.labels:
                    definitions[self.names.key(label.text, statement.scope)].append(label)
            self.names.local_labels.separate(definitions, uses)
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
            self.section, self._strays = keyword, []
            if keyword == ".code" and isinstance(self.names, ManualNames):
                self.names.note_code(statement.at, statement.scope, self.assembly.address)
            if len(statement.fields) > 1:
                self._contents(statement.after_keyword())
        elif keyword == ".org":
            at = statement.argument(".org $100")
            self.assembly.layout.move_to(self._values.origin(at, statement.scope), at)
        elif keyword in SCOPE_DIRECTIVES:
            self._scope_directive(statement)
        else:
            self._contents(statement)

    def place(self, statement: Statement, words: Words) -> None:
        assembly, (count, compute), at = self.assembly, words, statement.at
        if (clash := assembly.layout.first_taken(count)) is not None:
            assembly.report.warn(at, f"this overwrites the word at ${clash:04X}", name="overwrite")
        if count:
            # What a macro makes is credited to the line that used it.
            uses = [parent.at.line for parent in at.parents() if parent.kind == "macro"]
            assembly.credit(uses[-1] if uses else statement.line, is_data=self.section != ".code")
        assembly.layout.place_later(count, at, compute)

    def _give_up(self, statement: Statement, mistake: Mistake) -> None:
        self.assembly.report.add(mistake)
        self.names.labels.blame(re.findall(r"[\w@.]+", statement.line.text), mistake)

    def _contents(self, statement: Statement) -> None:
        keyword, fields = statement.keyword, statement.fields
        if self.section == ".code" and keyword in self._encoder.instructions:
            self.place(statement, self._encoder.encode(statement, self.assembly.address))
        elif self.section == ".data" and keyword[0] != ".":
            items, scope = statement.operands(0), statement.scope
            if not keyword[0].isdigit() or "+" in statement.line.text:
                self._doubtful_data.append((statement, items, self._strays))
            self.place(statement, (len(items), lambda: [self._values.word(at, scope) for at in items]))
        elif self.section != ".code" and all(at.text[0] == '"' for at in fields):
            report = self.assembly.report
            words = [word for at in fields for word in string_words(at, self.section, self._dialect, report)]
            self.place(statement, (len(words), lambda: words))
        else:
            raise self._misplaced(statement, self.section, self._strays)

    def _check_data(self, statement: Statement, items: list[Span], strays: list[Mistake]) -> None:
        """Once all names are known: a line of `.data` may start with a label that is called `halt`."""
        first = items[0]
        if first.text[0] == '"' or (
            first.text[0].isalpha() and not self.names.is_defined(self.names.resolve(first, statement.scope))
        ):
            from isakit.machines.vm16.misplaced import is_statement

            if is_statement(statement, self._encoder.instructions):
                raise self._misplaced(statement, ".data", strays)
        if signed := next((at for at in items if at.text[0] == "+"), None):
            raise Mistake(signed, "in a sum, put a space on both sides of `+` or on neither")

    def _misplaced(self, statement: Statement, section: str, strays: list[Mistake]) -> Mistake:
        """One forgotten `.code` or `.data` is one error, however many lines follow it."""
        from isakit.machines.vm16.misplaced import unknown, wrong_section

        instructions = self._encoder.instructions
        if mistake := wrong_section(statement, section, instructions):
            strays.append(mistake)
            return strays[0]
        return unknown(statement, section, instructions, self._reader.macros)

    def _constant(self, statement: Statement) -> None:
        values = statement.operands(2)
        if len(values) != 1:
            at = values[1].through(values[-1]) if values else statement.at
            raise Mistake(at, "a constant has one value, as in `SIZE = 10`")
        self.names.define_constant(statement.fields[0], values[0], statement.scope)

    def _scope_directive(self, statement: Statement) -> None:
        if not isinstance(self.names, OriginalNames):
            raise NeedsOriginal(statement.fields[0], f"`{statement.keyword}`")
        if statement.keyword == "global":
            self.names.export(statement.argument("global name"), statement.scope)
