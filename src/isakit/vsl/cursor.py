"""The parser's place in the tokens, and how it finds its way back after an error."""

from collections.abc import Iterator
from contextlib import contextmanager

from isakit.assembler import Mistake, Report, Span, did_you_mean
from isakit.vsl.scanner import KEYWORDS, Token

MAX_NESTING = 100
LANDMARKS = {*KEYWORDS, "{", "}", "end"}
STARTS_A_STATEMENT = ("VAR", "RETURN", "PRINT", "CONTINUE", "IF", "WHILE")
LOOK_AHEAD = 1000  # tokens, when choosing between two causes of an error
ELSEWHERE = {  # What other languages write for a keyword.
    "FUNC": ("function", "def", "fn", "proc", "void", "int"),
    "VAR": ("int", "let"),
    "PRINT": ("write", "printf", "println"),
    "FI": ("end", "endif"),
    "DONE": ("end", "endwhile", "od", "wend"),
    "THEN": ("do",),
}


class Lost(Exception):
    """Gives up a phrase. The error has been reported."""


class Cursor:
    def __init__(self, tokens: list[Token], report: Report) -> None:
        self.tokens, self.report = list(tokens), report
        self.index, self.next = 0, tokens[0]
        self._depth = 0
        self._quiet_at = -1

    def take(self) -> Token:
        """Never "end", the last."""
        taken, self.index = self.next, self.index + 1
        self.next = self.tokens[self.index]
        return taken

    def accept(self, kind: str) -> bool:
        if found := self.next.kind == kind:
            self.take()
        return found

    def expect(self, kind: str, description: str = "") -> Token:
        if self.next.kind != kind:
            raise self.unexpected(description or f"`{kind}`")
        return self.take()

    def close(self, kind: str, opening: Token) -> None:
        """Take the token that ends a statement, or report that it is missing and go on."""
        self.mend(kind)
        if not self.accept(kind):
            self.unexpected(f"`{kind}` to end the `{opening.text}` of line {opening.span.line.number}")

    def mend(self, *keywords: str) -> str:
        """The next token's kind. A name that was meant as one of these is reported, and becomes it."""
        if self.next.kind != "name" or self.at_assignment():
            return self.next.kind
        word, following = self.next.text, self.tokens[self.index + 1]
        meant = next(
            (each for each in keywords if word.lower() in (each.lower(), *ELSEWHERE.get(each, ()))), None
        )
        if not meant and following.kind not in ("(", "unknown") and not word.islower():
            meant = next((each for each in keywords if did_you_mean(word, [each])), None)
        if meant and following.text != "=":
            is_case = word.upper() == meant
            cause = "keywords are upper-case: write" if is_case else f"`{word}` is no keyword; did you mean"
            self.complain(f"{cause} `{meant}`{'' if is_case else '?'}")
            self.next = self.tokens[self.index] = Token(meant, self.next.span)
        return self.next.kind

    def at_statement(self) -> bool:
        return self.next.kind in (*STARTS_A_STATEMENT, "{") or self.at_assignment()

    def is_closed_later(self, opening: str, closing: str) -> bool:
        """Whether the phrase that is open now has its closing keyword somewhere ahead."""
        depth = 1
        for token in self.tokens[self.index : self.index + LOOK_AHEAD]:
            depth += (token.kind == opening) - (token.kind == closing)
            if not depth or token.kind == "FUNC":
                break
        return not depth

    def at_assignment(self) -> bool:
        return self.next.kind == "name" and self.tokens[self.index + 1].kind == ":="

    def lines_from(self, first: Token) -> range:
        """The line numbers from a token to the one taken last."""
        return range(first.span.line.number, self.tokens[self.index - 1].span.line.number + 1)

    def last_line(self) -> range:
        return self.lines_from(self.tokens[self.index - 1])

    def unexpected(self, wanted: str) -> Lost:
        """What is missing from the end of a line is reported there, and not on the next."""
        found = "the end of the file" if self.next.kind == "end" else f"`{self.next.text}`"
        last = self.tokens[self.index - 1].span
        goes_on = self.next.kind in LANDMARKS or self.at_assignment()
        is_missing = goes_on and last.line.number < self.next.span.line.number
        at = last.line.span(last.end, last.end) if is_missing else None
        return self.complain(f"expected {wanted}, but found {found}", at)

    def complain(self, message: str, at: Span | None = None) -> Lost:
        """Report an error at the next token, unless it only follows from the error before."""
        if self.next.kind != "unknown" and self.index != self._quiet_at:
            self.report.add(Mistake(at or self.next.span, message))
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
