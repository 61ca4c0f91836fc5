"""The errors and warnings of one run of an assembler."""

from collections.abc import Iterable, Sequence
from types import TracebackType

from isakit.assembler import limits
from isakit.diagnostics import Diagnostic, SourceError, Span
from isakit.errors import did_you_mean

_CHAIN_SHOWN = 8
_GUESSED_ERRORS = 25  # A guess reads every known name, so guessing for every error would be quadratic.


class Mistake(Exception):
    """Gives up one statement; `with report:` records it and goes on.

    The text at `at` may be a slip for one of the names in `known`; if none is close, `advice` says what
    to write. `see` is another place, with a note. A `fatal` mistake, such as passing a limit, gives up
    the whole program.
    """

    def __init__(
        self,
        at: Span,
        message: str,
        *,
        known: Iterable[str] = (),
        advice: str = "",
        see: tuple[Span, str] | None = None,
        fatal: bool = False,
    ) -> None:
        super().__init__(message)
        self.at, self.message, self.known, self.see, self.fatal = at, message, known, see, fatal
        self.advice = advice


class Report:
    """The diagnostics of one run. As a context manager, it catches a `Mistake`."""

    def __init__(self) -> None:
        self._found: dict[tuple[Span, str], Diagnostic] = {}
        self._recorded: set[Mistake] = set()
        self.errors = 0
        self._comments: Sequence[str] = ()
        self._first_marks = ""

    def explain_errors(self, comments: Sequence[str], first_marks: str = "") -> None:
        """From now on, a line with a curly quote, or with a comment that is none of these, has one error.

        `first_marks` start a statement in this language, so they are no comment at the start of a line.
        """
        self._comments, self._first_marks = comments, first_marks

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, raised: BaseException | None, trace: TracebackType | None) -> bool:
        if isinstance(raised, Mistake):
            self.add(raised)
        return isinstance(raised, Mistake)

    def add(self, mistake: Mistake) -> None:
        """Record an error and go on. One that is raised again, for what follows from it, counts once."""
        if mistake in self._recorded:
            return
        self._recorded.add(mistake)
        if self._comments and not mistake.fatal:
            from isakit.assembler.causes import root_cause

            cause = root_cause(mistake.at, self._comments, self._first_marks)
            mistake = Mistake(*cause) if cause else mistake
        at = mistake.at
        guess = did_you_mean(at.text, mistake.known) if self.errors < _GUESSED_ERRORS else ""
        message = mistake.message + (guess or (f"; {mistake.advice}" if mistake.advice else ""))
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
