"""Compares a program's output with the one expected, and shows where they part."""

import re
from collections.abc import Iterator, Sequence

from isakit.errors import printable
from isakit.grading.results import Failure, one_line
from isakit.grading.spec import Case, as_bytes, as_list
from isakit.grading.spec_files import NO_TEXT

BEFORE, AFTER = 30, 50  # bytes shown around the first difference
WHOLE = 200  # bytes shown where there is no such place


def check_output(case: Case, output: bytes) -> Iterator[Failure]:
    def plain(text: bytes) -> bytes:
        return b" ".join(text.split()) if case.ignore_whitespace else text

    if case.output is not None:
        # The line ends of a text file do not say whether the program or an editor wrote them.
        is_text_file = case.output_file and not NO_TEXT.search(case.output)
        actual = output.replace(b"\r\n", b"\n") if is_text_file else output
        if failure := compare_outputs(plain(as_bytes(case.output)), plain(actual), case.ignore_whitespace):
            yield failure
    for part in map(as_bytes, as_list(case.output_contains)):
        if plain(part) not in plain(output):
            yield Failure("output", f"one that contains {excerpt(part, 0, WHOLE)}", excerpt(output, 0, WHOLE))
    if case.output_matches is not None and not re.search(
        case.output_matches, output.decode(errors="replace")
    ):
        yield Failure(
            "output", f"one that matches {one_line(case.output_matches)}", excerpt(output, 0, WHOLE)
        )


def compare_outputs(expected: bytes, actual: bytes, ignore_whitespace: bool) -> Failure | None:
    if expected == actual:
        return None
    at = first_difference(expected, actual)
    unit, separator = ("word", b" ") if ignore_whitespace else ("line", b"\n")
    what = f"output, from {unit} {expected.count(separator, 0, at) + 1}"
    return Failure(what, excerpt(expected, at), excerpt(actual, at))


def first_difference(one: Sequence[int], other: Sequence[int]) -> int:
    pairs = enumerate(zip(one, other, strict=False))
    return next((index for index, (a, b) in pairs if a != b), min(len(one), len(other)))


def excerpt(output: bytes, around: int, after: int = AFTER) -> str:
    """Part of an output, quoted, with every control character spelled out."""
    start, end = max(around - BEFORE, 0), around + after
    escaped = output[start:end].replace(b"\\", b"\\\\").replace(b'"', b'\\"')
    text = printable(escaped.decode(errors="backslashreplace"))
    return f'{"..." if start else ""}"{text}"{"..." if end < len(output) else ""}'
