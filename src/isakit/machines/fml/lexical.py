"""The smallest parts of FML's text: comments, numbers and names. A `_` in them counts for nothing."""

import re

from isakit.assembler import Line, Mistake, Span
from isakit.assembler.fields import CHARACTER
from isakit.assembler.layout import fit
from isakit.assembler.literals import digits_value

NAME = re.compile(r"(?!-?\d+$|-?0[xX])[\w.-]+")
# A string runs to the first quote that only a comment follows, so it may hold quotes itself.
STRING = re.compile(r'[\s_]*:[\s_]*(".*?")[\s_]*+(?=\\|//|$)')
_COMMENT = re.compile(r"\\|//")


def comment_start(text: str) -> int:
    """Where a line's comment starts, or its length if it has none."""
    if '"' in text and (string := STRING.match(text)):
        return string.end()
    if "'" in text and not text.lstrip().startswith("<"):
        text = re.sub(CHARACTER, lambda character: "0" * len(character[0]), text)  # `'\n'` starts none.
    comment = _COMMENT.search(text)
    return comment.start() if comment else len(text)


def code_of(line: Line) -> Span:
    """The line without its comment and the blanks around it."""
    code = line.text[: comment_start(line.text)].replace("_", " ")
    end = len(code.rstrip())
    return Span(line, min(len(code) - len(code.lstrip()), end), end)


def trimmed(at: Span) -> Span:
    rest = at.text.lstrip()
    start = at.end - len(rest)
    return Span(at.line, start, start + len(rest.rstrip()))


def number_at(at: Span) -> int:
    """A decimal or `0x` number, as the 32 bits of a cell."""
    return fit(whole_number_at(at), 32, at)


def whole_number_at(at: Span) -> int:
    text = at.text.replace("_", "")
    if not text:
        raise Mistake(at, "a number is missing here")
    digits = text.removeprefix("-")
    value = digits_value(digits[2:], 16, at) if digits[:2] in ("0x", "0X") else digits_value(digits, 10, at)
    return value if digits == text else -value
