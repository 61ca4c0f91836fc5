"""Mistakes in a description, reported at the describing line."""

import os
import sys

from isakit.errors import Error

PACKAGE = os.path.dirname(os.path.dirname(__file__))
FRAMEWORK = tuple(os.path.join(PACKAGE, folder, "") for folder in ("isa", "engines"))


class DescriptionError(Error):
    """A machine's description contradicts itself, or misuses the language."""


def mistake(cause: str) -> DescriptionError:
    """An error placed at the innermost line of the description that is running now."""
    frame = sys._getframe(1)
    while frame.f_back and frame.f_code.co_filename.startswith(FRAMEWORK):
        frame = frame.f_back
    return mistake_at(frame.f_code.co_filename, frame.f_lineno, cause)


def mistake_at(file: str, line: int, cause: str) -> DescriptionError:
    from linecache import getline

    quoted = getline(file, line).strip()
    return DescriptionError(f"{file}:{line}: error: {cause}" + (f"\n    {quoted}" if quoted else ""))
