"""the worst programs that we know, for 10⁸ steps, against the original"""

from dataclasses import replace

from bench.comparison import SPEED_UP, against_original, peak_at_worst, same_output
from bench.harness import Bench, without_dialect
from bench.processes import Result, TooSlow, agree, run
from bench.report import Cells, Claim, Table
from bench.workloads import NAMED
from bench.workloads.floor import FLOOR, HardWorkload

TARGET, CPU_SECONDS = 0.5, 15


def measure(bench: Bench, table: Table) -> None:
    for workload in FLOOR:
        table.row(workload.name, compare, bench, workload)


def compare(bench: Bench, workload: HardWorkload) -> Cells:
    machine, image = workload.machine, bench.image(workload)
    ours = bench.isakit(f"{machine}:{workload.dialect}", image, is_quiet=not workload.shows_reports)
    if workload.is_guessed:
        ours = without_dialect(ours)
    theirs = bench.original(machine, image) if workload.dialect == "original" else {}
    try:
        results = bench.race(isakit=replace(ours, cpu_seconds=CPU_SECONDS), **theirs)
    except TooSlow:
        return {SPEED_UP: Claim(f"within {CPU_SECONDS} s", met=False)}
    if workload.shows_reports and theirs:
        # The original prints its reports among the output.
        agree("isakit and the original", results["isakit"].output in results["original"].output, True)
    else:
        same_output(results)
    if not theirs and machine in bench.originals:
        results["original"] = at_usual_pace(bench, machine, results["isakit"].steps)
    return {**against_original(machine, results, TARGET), **peak_at_worst(machine, results["isakit"])}


def at_usual_pace(bench: Bench, machine: str, steps: int) -> Result:
    """For a program that the original cannot run: its time for as many steps of the arithmetic workload."""
    workload = NAMED[f"{machine}-arithmetic"]
    image = bench.image(workload, workload.size // 20)
    [result] = bench.race(**bench.original(machine, image)).values()
    return replace(result, seconds=result.seconds * steps / run(bench.isakit(machine, image)).steps)
