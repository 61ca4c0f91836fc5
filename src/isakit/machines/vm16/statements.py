"""A line of VM16's assembly language, cut into labels and fields."""

import re
from typing import NamedTuple

from isakit.assembler import Line, Mistake, Span

SECTIONS = (".code", ".data", ".text", ".ctext")
DIRECTIVES = (*SECTIONS, ".org", "$include", "$macro", "$endmacro", "global", "newfile")
_FIELD = re.compile(r'"[^"]*"?|;.*|[^\s,;":=]+:?|[:=]')


class Statement(NamedTuple):
    """`scope` names the file, or the part of it, whose names the statement sees."""

    line: Line
    scope: str
    labels: list[Span]
    fields: list[Span]

    @property
    def keyword(self) -> str:
        """The first field in lower case, or `=` if this defines a constant."""
        if len(self.fields) > 1 and self.fields[1].text == "=":
            return "="
        return self.fields[0].text.lower() if self.fields else ""

    @property
    def at(self) -> Span:
        return self.fields[0].through(self.fields[-1])

    def argument(self, example: str) -> Span:
        """The one field after the keyword."""
        if len(self.fields) != 2:
            raise Mistake(self.at, f"this is written as in `{example}`")
        return self.fields[1]


def parse(line: Line, scope: str) -> Statement:
    labels: list[Span] = []
    fields: list[Span] = []
    for match in _FIELD.finditer(line.text):
        text = match[0]
        if text[0] == ";":
            break
        if text[-1] == ":" and len(text) > 1 and text[0] != '"' and not fields:
            labels.append(Span(line, match.start(), match.end() - 1))
        else:
            fields.append(Span(line, *match.span()))
    return Statement(line, scope, labels, fields)
