"""The parser's place in the tokens, and how it finds its way back after an error."""

from collections.abc import Iterator
from contextlib import contextmanager

from isakit.assembler import Mistake, Report
from isakit.vsl.scanner import KEYWORDS, Token

MAX_NESTING = 100
LANDMARKS = {*KEYWORDS, "{", "}", "end"}


class Lost(Exception):
    """Gives up a phrase. The error has been reported."""


class Cursor:
    def __init__(self, tokens: list[Token], report: Report) -> None:
        self.tokens, self.report = tokens, report
        self.index = 0
        self._depth = 0
        self._quiet_at = -1

    @property
    def next(self) -> Token:
        return self.tokens[self.index]

    def take(self) -> Token:
        self.index += 1
        return self.tokens[self.index - 1]

    def accept(self, kind: str) -> bool:
        if found := self.next.kind == kind:
            self.take()
        return found

    def expect(self, kind: str, description: str = "") -> Token:
        if self.next.kind != kind:
            raise self.unexpected(description or f"`{kind}`")
        return self.take()

    def close(self, kind: str) -> None:
        """Take the token that ends a statement, or report that it is missing and go on."""
        if not self.accept(kind):
            self.unexpected(f"`{kind}`")

    def at_assignment(self) -> bool:
        return self.next.kind == "name" and self.tokens[self.index + 1].kind == ":="

    def lines_from(self, first: Token) -> range:
        """The line numbers from a token to the one taken last."""
        return range(first.span.line.number, self.tokens[self.index - 1].span.line.number + 1)

    def last_line(self) -> range:
        return self.lines_from(self.tokens[self.index - 1])

    def unexpected(self, wanted: str) -> Lost:
        found = "the end of the file" if self.next.kind == "end" else f"`{self.next.text}`"
        return self.complain(f"expected {wanted}, but found {found}")

    def complain(self, message: str) -> Lost:
        """Report an error at the next token, unless it only follows from the error before."""
        if self.next.kind != "unknown" and self.index != self._quiet_at:
            self.report.add(Mistake(self.next.span, message))
        self._quiet_at = self.index
        return Lost()

    @contextmanager
    def recovering(self) -> Iterator[None]:
        """If the phrase inside is given up, skip to the next keyword, brace or assignment."""
        try:
            yield
        except Lost:
            while self.next.kind not in LANDMARKS and not self.at_assignment():
                self.take()
            self._quiet_at = self.index

    @contextmanager
    def nested(self) -> Iterator[None]:
        """Every later stage recurses over the tree, so its depth is limited here."""
        if self._depth == MAX_NESTING:
            message = f"statements and expressions are nested more than {MAX_NESTING} deep"
            self.report.add(Mistake(self.next.span, message, fatal=True))
        self._depth += 1
        try:
            yield
        finally:
            self._depth -= 1
