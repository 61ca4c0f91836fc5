"""`isakit asm` on a large source and on one ten times as large, less what a tiny source costs"""

from pathlib import Path

from bench.harness import ISAKIT, Bench
from bench.processes import Command, Failure
from bench.report import Cells, Table, megabytes, ratio, seconds
from bench.workloads import NAMED, Workload

# Routines in the larger source. VM16 has no room for more, and VSM none for a large program.
ROUTINES = {"vam-large": 3_000, "avm-large": 3_000, "vm16-large": 1_000, "fml-large": 3_000}


def measure(bench: Bench, table: Table) -> None:
    for name, routines in ROUTINES.items():
        table.row(name, generated, bench, NAMED[name], routines)
    if bench.options.large:
        table.row("real program", real, bench, *bench.options.large)


def write(bench: Bench, workload: Workload, routines: int) -> Path:
    return bench.source(workload.with_routines(routines), size=1)


def generated(bench: Bench, workload: Workload, routines: int) -> Cells:
    return compare(bench, *(write(bench, workload, count) for count in (1, routines // 10, routines)))


def real(bench: Bench, once: Path, tenfold: Path) -> Cells:
    return compare(bench, write(bench, NAMED["fml-large"], 1), once, tenfold)


def compare(bench: Bench, tiny: Path, once: Path, tenfold: Path) -> Cells:
    def assemble(source: Path) -> Command:
        return Command([ISAKIT, "asm", source, "-o", bench.folder / "scaling.bin"])

    base, small, large = bench.race(
        tiny=assemble(tiny), once=assemble(once), tenfold=assemble(tenfold)
    ).values()
    if small.seconds <= base.seconds or small.megabytes <= base.megabytes:
        raise Failure(f"{once.name} costs no more than a tiny source, so its growth cannot be measured")
    return {
        "once": seconds(small.seconds),
        "ten times": seconds(large.seconds),
        "time growth": ratio(large.seconds - base.seconds, small.seconds - base.seconds).at_most(12),
        "peak memory": megabytes(large.megabytes),
        "memory growth": ratio(large.megabytes - base.megabytes, small.megabytes - base.megabytes).at_most(
            12
        ),
    }
