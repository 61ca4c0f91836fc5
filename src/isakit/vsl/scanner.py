"""Stage 1: from text to tokens."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from isakit.assembler import Line, Mistake, Report, Source, Span

MAX_TOKENS = 500_000
# DONE comes before DO, since the first to match is taken.
KEYWORDS = ("FUNC", "VAR", "RETURN", "PRINT", "CONTINUE", "IF", "THEN", "ELSE", "FI", "WHILE", "DONE", "DO")

TOKEN = re.compile(
    rf"""
      (?P<comment> //.* )
    | (?P<name> [a-z][a-z0-9]* )
    | (?P<number> [0-9]+ )
    | (?P<string> "(?:[^"\\]|\\.)*+" )
    | (?P<symbol> {"|".join(KEYWORDS)} | := | [-+*/(){{}},] )
    | (?P<unknown> \w+ | ".* | [<>=!]+ | \S )
    """,
    re.VERBOSE,
)


class Token(NamedTuple):
    """`kind` is "name", "number", "string", "unknown" or "end"; a keyword or a symbol is its own kind."""

    kind: str
    span: Span

    @property
    def text(self) -> str:
        return self.span.text


def scan(source: Source, report: Report) -> list[Token]:
    """The tokens of a program, and "end". What is "unknown" has been reported."""
    found = (token for line in source.lines() for token in scan_line(line))
    tokens = list(islice(found, MAX_TOKENS + 1))
    if len(tokens) > MAX_TOKENS:
        raise source.error(f"the program has more than the limit of {MAX_TOKENS:,} tokens")
    if not tokens:
        raise source.error("the file is empty: a program needs a function, such as `FUNC main() PRINT 1`")
    for token in tokens:
        if token.kind == "unknown":
            report.add(explain(token.span))
    last = tokens[-1].span
    return [*tokens, Token("end", last.line.span(last.end, last.end))]


def scan_line(line: Line) -> Iterator[Token]:
    word: list[Token] = []
    for match in TOKEN.finditer(line.text):
        kind = match[0] if match.lastgroup == "symbol" else str(match.lastgroup)
        if kind != "comment":
            word.append(Token(kind, line.span(*match.span())))
        if not (match[0][0].isalnum() and line.text[match.end() : match.end() + 1].isidentifier()):
            yield from whole_if_unknown(word)
            word = []
    yield from whole_if_unknown(word)


def whole_if_unknown(word: list[Token]) -> list[Token]:
    """`IFx` is two tokens, but `myTotal` is one mistake."""
    if word and word[-1].kind == "unknown":
        return [Token("unknown", word[0].span.through(word[-1].span))]
    return word


def explain(at: Span) -> Mistake:
    text = at.text
    if text.startswith('"'):
        return Mistake(at, "this string has no closing quote")
    if text[0].isalnum() or text[0] == "_":
        return Mistake(
            at, f"`{text}` is no keyword, and names are lower-case letters and digits", known=KEYWORDS
        )
    if text == "=":
        return Mistake(at, "VSL has no `=`: assign with `:=`, and compare by subtracting")
    if text[0] in "<>=!":
        return Mistake(at, f"VSL has no `{text}`: a condition is true when it is not zero, as in `IF a - b`")
    if text == ";":
        return Mistake(at, "VSL has no `;`: nothing separates statements")
    return Mistake(at, f"`{text}` has no meaning in VSL")
