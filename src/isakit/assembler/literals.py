"""Numbers and quoted text, as most assembly languages write them."""

import re

from isakit.assembler.report import Mistake, Report
from isakit.diagnostics import Span

_BASES = {"0x": 16, "0b": 2}
_ESCAPES = {"n": "\n", "r": "\r", "t": "\t", "0": "\0", "\\": "\\", '"': '"', "'": "'"}
_C_ESCAPE = r"\\(?:([0-7]{1,3})|x([0-9A-Fa-f]{1,2})|([abefv])|(u[0-9A-Fa-f]{0,4}|U[0-9A-Fa-f]{0,8}))"
_MOST_DIGITS = 200  # Far more than any word holds, and few enough to convert and print quickly.


def digits_value(digits: str, base: int, at: Span) -> int:
    """The value of bare digits, with no sign or prefix."""
    if len(digits) > _MOST_DIGITS:
        raise Mistake(at, f"a number of {len(digits):,} digits does not fit in any word")
    if not digits or digits.lower().strip("0123456789abcdef"[:base]):
        raise Mistake(at, f"`{at.text}` is not a number", advice=_number_advice(at.text))
    return int(digits, base)


def _number_advice(text: str) -> str:
    if re.fullmatch(r"-?\d*\.\d+", text):
        return "there are only whole numbers"
    if found := re.fullmatch(r"(-?)([0-9A-Fa-f]+)[hH]?", text):
        return f"a hexadecimal one is written `{found[1]}0x{found[2]}`"
    return "write decimal digits, or hexadecimal ones after `0x`"


def number_value(at: Span) -> int:
    """A decimal, `0x` or `0b` number with an optional sign."""
    text = at.text
    unsigned = text[1:] if text[0] in "+-" else text
    base = _BASES.get(unsigned[:2].lower(), 10)
    value = digits_value(unsigned if base == 10 else unsigned[2:], base, at)
    return -value if text[0] == "-" else value


def character_value(at: Span, report: Report) -> int:
    """The code of a character such as `'c'`."""
    if len(character := string_value(at)) != 1:
        raise Mistake(at, "single quotes hold exactly one character; a string stands in double quotes")
    warn_of_non_ascii(character, at, report, "write its bytes of UTF-8 one by one")
    return ord(character)


def warn_of_non_ascii(text: str, at: Span, report: Report, advice: str) -> None:
    """For a text that is stored as code points, while a console takes UTF-8."""
    if not text.isascii():
        first = next(character for character in text if not character.isascii())
        cause = f"`{first}` is stored as the one number {ord(first)}, which does not print as `{first}`"
        report.warn(at, f"{cause}; keep to ASCII, or {advice}", name="non-ascii")


def octal_escape(at: Span) -> Span | None:
    r"""The first such as `\033` in a string."""
    escapes = re.finditer(r"\\(?:([0-3][0-7][0-7])|.)", at.text) if "\\" in at.text else ()
    found = next((escape for escape in escapes if escape[1]), None)
    return found and at.line.span(at.start + found.start(), at.start + found.end())


def warn_of_octal_escape(at: Span, report: Report) -> None:
    if (escape := octal_escape(at)) and escape.text[1] == "0":
        cause = f"`{escape.text}` is a zero and then two digits, since there are no octal escapes here"
        advice = f"for the character, put the number {int(escape.text[1:], 8)} beside the string"
        report.warn(escape, f"{cause}; {advice}", name="octal-escape")


def c_string_value(at: Span) -> bytes:
    r"""The UTF-8 between a pair of quotes, with all of C's escapes, such as \033, \x1b and \u00e9."""
    content = b""
    for piece in re.finditer(rf"{_C_ESCAPE}|\\.|[^\\]+", at.text[1:-1]):
        if piece.lastindex is None:
            content += string_value(
                at.line.span(at.start + piece.start(), at.start + piece.end() + 2)
            ).encode(errors="replace")
        elif piece[4]:
            content += _universal_character(at.line.span(*(at.start + 1 + end for end in piece.span())))
        elif piece[3]:
            content += bytes([b"\a\b\x1b\f\v"["abefv".index(piece[3])]])
        else:
            content += bytes([int(piece[1], 8) & 0xFF if piece[1] else int(piece[2], 16)])
    return content


def _universal_character(escape: Span) -> bytes:
    letter, digits = escape.text[1], escape.text[2:]
    if len(digits) != (wanted := 4 if letter == "u" else 8):
        raise Mistake(escape, f"`\\{letter}` takes {wanted} hexadecimal digits")
    try:
        return chr(int(digits, 16)).encode()
    except (ValueError, OverflowError):
        raise Mistake(escape, f"`{escape.text}` is not a character") from None


def string_value(at: Span) -> str:
    r"""The text between a pair of quotes, with the escapes \n \r \t \0 \\ \" and \'."""

    def unescape(escape: re.Match[str]) -> str:
        if escape[1] not in _ESCAPES:
            place = at.line.span(at.start + 1 + escape.start(), at.start + 1 + escape.end())
            raise Mistake(place, rf"`{escape[0]}` is no escape; there are \n \r \t \0 \\ \" and \'")
        return _ESCAPES[escape[1]]

    inside = at.text[1:-1]
    return re.sub(r"\\(.?)", unescape, inside) if "\\" in inside else inside
