"""reading 10 MB, after start-up, against `wc`"""

from dataclasses import replace
from typing import NamedTuple

from bench.harness import Bench
from bench.processes import Command, agree
from bench.report import Cells, Table, ratio, seconds

BYTES = 10_000_000
# Each adds up what it reads in C.
PROGRAMS = {
    "bytes": "next: in A, #0\nskne A, #$FFFF\njump done\nadd C, A\njump next\ndone: halt",
    "lines": "next: move A, #$800\nsys #1\nadd C, A\njump next",
    "numbers": "next: sys #2\nadd C, A\njump next",
}


class Kind(NamedTuple):
    program: str
    piece: str  # is repeated
    total: int  # is what it adds to C
    encoding: str = "utf-8"


KINDS = {
    "bytes": Kind("bytes", "some text\n", sum(b"some text\n")),
    "lines": Kind("lines", "A line of text, forty bytes in all told\n", 39),
    "short lines": Kind("lines", "x\n", 1),
    "long lines": Kind("lines", "word " * 400 + "\n", 2000),
    "lines in UTF-16": Kind("lines", "Grüße aus einer Zeile\r\n", 23, "utf-16"),
    "decimal numbers": Kind("numbers", "31 -4150 9\n", 31 - 4150 + 9),
    "hexadecimal numbers": Kind("numbers", "0x1F 0xbeef\n", 0x1F + 0xBEEF),
    "numbers in UTF-16": Kind("numbers", "31415\r\n", 31415, "utf-16"),
}


def measure(bench: Bench, table: Table) -> None:
    for name, kind in KINDS.items():
        table.row(name, compare, bench, kind)


def compare(bench: Bench, kind: Kind) -> Cells:
    source, text = bench.folder / f"{kind.program}.asm", bench.folder / "input.txt"
    source.write_text(PROGRAMS[kind.program])
    count = bench.scaled(BYTES / len(kind.piece) / (2 if kind.encoding == "utf-16" else 1))
    text.write_bytes((kind.piece * count).encode(kind.encoding))
    ours, wc = bench.race(
        isakit=replace(bench.probe("whole", "vm16:manual", source), stdin=text),
        wc=Command(["wc"], stdin=text),
    ).values()
    agree("the sums", ours.state["registers"]["C"], kind.total * count % 65536)
    return {
        "whole process": seconds(ours.seconds),
        "after start-up": seconds(ours.state["seconds"]),
        "wc": seconds(wc.seconds),
        "time over wc": ratio(ours.state["seconds"], wc.seconds).at_most(10),
    }
