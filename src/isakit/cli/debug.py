"""`isakit debug`."""

import argparse
import codecs
import io
import sys
from collections.abc import Iterator

from isakit.cli import streams
from isakit.cli.frame import add_machine_option, count, new_parser, wants_colour
from isakit.debug.launch import launch
from isakit.debug.terminal import COMMANDS, Shell


def parse(arguments: list[str]) -> argparse.Namespace:
    parser = new_parser(
        "isakit debug",
        "Debug a program, forwards and backwards, with gdb's commands. `help` lists them.\n"
        "They come from the keyboard, or from a pipe.",
        "isakit debug examples/vam/hanoi.vas",
    )
    parser.add_argument("file", metavar="FILE", help="a source or an image")
    add_machine_option(parser)
    parser.add_argument("--input", metavar="FILE", help="the program's input; by default it is typed")
    parser.add_argument("--memory", type=count, metavar="N", help="cells of memory, such as 4096, 64K or 4G")
    parser.add_argument("--spec", metavar="SPEC.toml", help="set the program up as `isakit test` would ...")
    parser.add_argument("--case", metavar="NAME", help="... for this case")
    return parser.parse_args(arguments)


def main(arguments: list[str]) -> int:
    options = parse(arguments)
    debugger = launch(
        options.file,
        machine=options.machine,
        input_file=options.input,
        memory_size=options.memory,
        spec=options.spec,
        case=options.case,
        note=streams.note,
    )
    shell = Shell(COMMANDS, debugger, sys.stdout, sys.stderr, wants_colour(sys.stdout))
    if sys.stdin and sys.stdin.isatty() and sys.stdout.isatty():
        from isakit.debug.terminal.prompt import converse

        converse(shell)
    else:
        shell.read_from(piped_commands())
    return 0


def piped_commands() -> Iterator[str]:
    """As UTF-8, or as the UTF-16 that Windows PowerShell saves."""
    if not sys.stdin:
        return
    pipe = io.BufferedReader(io.FileIO(sys.stdin.fileno(), closefd=False))
    if pipe.peek(2).startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        yield from io.TextIOWrapper(pipe, "utf-16", "replace")
    else:
        yield from io.TextIOWrapper(pipe, "utf-8-sig", "surrogateescape")
