"""the step engine, which is pure Python, against the VM16 original"""

from bench.comparison import same_output
from bench.harness import Bench
from bench.report import Cells, Figure, Table, ratio, seconds
from bench.workloads import MAIN, Workload

SHARE = 1 / 400  # of a workload's full size: a few seconds of stepping


def measure(bench: Bench, table: Table) -> None:
    for workload in MAIN:
        if workload.machine == "vm16":
            table.row(workload.name, compare, bench, workload)


def compare(bench: Bench, workload: Workload) -> Cells:
    image = bench.image(workload, bench.scaled(workload.size * SHARE))
    results = bench.race(
        isakit=bench.isakit("vm16", image, "--engine", "step"), **bench.original("vm16", image)
    )
    same_output(results)
    ours, theirs = results["isakit"], results.get("original")
    return {
        "steps": Figure(ours.steps / 1e6, " M"),
        "step": seconds(ours.seconds),
        "original": seconds(theirs.seconds) if theirs else "not given",
        "time over original": ratio(ours.seconds, theirs.seconds).at_most(100) if theirs else "",
    }
