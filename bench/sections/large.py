"""programs of 4,000 to 20,000 instructions for 10⁸ steps, against the original"""

from dataclasses import replace
from pathlib import Path

import isakit
from bench.comparison import against_original, peak_at_worst, same_output
from bench.harness import ISAKIT, LIMIT, Bench, again
from bench.processes import Cache, Command, run
from bench.report import Cells, Table, seconds
from bench.workloads import NAMED, Workload

STEPS = 10**8
# VAM's memory holds no more, and VSM's no large program at all.
ROUTINES = {"vam": (90, 300), "avm": (54, 267), "vm16": (130, 630), "fml": (95, 470)}


def measure(bench: Bench, table: Table) -> None:
    for machine, counts in ROUTINES.items():
        for count in counts:
            workload = NAMED[f"{machine}-large"].with_routines(count)
            table.row(workload.name, compare, bench, workload)


def compare(bench: Bench, workload: Workload) -> Cells:
    machine = workload.machine
    one_round = run(bench.isakit(machine, bench.image(workload, 1)))
    image = bench.image(workload, bench.scaled(STEPS / one_round.steps))
    ours = bench.isakit(machine, image)
    results = bench.race(
        isakit=ours,
        again=again(ours),
        cold=replace(ours, cache=Cache.EMPTY),
        **bench.original(machine, image),
    )
    same_output(results)
    return {
        "instructions": f"{instructions_in(workload):,}",
        **against_original(machine, results, 1),
        **peak_at_worst(machine, results["isakit"]),
        "with an empty cache": seconds(results["cold"].seconds),
        "guessing the dialect": seconds(time_to_guess(bench, machine, image)),
    }


def time_to_guess(bench: Bench, machine: str, image: Path) -> float:
    """What leaving `-m` out adds to a run."""
    guessed = Command([ISAKIT, "run", "--max-steps", 1, image], exit_codes=[LIMIT])
    named = replace(guessed, words=[*guessed.words, "-m", f"{machine}:original"])
    slow, quick = bench.race(guessed=guessed, named=named).values()
    return max(slow.seconds - quick.seconds, 0)


def instructions_in(workload: Workload) -> int:
    program = isakit.assemble(workload.source(1), f"{workload.machine}:original")
    return len(program.lines)
