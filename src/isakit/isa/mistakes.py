"""Mistakes in a description, reported at the describing line."""

import os
import sys
import time

from isakit.errors import Error

PACKAGE = os.path.dirname(os.path.dirname(__file__))
IMPORTED_AT = time.time_ns()
FRAMEWORK = tuple(os.path.join(PACKAGE, folder, "") for folder in ("isa", "state", "engines", "running"))


class DescriptionError(Error):
    """A machine's description contradicts itself, or misuses the language."""

    cause = ""


def mistake(cause: str) -> DescriptionError:
    """An error placed at the innermost line of the description that is running now."""
    frame = sys._getframe(1)
    while frame.f_back and frame.f_code.co_filename.startswith(FRAMEWORK):
        frame = frame.f_back
    return _placed(f"{frame.f_code.co_filename}:{frame.f_lineno}: ", cause)


def mistake_of(function: object, cause: str) -> DescriptionError:
    """An error placed at a function of the description, which has given a wrong result."""
    code = getattr(function, "__code__", None)
    return _placed(f"{code.co_filename}:{code.co_firstlineno}: " if code else "", cause)


def _placed(place: str, cause: str) -> DescriptionError:
    error = DescriptionError(f"{place}error: {cause}")
    error.cause = cause
    return error
