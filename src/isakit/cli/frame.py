"""What every command shares: its argument parser, and how errors become exit codes."""

from __future__ import annotations

import errno
import gc
import os
import sys

from isakit import TYPE_CHECKING
from isakit.errors import Error

if TYPE_CHECKING:
    import argparse
    from collections.abc import Callable
    from typing import TextIO

BAD_CALL = 2
INTERRUPTED = 130
PIPE_CLOSED = 141


def new_parser(command: str, description: str, example: str) -> argparse.ArgumentParser:
    import argparse

    return argparse.ArgumentParser(
        prog=command,
        description=description,
        epilog=f"example:\n  {example}",
        # A fixed width spares every start the import of shutil.
        formatter_class=lambda prog: argparse.RawDescriptionHelpFormatter(prog, width=100),
        allow_abbrev=False,
    )


def add_machine_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-m",
        "--machine",
        metavar="MACHINE[:DIALECT]",
        help="a machine's name, or a Python file that describes one; by default the program shows which",
    )


def count_in(text: str) -> int | None:
    """A whole number as an option's value: 5000, 5_000, 1e9, 0x100, or 64K, 16M and 4G in powers of 1,024."""
    scale = {"K": 1 << 10, "M": 1 << 20, "G": 1 << 30}.get(text[-1:].upper(), 1)
    digits = (text if scale == 1 else text[:-1]).lower()
    try:
        if digits.startswith("0x"):
            number = int(digits, 16)
        else:
            mantissa, _, exponent = digits.partition("e")
            number = int(mantissa) * 10 ** range(31).index(int(exponent or 0))
    except ValueError:
        return None
    return None if number < 0 else number * scale


def count(text: str) -> int:
    """The same as an option's type."""
    if (number := count_in(text)) is None:
        from argparse import ArgumentTypeError

        raise ArgumentTypeError(f"{text!r} is not a count such as 5000, 1e9 or 64K")
    return number


def wants_colour(stream: TextIO) -> bool:
    return stream.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"


def is_closed_pipe(error: OSError) -> bool:
    """Windows calls it an invalid argument."""
    is_invalid = sys.platform == "win32" and error.errno == errno.EINVAL and not error.filename
    return is_invalid or isinstance(error, BrokenPipeError)


def _arguments() -> list[str]:
    if os.name != "nt":
        return sys.argv[1:]
    from isakit.cli import windows

    windows.set_streams_up()
    return windows.expand_wildcards(sys.argv[1:])


def _explained(error: Exception) -> Error:
    """A bug in isakit itself keeps its traceback."""
    if isinstance(error, Error):
        return error
    from isakit.registry.descriptions import blame_if_described

    if blamed := blame_if_described(error):
        return blamed
    raise error


def guarded(command: Callable[[list[str]], int], failure: int = BAD_CALL) -> int:
    """Run a command on the process's arguments, so that bad input ends in a message and no traceback."""
    # Starting up and assembling make many objects and little garbage.
    gc.set_threshold(100_000)
    try:
        status = command(_arguments())
        sys.stdout.flush()
    except KeyboardInterrupt:
        return INTERRUPTED
    except OSError as error:
        # Python flushes standard output again as it exits, and would complain a second time.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if is_closed_pipe(error):
            return PIPE_CLOSED
        place = f"{error.filename}: " if error.filename else ""
        print(f"{place}error: {error.strerror or error}", file=sys.stderr)
        return failure
    except Exception as error:
        # A library that Ctrl-C cuts short may fail as it tidies up, as argparse does.
        if isinstance(error.__context__, KeyboardInterrupt) and not isinstance(error, Error):
            return INTERRUPTED
        print(_explained(error).render(wants_colour(sys.stderr)), file=sys.stderr)
        return failure
    finally:
        gc.freeze()  # Spares the exit a last collection.
    return status
