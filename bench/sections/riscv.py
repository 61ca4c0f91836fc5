"""RISC-V programs that gcc compiled from C, against QEMU and Unicorn"""

import shutil
import sys
from importlib.util import find_spec
from pathlib import Path
from statistics import geometric_mean

from bench.harness import Bench
from bench.processes import Command, agree, run
from bench.report import NOTE, Cells, Figure, Table, ratio, seconds

SOURCES = Path(__file__).parents[1] / "workloads" / "rv32"
UNICORN = Path(__file__).parents[1] / "unicorn_host.py"
GCC, QEMU = "riscv64-unknown-elf-gcc", "qemu-riscv32"
# Without a C library, a loop must not become a call of memset.
FLAGS = "-march=rv32im -mabi=ilp32 -O2 -static -nostdlib -ffreestanding -fno-tree-loop-distribute-patterns"
# Each takes QEMU three seconds or more.
ROUNDS = {
    "sieve": 2800,
    "matrix": 3000,
    "sort": 380,
    "queens": 5000,
    "hash": 40000,
    "tree": 1200,
    "bytecode": 1600,
}
# Unicorn is slow enough to be timed on a part of the rounds.
UNICORN_SHARE = 25


def measure(bench: Bench, table: Table) -> None:
    if not (shutil.which(GCC) and shutil.which(QEMU) and find_spec("unicorn")):
        table.row("all", lambda: {NOTE: "the tools are not installed: `make bench-riscv` installs them"})
        return
    for name, rounds in ROUNDS.items():
        table.row(name, compare, bench, name, bench.scaled(rounds))
    if len(table.column("against QEMU")) == len(ROUNDS):
        table.row("geometric mean", mean, table)


def build(bench: Bench, name: str, rounds: int) -> Path:
    program = bench.folder / f"{name}-{rounds}.elf"
    run(Command([GCC, *FLAGS.split(), f"-DROUNDS={rounds}", SOURCES / f"{name}.c", "-o", program]))
    return program


def compare(bench: Bench, name: str, rounds: int) -> Cells:
    fewer = max(rounds // UNICORN_SHARE, 1)
    program, short = build(bench, name, rounds), build(bench, name, fewer)
    ours, qemu, unicorn = bench.race(
        isakit=bench.isakit("rv32:manual", program),
        qemu=Command([QEMU, program]),
        unicorn=Command([sys.executable, "-P", UNICORN, short]),
    ).values()
    agree("isakit and QEMU", ours.output, qemu.output)
    agree("Unicorn and QEMU", unicorn.output, run(Command([QEMU, short])).output)
    unicorn_seconds = float(unicorn.errors) * rounds / fewer
    return {
        "steps": Figure(ours.steps / 1e6, " M"),
        "isakit": seconds(ours.seconds),
        "QEMU": seconds(qemu.seconds),
        "Unicorn": seconds(unicorn_seconds),
        "against QEMU": ratio(qemu.seconds, ours.seconds).at_least(1),
        "against Unicorn": ratio(unicorn_seconds, ours.seconds),
    }


def mean(table: Table) -> Cells:
    targets = {"against QEMU": 1.5, "against Unicorn": 5}
    return {
        name: Figure(geometric_mean(table.column(name)), "x").at_least(least)
        for name, least in targets.items()
    }
