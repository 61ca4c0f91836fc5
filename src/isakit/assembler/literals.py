"""Numbers and quoted text, as most assembly languages write them."""

import re

from isakit.assembler.report import Mistake
from isakit.diagnostics import Span

_BASES = {"0x": 16, "0b": 2}
_ESCAPES = {"n": "\n", "r": "\r", "t": "\t", "0": "\0", "\\": "\\", '"': '"', "'": "'"}
_MOST_DIGITS = 200  # Far more than any word holds, and few enough to convert and print quickly.


def digits_value(digits: str, base: int, at: Span) -> int:
    """The value of bare digits, with no sign or prefix."""
    if len(digits) > _MOST_DIGITS:
        raise Mistake(at, f"a number of {len(digits):,} digits does not fit in any word")
    if not digits or digits.lower().strip("0123456789abcdef"[:base]):
        raise Mistake(at, f"`{at.text}` is not a number")
    return int(digits, base)


def number_value(at: Span) -> int:
    """A decimal, `0x` or `0b` number with an optional sign, or a character such as `'c'`."""
    text = at.text
    if text.startswith("'"):
        if len(character := string_value(at)) != 1:
            raise Mistake(at, "single quotes hold exactly one character")
        return ord(character)
    unsigned = text[1:] if text[0] in "+-" else text
    base = _BASES.get(unsigned[:2].lower(), 10)
    value = digits_value(unsigned if base == 10 else unsigned[2:], base, at)
    return -value if text[0] == "-" else value


def string_value(at: Span) -> str:
    r"""The text between a pair of quotes, with the escapes \n \r \t \0 \\ \" and \'."""

    def unescape(escape: re.Match[str]) -> str:
        if escape[1] not in _ESCAPES:
            place = at.line.span(at.start + 1 + escape.start(), at.start + 1 + escape.end())
            raise Mistake(place, rf"`{escape[0]}` is no escape; there are \n \r \t \0 \\ \" and \'")
        return _ESCAPES[escape[1]]

    inside = at.text[1:-1]
    return re.sub(r"\\(.?)", unescape, inside) if "\\" in inside else inside
