"""Places in a program's files, and the names that stand there."""

from typing import NamedTuple

from isakit.diagnostics import Span
from isakit.program import Program


class Place(NamedTuple):
    """Lines and columns count from 1, and `end_column` is just past the text, as in a `Diagnostic`."""

    file: str
    line: int
    column: int
    end_column: int

    @classmethod
    def of(cls, span: Span) -> "Place":
        return cls(span.line.file, span.line.number, span.start + 1, span.end + 1)


class Edit(NamedTuple):
    place: Place
    text: str


class Name(NamedTuple):
    """Something that a source defines: a label, variable, constant, macro, function or parameter."""

    text: str
    kind: str
    place: Place
    value: int | None = None
    qualified: str = ""  # how other files write it, if they write it differently
    owner: Place | None = None  # of its function
    last_line: int = 0  # on which it can be used, if it has an owner


class Findings(NamedTuple):
    """What an assembler or a compiler found out about the names, however many errors it met."""

    texts: dict[str, str]
    names: list[Name]
    uses: dict[Place, Name]
    includes: dict[Place, str]
    draft: Program | None = None
