"""From files to one list of statements: includes, macros and scopes."""

import os
from collections.abc import Iterator

from isakit.assembler import Assembly, Line, Mistake, Source
from isakit.machines.vm16.macros import Macro, Macros
from isakit.machines.vm16.statements import Statement, parse


def scope_of(source: Source) -> str:
    """The file's name without its extension; `prog.asm.txt` is `prog` too."""
    stem, extension = os.path.splitext(os.path.basename(source.name))
    return (
        os.path.splitext(stem)[0] if extension.lower() == ".txt" and stem.lower().endswith(".asm") else stem
    )


class Reader:
    def __init__(self, assembly: Assembly) -> None:
        self.macros = Macros(assembly.report)
        self._assembly = assembly
        self._is_manual = assembly.machine.dialect == "manual"
        self._written: list[tuple[Statement, Macro | None]] = []
        self._least_words = 0

    def read(self) -> list[Statement]:
        self._read_file(self._assembly.source)
        statements: list[Statement] = []
        self._least_words = 0  # They are counted again, now with all that the macros make.
        for statement, macro in self._written:
            statements += map(self._counted, self.macros.expand(macro, statement) if macro else [statement])
        return statements

    def lines(self, source: Source) -> Iterator[Line]:
        """Those that may matter. A listing wants the others too."""
        return (line for line in source.lines() if not line.text.lstrip().startswith(";"))

    def _read_file(self, source: Source) -> None:
        scope, lines = scope_of(source), self.lines(source)
        for line in lines:
            statement = parse(line, scope)
            keyword = statement.keyword
            with self._assembly.report:
                if keyword in ("$include", "$macro", "$endmacro"):
                    self._directive(statement, lines)
                elif macro := self.macros.used_by(statement):
                    self.macros.reserve(macro, statement.fields[0])
                    self._count(int(macro.places_words), statement)
                    self._written.append((statement, macro))
                else:
                    self._written.append((self._counted(statement), None))
                    if keyword == "newfile" and not self._is_manual:
                        scope = statement.argument("newfile name").text

    def _counted(self, statement: Statement) -> Statement:
        self._count(statement.least_words, statement)
        return statement

    def _count(self, words: int, statement: Statement) -> None:
        """Gives up on a program that cannot fit, before all of it is held in memory."""
        self._least_words += words
        if self._least_words > self._assembly.layout.capacity:
            self._assembly.layout.require(self._least_words, statement.at)

    def _directive(self, statement: Statement, lines: Iterator[Line]) -> None:
        first = statement.fields[0]
        if not self._is_manual:
            raise Mistake(first, f"`{first.text}` belongs to vm16:manual, and this is vm16:original")
        if statement.labels:
            self._written.append((statement.labels_alone(), None))
        if statement.keyword == "$include":
            self._include(statement)
        elif statement.keyword == "$macro":
            self._define(statement, lines)
        else:
            raise Mistake(first, "this `$endmacro` has no `$macro` before it")

    def _include(self, statement: Statement) -> None:
        at = statement.argument('$include "file.asm"')
        if len(at.text) < 3 or not at.text[0] == at.text[-1] == '"':
            raise Mistake(at, 'the name of the file stands in quotes, as in `$include "file.asm"`')
        if source := self._assembly.includes.open(at.text[1:-1], at):
            self._read_file(source)

    def _define(self, head: Statement, lines: Iterator[Line]) -> None:
        body = []
        for line in lines:
            statement = parse(line, head.scope)
            if statement.keyword == "$endmacro":
                break
            if statement.keyword in ("$include", "$macro"):
                cause = f"`{statement.keyword}` cannot stand inside a macro"
                self._assembly.report.add(Mistake(statement.at, cause, see=(head.at, "which starts here")))
            else:
                body.append(statement)
        else:
            raise Mistake(head.at, "this macro has no `$endmacro`")
        if statement.labels:
            body.append(parse(line._replace(text=line.text[: statement.at.start]), head.scope))
        count = " ".join(field.text for field in head.fields[2:]) or "0"
        if len(head.fields) < 2 or len(count) != 1 or count not in "0123456789":
            raise Mistake(head.at, "a macro starts with `$macro name N`, where N counts up to 9 parameters")
        length = max(line.number - head.line.number - 1, len(body))
        places_words = any(each.least_words and not self.macros.used_by(each) for each in body)
        self.macros.define(Macro(head.fields[1], int(count), body, length, places_words))
        self._assembly.symbols.note_definition(f"$macro {head.fields[1].text}", head.fields[1], "macro")
