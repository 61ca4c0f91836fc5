"""Stage 1: from text to tokens."""

import re
from collections.abc import Iterator
from itertools import chain, islice

from isakit.assembler import Line, Mistake, Report, Source, Span

MAX_TOKENS = 500_000
# DONE comes before DO, since the first to match is taken.
KEYWORDS = ("FUNC", "VAR", "RETURN", "PRINT", "CONTINUE", "IF", "THEN", "ELSE", "FI", "WHILE", "DONE", "DO")

KINDS = {
    "comment": r"//.*",
    "name": r"[A-Za-z_][A-Za-z0-9_]*+(?!\w)",
    "number": r"[0-9]+",
    "string": r'"(?:[^"\\]|\\.)*+"',
    "foreign_comment": r"#.*|/\*.*?(?:\*/|$)",
    "foreign_assignment": r"[-+*/]=|:\s+=",
    "symbol": r":=|[-+*/(){},]",
    "unknown": r"""\w+|".*|'[^']*'|\u201c.*?(?:\u201d|$)|\u2018.*?(?:\u2019|$)|[<>=!]+|\S""",
}
TOKEN = re.compile(r"(?=\S)(?:{})".format("|".join(f"(?P<{kind}>{form})" for kind, form in KINDS.items())))
# What a word such as `IFx` is made of, for a compiler whose names have no capitals.
PART = rf"{'|'.join(KEYWORDS)}|[a-z][a-z0-9]*|[0-9]+"


class Token:
    """`kind` is "name", "number", "string", "unknown" or "end"; a keyword or a symbol is its own kind."""

    def __init__(self, kind: str, span: Span) -> None:
        self.kind, self.span = kind, span

    @property
    def text(self) -> str:
        return self.span.text


def scan(source: Source, report: Report) -> list[Token]:
    """The tokens of a program, and "end". What is "unknown" has been reported."""
    found = chain.from_iterable(scan_line(line, report) for line in source.lines())
    tokens = list(islice(found, MAX_TOKENS + 1))
    if len(tokens) > MAX_TOKENS:
        raise source.error(f"the program has more than the limit of {MAX_TOKENS:,} tokens")
    if not tokens:
        report.check()
        raise source.error("the file is empty: a program needs a function, such as `FUNC main() PRINT 1`")
    last = tokens[-1].span
    return [*tokens, Token("end", last.line.span(last.end, last.end))]


def scan_line(line: Line, report: Report) -> Iterator[Token]:
    for match in TOKEN.finditer(line.text):
        kind, at = str(match.lastgroup), Span(line, *match.span())
        if kind in ("name", "symbol"):
            yield Token(match[0] if kind == "symbol" or match[0] in KEYWORDS else kind, at)
        elif kind == "foreign_comment":
            report.add(Mistake(at, "a comment starts with `//`, and ends with its line"))
        elif kind == "foreign_assignment":
            report.add(Mistake(at, f"VSL has no `{at.text}`: assign with `:=`, as in `a := a + 1`"))
            yield Token(":=", at)
        elif kind != "comment":
            if kind == "unknown":
                report.add(explain(at))
            yield Token(kind, at)


def with_keywords_apart(tokens: list[Token]) -> list[Token] | None:
    """The same with `IFx` as `IF x`, if there are such words and no other name has a capital or `_`."""
    words = {token.text for token in tokens if token.kind == "name"}
    joined = {word for word in words if not word.islower() or "_" in word}
    if not joined or not all(re.fullmatch(f"(?:{PART})++", word) for word in joined):
        return None
    parts = (part for token in tokens for part in (parts_of(token) if token.text in joined else [token]))
    apart = list(islice(parts, MAX_TOKENS + 2))
    return apart if apart[-1].kind == "end" else None


def parts_of(word: Token) -> Iterator[Token]:
    line, start, end = word.span
    for part in re.compile(PART).finditer(line.text, start, end):
        kind = part[0] if part[0] in KEYWORDS else "number" if part[0].isdigit() else "name"
        yield Token(kind, line.span(*part.span()))


def explain(at: Span) -> Mistake:
    from isakit.assembler.causes import typographic

    text = at.text
    if text.startswith('"'):
        cause = typographic(text[-1]) or 'this string has no closing quote; end it with `"` on its line'
        return Mistake(at, cause)
    if wrong_character := typographic(text[0]):
        return Mistake(at, wrong_character)
    if text[0].isalnum() or text[0] == "_":
        return Mistake(at, f"`{text}` is not a name: one has the letters A to Z and a to z, digits and `_`")
    if text[0] == "'":
        return Mistake(at, 'a string stands in double quotes, as in `"text"`')
    if text == "=":
        return Mistake(at, "VSL has no `=`: assign with `:=`, and compare by subtracting")
    if text[0] in "<>=!":
        conditions = "`a - b` is true when the two differ, and `a / b` when `a` is at least `b`"
        return Mistake(at, f"VSL has no `{text}`: a condition is true when it is not zero, so {conditions}")
    if text == ";":
        return Mistake(at, "VSL has no `;`: nothing separates statements, so leave it out")
    if text == "%":
        return Mistake(at, "VSL has no `%`: the remainder is `a - a / b * b`")
    return Mistake(at, f"`{text}` has no meaning in VSL")
