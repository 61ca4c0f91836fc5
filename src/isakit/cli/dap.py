"""`isakit dap`."""

import os
import signal
import sys
from contextlib import redirect_stdout, suppress

from isakit.cli.frame import new_parser
from isakit.debug.dap import serve


def main(arguments: list[str]) -> int:
    parser = new_parser(
        "isakit dap",
        "Serve the debugger to an editor: the Debug Adapter Protocol on standard input and output.\n"
        "The editor starts this command, and names the program in its launch request.",
        "isakit dap    # `isakit editor vscode` and `isakit editor neovim` set an editor up to start it",
    )
    parser.parse_args(arguments)
    # A stream of its own: Python could not close sys.stdin at the end while a thread waits on it.
    incoming, outgoing = os.fdopen(os.dup(sys.stdin.fileno()), "rb"), sys.stdout.buffer
    # What a machine's description prints must not get between the messages.
    # An editor ends its adapter with either signal, and takes any other exit code than 0 for a failure.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with redirect_stdout(sys.stderr), suppress(KeyboardInterrupt):
        serve(incoming, outgoing)
    return 0
