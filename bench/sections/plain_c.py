"""arithmetic and memory loops at ten times their length, against the same algorithm in C"""

from bench.harness import Bench, compile_c
from bench.processes import Command, agree
from bench.report import Cells, Figure, Table, ratio, seconds
from bench.workloads import MACHINES, MAIN, Workload

LONGER = 10


def measure(bench: Bench, table: Table) -> None:
    for workload in MAIN:
        if workload.c_version:
            table.row(workload.name, compare, bench, workload)


def compare(bench: Bench, workload: Workload) -> Cells:
    assert workload.c_version
    size = min(bench.scaled(LONGER * workload.size), MACHINES[workload.machine].largest_size)
    binary = compile_c(workload.c_version, bench.folder / f"{workload.name}-c")
    ours, c = bench.race(
        isakit=bench.isakit(workload.machine, bench.image(workload, size)), c=Command([binary, size])
    ).values()
    agree("isakit and C", ours.output, c.output)
    return {
        "steps": Figure(ours.steps / 1e6, " M"),
        "isakit": seconds(ours.seconds),
        "C": seconds(c.seconds),
        "time over C": ratio(ours.seconds, c.seconds).at_most(2.5),
    }
