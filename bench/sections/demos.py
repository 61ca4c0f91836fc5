"""jFML's own demos, for a fixed number of steps"""

import json
from pathlib import Path

from bench.comparison import against_original
from bench.harness import FAULT, HALT, LIMIT, Bench
from bench.processes import Failure, Result, agree, run
from bench.report import NOTE, Cells, Table

STEPS = 1_000_000_000


def measure(bench: Bench, table: Table) -> None:
    if bench.options.demos is None:
        table.row("all", lambda: {NOTE: "no folder is given: see --demos"})
        return
    for source in sorted(bench.options.demos.glob("*.asm")):
        if not source.name.startswith("std."):  # its library
            table.row(source.stem, compare, bench, source)


def compare(bench: Bench, source: Path) -> Cells:
    steps = bench.scaled(STEPS)
    try:
        image = bench.assemble("fml", source)
    except Failure:
        return {NOTE: "left out: does not assemble alone"}
    ours = bench.isakit("fml", image, "--max-steps", steps, exit_codes=[HALT, FAULT, LIMIT])
    trial = run(ours)
    if trial.steps < steps:
        return {NOTE: f"left out: {trial.state['fault'] or 'halts'} at step {trial.steps:,}"}
    results = bench.race(isakit=ours, **bench.original("fml", image, steps))
    if "original" in results:
        agree("the final registers", results["isakit"].state["registers"], registers(results["original"]))
    return against_original("fml", results, 15)


def registers(original: Result) -> object:
    try:
        return json.loads(original.output.splitlines()[-1])
    except (IndexError, ValueError):
        raise Failure("the original's last line is not its registers as JSON") from None
