"""whole runs, against the original"""

from statistics import geometric_mean

from bench.comparison import AGAIN, SPEED_UP, against_original, same_output
from bench.harness import Bench, again
from bench.report import Cells, Figure, Table
from bench.workloads import MAIN, Workload


def measure(bench: Bench, table: Table) -> None:
    for workload in MAIN:
        table.row(workload.name, compare, bench, workload)
    if speed_ups := table.column(SPEED_UP):
        mean = Figure(geometric_mean(speed_ups), "x")
        # The target is about all the workloads, so the mean of a few can neither meet nor miss it.
        complete = len(speed_ups) == len(MAIN)
        table.rows["geometric mean"] = {
            SPEED_UP: mean.at_least(20) if complete else mean,
            AGAIN: Figure(geometric_mean(table.column(AGAIN)), "x"),
        }


def compare(bench: Bench, workload: Workload) -> Cells:
    machine, image = workload.machine, bench.image(workload)
    ours = bench.isakit(machine, image)
    results = bench.race(isakit=ours, again=again(ours), **bench.original(machine, image))
    same_output(results)
    return against_original(machine, results, 8)
