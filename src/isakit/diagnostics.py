"""Places in a source, and what is said about them, shown as a compiler would."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from isakit.errors import Error, printable

_COLOURS = {"error": "1;31", "warning": "1;35", "note": "1;36", "place": "1", "caret": "1;32"}
_EXCERPT_WIDTH = 160
_MESSAGE_WIDTH = 600

if TYPE_CHECKING:
    MaybeParent: TypeAlias = "Parent | None"
else:  # A NamedTuple compiles a quoted type, and the first such call slows every start.
    MaybeParent = object


class Line(NamedTuple):
    file: str
    number: int
    text: str
    parent: MaybeParent = None

    def span(self, start: int, end: int) -> "Span":
        return Span(self, start, end)

    def whole(self) -> "Span":
        """The line without the white space around it."""
        return Span(self, len(self.text) - len(self.text.lstrip()), len(self.text.rstrip()))


class Span(NamedTuple):
    """`line.text[start:end]`."""

    line: Line
    start: int
    end: int

    @property
    def text(self) -> str:
        return self.line.text[self.start : self.end]

    def through(self, last: "Span") -> "Span":
        return Span(self.line, self.start, last.end)

    def parents(self) -> list["Parent"]:
        """The includes and macro calls around this place, innermost first."""
        chain = []
        parent = self.line.parent
        while parent:
            chain.append(parent)
            parent = parent.at.line.parent
        return chain


class Parent(NamedTuple):
    """The place that brought some lines in: `kind` is "file" or "macro", and `name` says which."""

    at: Span
    kind: str
    name: str


class Diagnostic(NamedTuple):
    """Lines and columns count from 1, and `end_column` is just past the culprit. Line 0 is the whole file."""

    severity: str
    message: str
    file: str
    line: int = 0
    column: int = 0
    end_column: int = 0
    text: str = ""
    notes: tuple["Diagnostic", ...] = ()
    name: str = ""  # of a kind of warning, by which a source can silence it

    @classmethod
    def at(
        cls, span: Span, severity: str, message: str, notes: Iterable["Diagnostic"] = (), name: str = ""
    ) -> "Diagnostic":
        line, start, end = span
        columns = start + 1, max(end, start + 1) + 1
        return cls(severity, message, line.file, line.number, *columns, line.text, tuple(notes), name)

    def render(self, colour: bool = False) -> str:
        def paint(text: str, role: str) -> str:
            return f"\x1b[{_COLOURS[role]}m{text}\x1b[0m" if colour else text

        place = ":".join([printable(self.file), *(str(n) for n in (self.line, self.column) if n)])
        message = printable(_shorten(self.message)) + (f" [{self.name}]" if self.name else "")
        rows = [f"{paint(place + ':', 'place')} {paint(self.severity + ':', self.severity)} {message}"]
        if self.column:
            excerpt, indent, width = self._excerpt()
            margin = f"{self.line:>5}"
            rows.append(f"{margin} | {excerpt}")
            rows.append(f"{' ' * len(margin)} | {' ' * indent}{paint('^'.ljust(width, '~'), 'caret')}")
        return "\n".join(rows + [note.render(colour) for note in self.notes])

    def _excerpt(self) -> tuple[str, int, int]:
        """The part of the line around the culprit, with the culprit's indent and width as they show."""
        first = max(0, self.column - _EXCERPT_WIDTH * 3 // 4)
        last = first + _EXCERPT_WIDTH

        def up_to(index: int) -> str:
            return ("..." if first else "") + printable(self.text[first : min(index, last)].expandtabs())

        indent = _cells(up_to(self.column - 1))
        excerpt = up_to(last).rstrip() + ("..." if len(self.text) > last else "")
        return excerpt, indent, _cells(up_to(self.end_column - 1)) - indent


class SourceError(Error):
    """Everything that is wrong with a file. An editor can underline its `diagnostics`."""

    def __init__(self, diagnostics: Iterable[Diagnostic], remarks: Iterable[Diagnostic] = ()) -> None:
        """`remarks` are about the reading as a whole, and are shown after the others."""
        self.diagnostics, self.remarks = tuple(diagnostics), tuple(remarks)
        super().__init__(self.diagnostics, self.remarks)

    @classmethod
    def about(cls, file: str, message: str) -> "SourceError":
        """An error in a file as a whole."""
        return cls([Diagnostic("error", message, file)])

    def render(self, colour: bool = False) -> str:
        rows = [diagnostic.render(colour) for diagnostic in self.diagnostics]
        errors = sum(diagnostic.severity == "error" for diagnostic in self.diagnostics)
        rows += [remark.render(colour) for remark in self.remarks]
        return "\n".join([*rows, f"{errors} errors"] if errors > 1 else rows)

    def __str__(self) -> str:
        return self.render()


def _shorten(message: str) -> str:
    half = _MESSAGE_WIDTH // 2
    return message if len(message) <= _MESSAGE_WIDTH else f"{message[:half]}...{message[-half:]}"


def _cells(text: str) -> int:
    from unicodedata import combining, east_asian_width

    return sum(2 if east_asian_width(c) in "WF" else 1 for c in text if not combining(c))
