"""The strings of `.text` and `.ctext`, as words."""

import re

from isakit.assembler import Mistake, Report, Span
from isakit.assembler.literals import warn_of_non_ascii, warn_of_octal_escape

ESCAPES = {"0": "\0", "n": "\n", "r": "\r", "t": "\t"}
_ORIGINAL_ESCAPES = {**ESCAPES, "a": "\a", "b": "\b"}
_LONGEST = 4 * (1 << 16) + 2  # a memory full of the longest escapes, in quotes


def string_words(at: Span, section: str, dialect: str, report: Report) -> list[int]:
    words = _text_words(at, dialect) if section == ".text" else _packed_words(at, dialect)
    if dialect == "manual":
        warn_of_non_ascii(at.text, at, report, "use vm16:original, which stores UTF-8")
    if dialect == "manual" or section == ".text":
        warn_of_octal_escape(at, report)
    return words


def _text_words(at: Span, dialect: str) -> list[int]:
    """A character a word."""
    return _codes(_inside(at), at, dialect, bits=16)


def _packed_words(at: Span, dialect: str) -> list[int]:
    """Two characters a word, the first in the high byte. A zero has a word of its own."""
    # In `original`, the compiler writes a character that is not to be packed as three octal digits.
    pieces = re.split(r"\\([0-3][0-7][0-7])", _inside(at)) if dialect == "original" else [_inside(at)]
    words: list[int] = []
    is_half_full = False
    for index, piece in enumerate(pieces):
        if index % 2:
            words.append(int(piece, 8))
            continue
        for code in _codes(piece, at, dialect, bits=8):
            if is_half_full and code:
                words[-1] = words[-1] << 8 | code
                is_half_full = False
            else:
                words.append(code)
                is_half_full = code != 0
    return words


def _inside(at: Span) -> str:
    if len(at.text) < 2 or not at.text.endswith('"'):
        raise Mistake(at, 'this quote is never closed; end it with `"`')
    if at.end - at.start > _LONGEST:
        raise Mistake(at, "this string is too large for memory")
    return at.text[1:-1]


def _codes(text: str, at: Span, dialect: str, bits: int) -> list[int]:
    """`manual` stores a character's code point, and `original` its UTF-8. Other backslashes stay."""
    for letter, character in (ESCAPES if dialect == "manual" else _ORIGINAL_ESCAPES).items():
        text = text.replace(f"\\{letter}", character)
    if dialect == "original":
        return list(text.encode(errors="replace"))
    if text and ord(max(text)) >> bits:
        raise Mistake(at, f"the character `{max(text)}` does not fit in {bits} bits")
    return [ord(character) for character in text]
