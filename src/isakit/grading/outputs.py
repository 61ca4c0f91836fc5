"""Compares a program's output with the one expected, and shows where they part."""

from collections.abc import Sequence

from isakit.errors import printable
from isakit.grading.results import Failure

BEFORE, AFTER = 30, 50  # bytes shown around the first difference


def compare_outputs(expected: bytes, actual: bytes, ignore_whitespace: bool) -> Failure | None:
    if ignore_whitespace:
        expected, actual = b" ".join(expected.split()), b" ".join(actual.split())
    if expected == actual:
        return None
    at = first_difference(expected, actual)
    unit, separator = ("word", b" ") if ignore_whitespace else ("line", b"\n")
    what = f"output, from {unit} {expected.count(separator, 0, at) + 1}"
    return Failure(what, excerpt(expected, at), excerpt(actual, at))


def first_difference(one: Sequence[int], other: Sequence[int]) -> int:
    pairs = enumerate(zip(one, other, strict=False))
    return next((index for index, (a, b) in pairs if a != b), min(len(one), len(other)))


def excerpt(output: bytes, around: int) -> str:
    """Part of an output, quoted, with every control character spelled out."""
    start, end = max(around - BEFORE, 0), around + AFTER
    escaped = output[start:end].replace(b"\\", b"\\\\").replace(b'"', b'\\"')
    text = printable(escaped.decode(errors="backslashreplace"))
    return f'{"..." if start else ""}"{text}"{"..." if end < len(output) else ""}'
