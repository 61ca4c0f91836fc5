"""What Windows leaves to each program, and other systems do for it."""

import codecs
import io
import sys
from glob import glob

_decode = codecs.getincrementaldecoder("utf-8")("replace").decode


def set_streams_up() -> None:
    """A pipe would get the system's code page, and a console shows colours only once it is asked to."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper) and not stream.isatty():
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    if any(stream and stream.isatty() for stream in (sys.stdout, sys.stderr)):
        from colorama import just_fix_windows_console

        just_fix_windows_console()


def expand_wildcards(arguments: list[str]) -> list[str]:
    """As a shell would. A pattern that matches nothing stays, and brackets are no pattern."""
    expanded = []
    for argument in arguments:
        is_pattern = ("*" in argument or "?" in argument) and not argument.startswith("-")
        expanded += (sorted(glob(argument.replace("[", "[[]"))) if is_pattern else None) or [argument]
    return expanded


def read_console() -> bytes:
    """A typed line in UTF-8, whatever the console's code page, and with one byte for Enter."""
    return sys.stdin.readline().encode(errors="replace")


def write_console(data: bytes) -> None:
    """A character may be cut between two batches."""
    sys.stdout.write(_decode(data))
    sys.stdout.flush()
