"""A program's console on the process's own streams, unbuffered: the VM passes output on in batches."""

import os
import stat
import sys
from collections.abc import Callable
from functools import partial
from itertools import pairwise
from typing import TextIO

from isakit.diagnostics import SourceError

CHUNK = 1 << 16


def _is_windows_console(stream: TextIO | None) -> bool:
    return os.name == "nt" and stream is not None and stream.isatty()


def read_input() -> bytes:
    """Whatever has been typed or piped so far; it waits only if that is nothing."""
    if _is_windows_console(sys.stdin):
        from isakit.cli.windows import read_console

        return read_console()
    return os.read(sys.stdin.fileno(), CHUNK) if sys.stdin else b""


def read_input_if_any() -> bytes | None:
    """The same, but None in place of waiting."""
    from select import select

    is_ready = not sys.stdin or os.name == "nt" or select([sys.stdin], [], [], 0)[0]
    return read_input() if is_ready else None


def wait_for_input() -> None:
    from select import select

    select([sys.stdin], [], [])


def reader_of(path: str) -> Callable[[], bytes]:
    """The same for a file, which may be a pipe or be endless."""
    try:
        return partial(open(path, "rb", buffering=0).read, CHUNK)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", error)
        raise SourceError.about(path, f"the input cannot be read: {cause}") from None


def write_output(data: bytes) -> None:
    if _is_windows_console(sys.stdout):
        from isakit.cli.windows import write_console

        write_console(data)
        return
    rest = memoryview(data)
    while rest:
        rest = rest[os.write(sys.stdout.fileno(), rest) :]


def write_if_file(data: bytes) -> None:
    """Output that Ctrl-C has overtaken. A pipe might not take it, and a terminal has been asked to stop."""
    if stat.S_ISREG(os.fstat(sys.stdout.fileno()).st_mode):
        write_output(data)


def write_report(text: str) -> None:
    sys.stderr.write(text)
    sys.stderr.flush()


def note(line: str) -> None:
    write_report(line + "\n")


def write_batch(output: bytes, offsets: list[int], reports: list[str]) -> None:
    """Output and the reports within it. They take turns only where someone could see the order."""
    streams = [os.fstat(each.fileno()) for each in (sys.stdout, sys.stderr)] if os.name == "posix" else []
    if streams and os.path.samestat(*streams):
        write_among_output(output, offsets, reports)
    elif any(stat.S_ISREG(each.st_mode) for each in streams):
        write_output(output)
        write_report("".join(reports))
    else:
        for piece, report in zip(pieces_of(output, offsets), [*reports, ""], strict=True):
            write_output(piece)
            write_report(report)


def write_among_output(output: bytes, offsets: list[int], reports: list[str]) -> None:
    pieces = [b""] * (2 * len(reports) + 1)
    pieces[::2], pieces[1::2] = pieces_of(output, offsets), map(str.encode, reports)
    write_output(b"".join(pieces))


def pieces_of(output: bytes, offsets: list[int]) -> list[bytes]:
    return [output[start:end] for start, end in pairwise([0, *offsets, len(output)])]
