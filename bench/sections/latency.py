"""how long `max_seconds`, Ctrl-C and the debugger's pause take at worst, while compiling too"""

from dataclasses import replace

from bench.harness import Bench
from bench.processes import Cache, run
from bench.report import Cells, Figure, Table
from bench.workloads import NAMED, Workload
from bench.workloads.floor import FLOOR

TARGET_MS = 200
HARD = ("vam-phases", "avm-functions", "vm16-scattered", "fml-routines")
WAYS = {"max_seconds": "overtime", "Ctrl-C": "interrupt", "pause": "pause"}


def measure(bench: Bench, table: Table) -> None:
    largest = NAMED["fml-large"].with_routines(440)
    for workload in (largest, *(each for each in FLOOR if each.name in HARD)):
        table.row(workload.name, worst_delays, bench, workload)


def worst_delays(bench: Bench, workload: Workload) -> Cells:
    machine = f"{workload.machine}:{workload.dialect}"
    image = bench.image(workload, min(workload.size * 50, 65_535))
    commands = {heading: bench.probe(way, machine, image) for heading, way in WAYS.items()}
    commands["max_seconds, empty cache"] = replace(commands["max_seconds"], cache=Cache.EMPTY)
    run(replace(bench.probe("debugger", machine, image), cache=Cache.FILLING))
    return {
        heading: Figure(1000 * run(command).state["delay"], " ms").at_most(TARGET_MS)
        for heading, command in commands.items()
    }
