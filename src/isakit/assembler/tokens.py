"""A line, or a part of one, as tokens."""

import re
from collections.abc import Iterable
from itertools import islice

from isakit.assembler import limits
from isakit.assembler.report import Mistake
from isakit.diagnostics import Line, Span

END = ""
QUOTED = r""""(?:[^"\\]|\\.)*+"|'(?:[^'\\]|\\.)*+'|(?P<unclosed>["'].*)"""


def token_pattern(comments: Iterable[str] = (), word: str = r"[\w.]+", mark: str = r"\S") -> re.Pattern[str]:
    """A token is a `word`, which is a name or a number; a quoted text; or one `mark`."""
    comment = "|".join(map(re.escape, comments)) or "(?!)"
    return re.compile(rf"(?=\S)(?:{word}|{QUOTED}|(?P<comment>(?:{comment}).*)|{mark})")


def is_name(text: str) -> bool:
    return text[:1].isalpha() or text[:1] in ("_", ".")


class Tokens:
    """The tokens of a line, without its comment and with `END` after them."""

    def __init__(self, line: Line, pattern: re.Pattern[str], start: int = 0, end: int | None = None) -> None:
        self.line = line
        self.texts: list[str] = []
        self._bounds: list[tuple[int, int]] = []
        self._whole = "line" if end is None else "operand"
        matches = pattern.finditer(line.text, start, len(line.text) if end is None else end)
        for match in islice(matches, limits.LINE_TOKENS + 1):
            if match.lastgroup is None:
                self.texts.append(match[0])
                self._bounds.append(match.span())
            elif match.lastgroup == "unclosed":
                cause = f"this quote is never closed; end it with `{match[0][0]}`"
                raise Mistake(line.span(*match.span()), cause)
        if len(self.texts) > limits.LINE_TOKENS:
            cause = f"this line has more than the limit of {limits.LINE_TOKENS:,} tokens"
            raise Mistake(line.whole(), cause, fatal=True)
        last = self._bounds[-1][1] if self._bounds else start
        self.texts.append(END)
        self._bounds.append((last, last))

    def span(self, first: int, last: int | None = None) -> Span:
        return Span(self.line, self._bounds[first][0], self._bounds[first if last is None else last][1])

    def rest(self, first: int) -> Span:
        return self.span(first, len(self.texts) - 1)

    def unexpected(self, index: int, expected: str) -> str:
        found = self.texts[index]
        if not found:
            return f"expected {expected}, but the {self._whole} ends"
        digits = self.texts[index + 1]
        is_hexadecimal = found == "$" and digits and not digits.strip("0123456789abcdefABCDEF")
        advice = f"; a hexadecimal number is written `0x{digits}`" if is_hexadecimal else ""
        return f"expected {expected}, but found `{found}`{advice}"

    def require(self, index: int, text: str) -> int:
        if self.texts[index] != text:
            expected = f"`{text}`" if text else f"the {self._whole}'s end"
            raise Mistake(self.span(index), self.unexpected(index, expected))
        return index + 1

    def after_item(self, index: int) -> int | None:
        """Where a list's next item starts, or None at the end of the line."""
        return None if self.texts[index] == END else self.require(index, ",")
