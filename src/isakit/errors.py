"""The one exception that isakit raises for bad input, and safe text for its messages."""

from collections.abc import Iterable
from itertools import islice, pairwise

_GUESSED_NAMES = 5000
_COMPARED_NAMES = 100
_LONGEST_GUESSED = 160


class Error(Exception):
    """A bad file, name or value. Its text is what the command line prints."""

    def render(self, colour: bool = False) -> str:
        """The message for a terminal; errors that know their place in a source add colour."""
        return str(self)


def refuse(cause: str) -> Error:
    """An error that belongs to no file."""
    return Error(f"error: {cause}")


def printable(text: str) -> str:
    """Spell out control characters, so that a file cannot send escape sequences to a terminal."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """The end of a message, "; did you mean `x`?", or nothing if no known name is close."""
    names = {name.lower(): name for name in islice(known, _GUESSED_NAMES) if name != word}
    if not names or len(word) > _LONGEST_GUESSED:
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
