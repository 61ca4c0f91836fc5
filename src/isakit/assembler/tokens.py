"""One line as tokens, and the sums of numbers and names that operands are."""

import re
from collections.abc import Container, Iterable
from itertools import islice
from typing import NamedTuple

from isakit.assembler import limits
from isakit.assembler.literals import number_value
from isakit.assembler.report import Mistake
from isakit.assembler.symbols import Symbols
from isakit.diagnostics import Line, Span

END = ""


def token_pattern(comments: Iterable[str]) -> re.Pattern[str]:
    comment = "|".join(map(re.escape, comments)) or "(?!)"
    quoted = r""""(?:[^"\\]|\\.)*+"|'(?:[^'\\]|\\.)*+'"""
    return re.compile(rf"""[\w.]+|{quoted}|(?P<unclosed>["'].*)|(?P<comment>(?:{comment}).*)|\S""")


def is_name(text: str) -> bool:
    return text[:1].isalpha() or text[:1] in ("_", ".")


def is_number(text: str) -> bool:
    return text[:1].isdigit() or text[:1] == "'"


class Expression(NamedTuple):
    """Terms to add up, each with its sign: a term is a number, or the place of a name."""

    terms: list[tuple[int, int | Span]]
    at: Span

    @property
    def names(self) -> list[Span]:
        return [term for _, term in self.terms if isinstance(term, Span)]

    def evaluate(self, symbols: Symbols, label_scale: int = 1) -> tuple[int, bool]:
        """Its value, and whether that is an address: `end - 1` is, `end - start` is not."""
        value = labels = 0
        for sign, term in self.terms:
            if isinstance(term, Span):
                symbol = symbols.find(term.text, term)
                value += sign * symbol.value * (label_scale if symbol.is_label else 1)
                labels += sign * symbol.is_label
            else:
                value += sign * term
        return value, labels == 1


class Tokens:
    """The tokens of a line, without its comment and with `END` after them."""

    def __init__(self, line: Line, pattern: re.Pattern[str]) -> None:
        self.line = line
        self.texts: list[str] = []
        self._bounds: list[tuple[int, int]] = []
        for match in islice(pattern.finditer(line.text), limits.LINE_TOKENS + 1):
            if match.lastgroup == "unclosed":
                raise Mistake(line.span(*match.span()), "this quote is never closed")
            if match.lastgroup is None:
                self.texts.append(match[0])
                self._bounds.append(match.span())
        if len(self.texts) > limits.LINE_TOKENS:
            cause = f"this line has more than the limit of {limits.LINE_TOKENS:,} tokens"
            raise Mistake(line.whole(), cause, fatal=True)
        end = self._bounds[-1][1] if self._bounds else 0
        self.texts.append(END)
        self._bounds.append((end, end))

    def span(self, first: int, last: int | None = None) -> Span:
        return Span(self.line, self._bounds[first][0], self._bounds[first if last is None else last][1])

    def rest(self, first: int) -> Span:
        return self.span(first, len(self.texts) - 1)

    def unexpected(self, index: int, expected: str) -> str:
        found = self.texts[index]
        return f"expected {expected}, but " + (f"found `{found}`" if found else "the line ends")

    def expression(self, first: int, reserved: Container[str] = ()) -> tuple[Expression, int] | None:
        """The longest sum that starts here, and the index after it. `reserved` words are in lower case."""
        terms: list[tuple[int, int | Span]] = []
        index = first
        while True:
            operator = self.texts[index]
            is_signed = operator in ("+", "-")
            sign, at = (-1 if operator == "-" else 1), index + is_signed
            if terms and not is_signed:
                break
            if is_number(self.texts[at]):
                terms.append((sign, number_value(self.span(at))))
            elif is_name(self.texts[at]) and self.texts[at].lower() not in reserved:
                terms.append((sign, self.span(at)))
            else:
                break
            index = at + 1
        return (Expression(terms, self.span(first, index - 1)), index) if terms else None

    def require_expression(self, first: int) -> tuple[Expression, int]:
        if found := self.expression(first):
            return found
        raise Mistake(self.span(first), self.unexpected(first, "a number or a name"))

    def require(self, index: int, text: str) -> int:
        if self.texts[index] != text:
            raise Mistake(self.span(index), self.unexpected(index, f"`{text}`" if text else "the line's end"))
        return index + 1

    def after_item(self, index: int) -> int | None:
        """Where a list's next item starts, or None at the end of the line."""
        return None if self.texts[index] == END else self.require(index, ",")
