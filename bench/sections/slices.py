"""`run(max_steps=100_000)` again and again, against one `run()`"""

from bench.harness import Bench
from bench.processes import agree
from bench.report import Cells, Figure, Table, seconds
from bench.workloads import MAIN, Workload

SHARE = 1 / 2  # of a workload's full size


def measure(bench: Bench, table: Table) -> None:
    for workload in MAIN:
        if workload.kind == "memory" or workload.name == "vam-large":
            table.row(workload.name, compare, bench, workload)


def compare(bench: Bench, workload: Workload) -> Cells:
    image = bench.image(workload, bench.scaled(workload.size * SHARE))
    commands = {way: bench.probe(way, workload.machine, image) for way in ("whole", "sliced")}
    whole, sliced = bench.race(**commands).values()
    agree("the whole and the sliced run", (whole.output, whole.steps), (sliced.output, sliced.steps))
    return {
        "whole": seconds(whole.state["seconds"]),
        "sliced": seconds(sliced.state["seconds"]),
        "speed kept": Figure(100 * whole.state["seconds"] / sliced.state["seconds"], "%").at_least(33.4),
    }
