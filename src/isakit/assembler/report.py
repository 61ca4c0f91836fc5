"""The errors and warnings of one run of an assembler."""

from collections.abc import Iterable
from types import TracebackType

from isakit.assembler import limits
from isakit.diagnostics import Diagnostic, SourceError, Span
from isakit.errors import did_you_mean

_CHAIN_SHOWN = 8
_GUESSED_ERRORS = 25  # A guess reads every known name, so guessing for every error would be quadratic.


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

    def warn(self, at: Span, message: str, name: str = "") -> None:
        """A comment `isakit: allow NAME` silences the warning."""
        if len(self._found) - self.errors < limits.ERRORS:
            self._found[at, message] = Diagnostic.at(at, "warning", message, _chain(at), name)

    @property
    def diagnostics(self) -> list[Diagnostic]:
        """In the order of the source, whichever pass found them."""
        return [self._found[key] for key in sorted(self._found, key=lambda key: _reading_order(key[0]))]

    def check(self) -> None:
        """Raise a `SourceError` if there were errors."""
        if self.errors:
            raise SourceError(self.diagnostics)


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
