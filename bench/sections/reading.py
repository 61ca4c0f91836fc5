"""reading 10 MB, after start-up, against `wc`"""

from dataclasses import replace
from typing import NamedTuple

from bench.harness import Bench
from bench.processes import Command, agree
from bench.report import Cells, Table, ratio, seconds

BYTES = 10_000_000
# Each adds up what it reads: VM16's in C, and RISC-V's in s0.
PROGRAMS = {
    "bytes": "next: in A, #0\nskne A, #$FFFF\njump done\nadd C, A\njump next\ndone: halt",
    "lines": "next: move A, #$800\nsys #1\nadd C, A\njump next",
    "numbers": "next: sys #2\nadd C, A\njump next",
    "read": "next: li a7, 63\nli a0, 0\nmv a1, gp\nli a2, 4096\necall\nadd s0, s0, a0\nbnez a0, next",
    "ReadString": "li a7, 8\nmv a0, gp\nli a1, 80\nnext: ecall\nlbu t0, 1(gp)\nadd s0, s0, t0\nj next",
}
SUMS = {"vm16:manual": "C", "rv32:manual": "s0"}


class Kind(NamedTuple):
    program: str
    piece: str  # is repeated
    total: int  # is what it adds to the sum
    encoding: str = "utf-8"
    machine: str = "vm16:manual"


LINE = "A line of text, forty bytes in all told\n"
KINDS = {
    "bytes": Kind("bytes", "some text\n", sum(b"some text\n")),
    "lines": Kind("lines", LINE, len(LINE) - 1),
    "short lines": Kind("lines", "x\n", 1),
    "long lines": Kind("lines", "word " * 400 + "\n", 2000),
    "lines in UTF-16": Kind("lines", "Grüße aus einer Zeile\r\n", 23, "utf-16"),
    "decimal numbers": Kind("numbers", "31 -4150 9\n", 31 - 4150 + 9),
    "hexadecimal numbers": Kind("numbers", "0x1F 0xbeef\n", 0x1F + 0xBEEF),
    "numbers in UTF-16": Kind("numbers", "31415\r\n", 31415, "utf-16"),
    "lines, by RISC-V's read": Kind("read", LINE, len(LINE), machine="rv32:manual"),
    "lines, by RARS's call 8": Kind("ReadString", LINE, ord(LINE[1]), machine="rv32:manual"),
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
        isakit=replace(bench.probe("whole", kind.machine, source), stdin=text),
        wc=Command(["wc"], stdin=text),
    ).values()
    agree("the sums", ours.state["registers"][SUMS[kind.machine]] % 65536, kind.total * count % 65536)
    return {
        "whole process": seconds(ours.seconds),
        "after start-up": seconds(ours.state["seconds"]),
        "wc": seconds(wc.seconds),
        "time over wc": ratio(ours.state["seconds"], wc.seconds).at_most(10),
    }
