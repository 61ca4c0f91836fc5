"""Places in a source, each of which knows the includes and macros that led to it."""

from isakit.quick_typing import NamedTuple


class Line(NamedTuple):
    file: str
    number: int
    text: str
    parent: "Parent | None" = None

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
