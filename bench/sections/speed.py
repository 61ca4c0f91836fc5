"""whole runs, against the original and against the same algorithm in C"""

from statistics import geometric_mean

from bench.comparison import SPEED_UP, against_original, same_output
from bench.harness import Bench, compile_c
from bench.processes import Command, agree
from bench.report import Cells, Figure, Table, ratio
from bench.workloads import MAIN, Workload


def measure(bench: Bench, table: Table) -> None:
    for workload in MAIN:
        table.row(workload.name, compare, bench, workload)
    if speed_ups := table.column(SPEED_UP):
        mean = Figure(geometric_mean(speed_ups), "x")
        # The target is about all the workloads, so the mean of a few can neither meet nor miss it.
        complete = len(speed_ups) == len(MAIN)
        table.rows["geometric mean"] = {SPEED_UP: mean.at_least(15) if complete else mean}


def compare(bench: Bench, workload: Workload) -> Cells:
    machine, image = workload.machine, bench.image(workload)
    commands = {"isakit": bench.isakit(machine, image), **bench.original(machine, image)}
    if workload.c_version:
        binary = compile_c(workload.c_version, bench.folder / f"{workload.name}-c")
        commands["c"] = Command([binary, bench.size(workload)])
    results = bench.race(**commands)
    same_output(results)
    cells = against_original(machine, results, 3 if workload.kind == "patching" else 5)
    if "c" not in results:
        return cells
    agree("isakit and C", results["isakit"].output, results["c"].output)
    return {**cells, "time over C": ratio(results["isakit"].seconds, results["c"].seconds).at_most(3)}
