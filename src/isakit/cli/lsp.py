"""`isakit lsp`."""

import logging
import signal
import sys
from contextlib import redirect_stdout

from isakit.cli.editor import add_machines_option
from isakit.cli.frame import new_parser


def main(arguments: list[str]) -> int:
    parser = new_parser(
        "isakit lsp",
        "Serve problems, completion, hover and names to an editor: the Language Server Protocol on standard\n"
        "input and output. The editor starts this command; `isakit editor` sets that up.",
        "isakit lsp -m examples/lmc/lmc.py",
    )
    add_machines_option(parser)
    parser.add_argument("--stdio", action="store_true", help="changes nothing; some editors pass it")
    options = parser.parse_args(arguments)
    # There is nothing to save, and after a KeyboardInterrupt pygls would wait for another line of input.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    from isakit.editors.lsp import serve

    # pygls logs a traceback for each request that is refused, though the editor is told the cause.
    logging.getLogger("pygls").setLevel(logging.CRITICAL)
    incoming, outgoing = sys.stdin.buffer, sys.stdout.buffer
    # What a machine's description prints must not get between the messages.
    with redirect_stdout(sys.stderr):
        serve(options.machine, incoming, outgoing)
    return 0
