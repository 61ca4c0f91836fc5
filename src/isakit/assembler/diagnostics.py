"""Errors and warnings that know their place: collected over a whole run, and shown like a compiler's."""

from collections.abc import Iterable
from itertools import islice, pairwise
from types import TracebackType

from isakit.assembler import limits
from isakit.assembler.positions import Span
from isakit.errors import Error, printable
from isakit.quick_typing import NamedTuple

_COLOURS = {"error": "1;31", "warning": "1;35", "note": "1;36", "place": "1", "caret": "1;32"}
_EXCERPT_WIDTH = 160
_MESSAGE_WIDTH = 600
_CHAIN_SHOWN = 8
_GUESSED_ERRORS = 25  # A guess reads every known name, so guessing for every error would be quadratic.
_GUESSED_NAMES = 5000
_COMPARED_NAMES = 100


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

    @classmethod
    def at(cls, span: Span, severity: str, message: str, notes: Iterable["Diagnostic"] = ()) -> "Diagnostic":
        line, start, end = span
        columns = start + 1, max(end, start + 1) + 1
        return cls(severity, message, line.file, line.number, *columns, line.text, tuple(notes))

    def render(self, colour: bool = False) -> str:
        def paint(text: str, role: str) -> str:
            return f"\x1b[{_COLOURS[role]}m{text}\x1b[0m" if colour else text

        place = ":".join([printable(self.file), *(str(n) for n in (self.line, self.column) if n)])
        message = printable(_shorten(self.message))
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

    def __init__(self, diagnostics: Iterable[Diagnostic]) -> None:
        self.diagnostics = tuple(diagnostics)
        super().__init__(self.diagnostics)

    @classmethod
    def about(cls, file: str, message: str) -> "SourceError":
        """An error in a file as a whole."""
        return cls([Diagnostic("error", message, file)])

    def render(self, colour: bool = False) -> str:
        rows = [diagnostic.render(colour) for diagnostic in self.diagnostics]
        errors = sum(diagnostic.severity == "error" for diagnostic in self.diagnostics)
        return "\n".join([*rows, f"{errors} errors"] if errors > 1 else rows)

    def __str__(self) -> str:
        return self.render()


class Mistake(Exception):
    """Gives up one statement; `with report:` records it and goes on.

    The text at `at` may be a slip for one of the names in `known`. `see` is another place, with a note.
    A `fatal` mistake, such as passing a limit, gives up the whole program.
    """

    def __init__(
        self,
        at: Span,
        message: str,
        *,
        known: Iterable[str] = (),
        see: tuple[Span, str] | None = None,
        fatal: bool = False,
    ) -> None:
        super().__init__(message)
        self.at, self.message, self.known, self.see, self.fatal = at, message, known, see, fatal


class Report:
    """The diagnostics of one run. As a context manager, it catches a `Mistake`."""

    def __init__(self) -> None:
        self._found: dict[tuple[Span, str], Diagnostic] = {}
        self.errors = 0

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, raised: BaseException | None, trace: TracebackType | None) -> bool:
        if isinstance(raised, Mistake):
            self.add(raised)
        return isinstance(raised, Mistake)

    def add(self, mistake: Mistake) -> None:
        """Record an error and go on."""
        at, message = mistake.at, mistake.message
        if self.errors < _GUESSED_ERRORS:
            message += did_you_mean(at.text, mistake.known)
        notes = [Diagnostic.at(mistake.see[0], "note", mistake.see[1])] if mistake.see else []
        self._found[at, message] = Diagnostic.at(at, "error", message, notes + _chain(at))
        self.errors += 1
        if mistake.fatal:
            raise SourceError(self.diagnostics) from None
        if self.errors >= limits.ERRORS:
            enough = Diagnostic("note", f"stopping after {limits.ERRORS:,} errors", at.line.file)
            raise SourceError([*self.diagnostics, enough]) from None

    def warn(self, at: Span, message: str) -> None:
        if len(self._found) - self.errors < limits.ERRORS:
            self._found[at, message] = Diagnostic.at(at, "warning", message, _chain(at))

    @property
    def diagnostics(self) -> list[Diagnostic]:
        """In the order of the source, whichever pass found them."""
        return [self._found[key] for key in sorted(self._found, key=lambda key: _reading_order(key[0]))]

    def check(self) -> None:
        """Raise a `SourceError` if there were errors."""
        if self.errors:
            raise SourceError(self.diagnostics)


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """The end of a message, "; did you mean `x`?", or nothing if no known name is close."""
    names = {name.lower(): name for name in islice(known, _GUESSED_NAMES) if name != word}
    if not names or len(word) > _EXCERPT_WIDTH:
        return ""
    from difflib import get_close_matches

    typed = word.lower()
    pairs = set(pairwise(typed))
    # difflib is slow, so it sees only the names that share the most pairs of letters.
    alike = sorted(names, key=lambda name: -len(pairs.intersection(pairwise(name))))[:_COMPARED_NAMES]
    swapped = [name for name in alike if sorted(name) == sorted(typed)]
    guesses = get_close_matches(typed, swapped, n=1) or get_close_matches(typed, alike, n=1)
    return f"; did you mean `{names[guesses[0]]}`?" if guesses else ""


def cause_of(error: Error) -> str:
    """The text of an error that belongs to no file, for a message that gives it a place."""
    return str(error).removeprefix("error: ")


def _shorten(message: str) -> str:
    half = _MESSAGE_WIDTH // 2
    return message if len(message) <= _MESSAGE_WIDTH else f"{message[:half]}...{message[-half:]}"


def _cells(text: str) -> int:
    from unicodedata import combining, east_asian_width

    return sum(2 if east_asian_width(c) in "WF" else 1 for c in text if not combining(c))


def _chain(at: Span) -> list[Diagnostic]:
    notes = [
        Diagnostic.at(
            place, "note", f"in the {kind} `{name}`, {'included' if kind == 'file' else 'used'} here"
        )
        for place, kind, name in at.parents()
    ]
    if len(notes) > _CHAIN_SHOWN:
        skipped = notes[_CHAIN_SHOWN - 2 : -1]
        gap = Diagnostic("note", f"and so on, through {len(skipped)} more levels", skipped[0].file)
        notes[_CHAIN_SHOWN - 2 : -1] = [gap]
    return notes


def _reading_order(at: Span) -> list[tuple[int, int]]:
    places = [at, *(parent.at for parent in at.parents())]
    return [(place.line.number, place.start) for place in reversed(places)]
