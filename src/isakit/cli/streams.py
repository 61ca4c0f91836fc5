"""A program's console on the process's own streams, unbuffered: the VM passes output on in batches."""

import os
import stat
import sys

CHUNK = 1 << 16


def read_input() -> bytes:
    """Whatever has been typed or piped so far; it waits only if that is nothing."""
    return os.read(sys.stdin.fileno(), CHUNK) if sys.stdin else b""


def write_output(data: bytes) -> None:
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
