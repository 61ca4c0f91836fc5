"""`isakit web`."""

import argparse
import socket
import threading
import webbrowser

from isakit.cli import streams
from isakit.cli.frame import add_machine_option, new_parser

# A browser keeps unsaved edits by port, so it should be the same from one start to the next.
USUAL_PORT = 8516


def port_number(text: str) -> int:
    if not (text.isascii() and text.isdigit() and int(text) < 1 << 16):
        raise argparse.ArgumentTypeError(f"{text!r} is not a port, from 0 to 65535")
    return int(text)


def parse(arguments: list[str]) -> argparse.Namespace:
    parser = new_parser(
        "isakit web",
        "Open the workbench in a browser: an editor, the debugger, and the machine's screen.\n"
        "It serves this computer alone, and uses only the files under FILE's folder. Ctrl-C stops it.",
        "isakit web examples/fml/snake.asm",
    )
    parser.add_argument("file", metavar="FILE", nargs="?", help="a program or a folder; by default, `.`")
    add_machine_option(parser)
    parser.add_argument("--spec", metavar="SPEC", help="a spec, whose visible cases the Check button runs")
    parser.add_argument(
        "--port", type=port_number, metavar="N", help=f"by default {USUAL_PORT}; 0 is any free port"
    )
    parser.add_argument("--no-open", action="store_true", help="only print the address")
    return parser.parse_args(arguments)


def main(arguments: list[str]) -> int:
    options = parse(arguments)
    from isakit.web.server import Server
    from isakit.web.workspace import Workspace

    cases = None
    if options.spec:
        from isakit.web.cases import Cases

        cases = Cases.read(options.spec, options.machine)
    server = Server(Workspace(options.file, options.machine, cases), listen_on(options.port))

    def announce() -> None:
        print(server.address, flush=True)
        streams.note("The workbench is at that address. Ctrl-C stops it.")
        if not options.no_open:
            # A browser in the terminal would not return until it is closed.
            threading.Thread(target=webbrowser.open, args=[server.address], daemon=True).start()

    server.run(announce)
    return 0


def listen_on(port: int | None) -> socket.socket:
    from isakit.web.server import PortInUse, listen

    if port is not None:
        return listen(port)
    try:
        return listen(USUAL_PORT)
    except PortInUse:
        streams.note(f"note: port {USUAL_PORT} is in use, so the workbench takes another")
        return listen(0)
