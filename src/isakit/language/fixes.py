"""The edit that a message proposes."""

import re

from isakit.diagnostics import Diagnostic
from isakit.language.names import Edit, Place

_GUESS = re.compile(r"did you mean `([^`]+)`\?$")
_RESPELLING = re.compile(r"write `([^`]+)`$")


def fix_for(problem: Diagnostic) -> Edit | None:
    """For "did you mean `x`?", and for "write `x`" where only letter case or marks differ from the text."""
    culprit, start = problem.text[problem.column - 1 : problem.end_column - 1], problem.column
    if not (problem.column and culprit):
        return None
    if found := _GUESS.search(problem.message):
        # The message quotes the slip, which may be only a part of the place: one term of a sum, say.
        quoted = re.findall("`([^`]+)`", problem.message[: found.start()])
        parts = (re.search(rf"(?<!\w){re.escape(each)}(?!\w)", culprit) for each in quoted)
        if part := next(filter(None, parts), None):
            culprit, start = part[0], start + part.start()
        # A file is guessed by its own name, without its folder.
        folder = re.match(r"(?:.*\w[/\\])?", culprit)
        if folder and "/" not in found[1]:
            culprit, start = culprit[folder.end() :], start + folder.end()
    elif not (
        (found := _RESPELLING.search(problem.message)) and _letters(found[1]) == _letters(culprit) != ""
    ):
        return None
    return Edit(Place(problem.file, problem.line, start, start + len(culprit)), found[1])


def _letters(text: str) -> str:
    return re.sub(r"\W", "", text).lower()
