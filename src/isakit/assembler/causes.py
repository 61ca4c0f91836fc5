"""The one cause of all errors on a line: a word processor's character, or another language's comment."""

import re
from collections.abc import Sequence

from isakit.diagnostics import Span

_PLAIN = {
    **dict.fromkeys("\u201c\u201d\u201e\u201f\u2033\u00ab\u00bb", ("a curly quote", '"')),
    **dict.fromkeys("\u2018\u2019\u201a\u201b\u2032\u00b4", ("a curly quote", "'")),
    **dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2015\u2212", ("a typographic dash", "-")),
}
_QUOTED = r""""(?:[^"\\]|\\.)*+"|'(?:\\.|.)'"""
# `#` marks a number or a label in many languages, so it counts only where it could be neither.
_ANY_COMMENT = r"//|/\*|;|\\(?!\S)|^\s*+\#(?!\d)|(?<=[^,\s])\s++\#(?=\s++[^\W\d]|[^\W\d]++\s++[^\W\d])"
_LONGEST_EXPLAINED = 1000  # A line is searched once for each of its errors.


def root_cause(error: Span, comments: Sequence[str], first_marks: str) -> tuple[Span, str] | None:
    """`comments` start the language's own comments, and `first_marks` may start a statement."""
    line = error.line
    if len(line.text) > _LONGEST_EXPLAINED:
        return None
    own, signs = "|".join(map(re.escape, comments)), f"[{''.join(_PLAIN)}]"
    closed_by_a_sign = f'"(?:(?!{signs}).)*+(?={signs})'
    pattern = f'{_QUOTED}|{closed_by_a_sign}|(?P<own>{own}|")|(?P<foreign>{_ANY_COMMENT})|(?P<sign>{signs})'
    start = line.whole().start + 1 if line.text.lstrip().startswith(tuple(first_marks)) else 0
    found = next((match for match in re.compile(pattern).finditer(line.text, start) if match.lastgroup), None)
    if found is None or found.lastgroup == "own":
        return None
    at = line.span(found.end() - len(found[0].lstrip()), found.end())
    if cause := typographic(at.text):
        return at, cause
    starts = " or ".join(f"`{comment}`" for comment in comments)
    return (at, f"a comment starts with {starts}, not with `{at.text}`") if error.end > at.start else None


def typographic(character: str) -> str | None:
    """What is wrong with a character, if a word processor put it for a plain one."""
    if character not in _PLAIN:
        return None
    kind, plain = _PLAIN[character]
    return f"`{character}` is {kind}, as word processors write it; type a plain `{plain}`"
