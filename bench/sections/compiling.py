"""the compiler's time for a program and for one ten times as large, and how often it takes one instruction"""

from dataclasses import replace

from bench.harness import Bench
from bench.processes import run
from bench.report import Cells, Figure, Table, ratio, seconds
from bench.workloads import MAIN, Workload
from bench.workloads.floor import FLOOR

ROUTINES = 200  # in the larger program; VAM's memory holds few more
ROUNDS = 10_000  # enough to make all of it hot
CHANGING = ("vam-phases", "vam-operands", "avm-drifting", "vm16-opcodes", "vm16-routines", "vsm-generated")
MOST_TIMES = "most times compiled"


def measure(bench: Bench, table: Table) -> None:
    for workload in MAIN:
        if workload.routines:
            table.row(workload.name, compare, bench, workload)
    for hard in FLOOR:
        if hard.name in CHANGING:
            table.row(hard.name, count, bench, hard)


def compare(bench: Bench, workload: Workload) -> Cells:
    routines = workload.routines if workload.machine == "vsm" else ROUTINES
    images = {
        kind: bench.image(replace(workload, kind=kind, routines=count), ROUNDS)
        for kind, count in (("tenth", routines // 10), ("tenfold", routines))
    }
    results = bench.race(
        **{kind: bench.probe("compiling", workload.machine, images[kind]) for kind in images}
    )
    small, large = (result.state for result in results.values())
    return {
        "instructions": f"{small['instructions']:,} and {large['instructions']:,}",
        "once": seconds(small["seconds"]),
        "ten times": seconds(large["seconds"]),
        "growth": ratio(large["seconds"], small["seconds"]).at_most(12),
        MOST_TIMES: Figure(max(small["times"], large["times"])).at_most(3),
    }


def count(bench: Bench, workload: Workload) -> Cells:
    state = run(bench.probe("compiling", workload.machine, bench.image(workload))).state
    return {
        "instructions": f"{state['instructions']:,}",
        "once": seconds(state["seconds"]),
        MOST_TIMES: Figure(state["times"]).at_most(3),
    }
