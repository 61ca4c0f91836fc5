"""`isakit machines`: lists machines, dialects and file extensions."""

import sys
from collections.abc import Iterable, Sequence
from itertools import groupby

from isakit import registry
from isakit.assembler import toolchain_of
from isakit.assembler.formats import COMMON_FORMATS
from isakit.cli.frame import BAD_CALL, add_machine_option, new_parser, wants_colour
from isakit.errors import Error
from isakit.isa import Machine
from isakit.loading import VSL_EXTENSION


def main(arguments: list[str]) -> int:
    parser = new_parser(
        "isakit machines",
        "List machines, dialects and file extensions; with -m, one machine's instructions.",
        "isakit machines -m vam:original",
    )
    add_machine_option(parser)
    options = parser.parse_args(arguments)
    if options.machine:
        from isakit.assembler.reference import instruction_rows

        dialects = registry.find_dialects(options.machine)
        _print_machines(dialects)
        print()
        _print_table([("instruction", "encoding", "meaning"), *instruction_rows(dialects[0])])
        return 0
    broken: list[Error] = []
    _print_machines(registry.all_machines(broken))
    print("\nfor any machine, named with -m:")
    formats = groupby(COMMON_FORMATS, lambda image: image.title)
    rows = [(" ".join(image.extension for image in images), title) for title, images in formats]
    _print_table([*rows, (VSL_EXTENSION, "the language VSL, where it has a compiler")])
    for error in broken:
        print(error.render(wants_colour(sys.stderr)), file=sys.stderr)
    return BAD_CALL if broken else 0


def _print_machines(machines: Iterable[Machine]) -> None:
    rows = [("machine", "dialects", "source", "images", "")]
    for name, group in groupby(machines, lambda machine: machine.name):
        dialects = list(group)
        toolchain = toolchain_of(dialects[0])
        source = toolchain.source_extension(dialects[0])
        images = " ".join(image.extension for image in toolchain.images)
        rows.append((name, " ".join(each.dialect for each in dialects), source, images, dialects[0].title))
    _print_table(rows)


def _print_table(rows: Sequence[Sequence[str]]) -> None:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        print("  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip())
