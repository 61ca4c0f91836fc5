"""A line of VM16's assembly language, cut into labels and fields."""

import re
from typing import NamedTuple

from isakit.assembler import Line, Mistake, Span
from isakit.assembler.fields import CHARACTER, join_expressions

SECTIONS = (".code", ".data", ".text", ".ctext")
SCOPE_DIRECTIVES = ("global", "newfile")
DIRECTIVES = (*SECTIONS, ".org", "$include", "$macro", "$endmacro", *SCOPE_DIRECTIVES)
_PLACES_NO_WORDS = {"", "=", *DIRECTIVES}
_FIELD = re.compile(rf""""[^"]*"?|;.*|(?:[^\s,;":=']++|{CHARACTER}|')++:?|[:=]""")

_MOST_FIELDS = (1 << 16) + 1  # Any line with more is an error, since memory could not hold its numbers.


class Statement(NamedTuple):
    """`scope` names the file, or the part of it, whose names the statement sees.

    `keyword` is the first field in lower case, or `=` if the statement defines a constant.
    """

    line: Line
    scope: str
    labels: list[Span]
    fields: list[Span]
    keyword: str

    @property
    def at(self) -> Span:
        return self.fields[0].through(self.fields[-1])

    @property
    def least_words(self) -> int:
        """Whatever the section. Only data and text have more than three operands, and each takes a word."""
        fields = self.fields
        if len(fields) <= 3 or self.keyword == "=":
            return self.keyword not in _PLACES_NO_WORDS
        return max(len(self.operands(0)) - 3, self.keyword not in _PLACES_NO_WORDS)

    def operands(self, first: int) -> list[Span]:
        """The fields from this one on, with each expression as one; but not in a line that was cut short."""
        fields = self.fields[first:]
        return fields if len(self.fields) > _MOST_FIELDS else join_expressions(fields)

    def labels_alone(self) -> "Statement":
        return self._replace(fields=[], keyword="")

    def after_keyword(self) -> "Statement":
        return Statement(self.line, self.scope, [], self.fields[1:], self.fields[1].text.lower())

    def argument(self, example: str) -> Span:
        """The one operand after the keyword."""
        if len(operands := self.operands(1)) != 1:
            raise Mistake(self.at, f"this is written as in `{example}`")
        return operands[0]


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
            if len(fields) > _MOST_FIELDS:
                break
    if len(fields) > 1 and fields[1].text == "=":
        return Statement(line, scope, labels, fields, "=")
    return Statement(line, scope, labels, fields, fields[0].text.lower() if fields else "")
