"""the time to compile a program, and one ten times as large"""

from dataclasses import replace

from bench.harness import Bench
from bench.processes import Command
from bench.report import Cells, Table, ratio, seconds
from bench.workloads import MAIN, Workload

ROUTINES = 200  # in the larger program; VAM's memory holds few more


def measure(bench: Bench, table: Table) -> None:
    for workload in MAIN:
        if workload.routines:
            table.row(workload.name, compare, bench, workload)


def compare(bench: Bench, workload: Workload) -> Cells:
    routines = workload.routines if workload.machine == "vsm" else ROUTINES

    def one_round(kind: str, routines: int) -> Command:
        image = bench.image(replace(workload, kind=kind, routines=routines), size=1)
        return bench.probe("native", workload.machine, image)

    results = bench.race(small=one_round("tenth", routines // 10), large=one_round("tenfold", routines))
    small, large = (result.state["seconds"] for result in results.values())
    return {"once": seconds(small), "ten times": seconds(large), "growth": ratio(large, small).at_most(12)}
