"""programs that could throw a translator off its fast path"""

from bench.comparison import against_original, native_share, same_output
from bench.harness import Bench
from bench.report import Cells, Table
from bench.workloads import CLIFFS, Workload

NATIVE = 90  # percent: 10 MB are printed in few steps, and `auto` takes the first of them in Python


def measure(bench: Bench, table: Table) -> None:
    for workload in CLIFFS:
        table.row(workload.name, compare, bench, workload)


def compare(bench: Bench, workload: Workload) -> Cells:
    machine, image = workload.machine, bench.image(workload)
    results = bench.race(isakit=bench.isakit(machine, image), **bench.original(machine, image))
    same_output(results)
    return {**against_original(machine, results, 1), "native": native_share(results["isakit"], NATIVE)}
