"""`isakit run` of each example, and up to native code, against `python -c pass`"""

import sys
from dataclasses import replace
from pathlib import Path

import isakit
from bench.harness import ISAKIT, LIMIT, Bench
from bench.processes import REPEATS, Cache, Command, median_turn, run
from bench.report import Cells, Claim, Table, ratio, seconds
from bench.workloads import MAIN, Workload

EXAMPLES = Path(__file__).parents[2] / "examples"
# The others wait for keys or input, or need a description.
RUNNABLE = (
    "vam/*",
    "avm/*",
    "vm16/*",
    "vsm/*",
    "vsl/*",
    "rv32/*",
    "fml/collatz.asm",
    "fml/hello.asm",
    "fml/sunset.asm",
)
FEW_STEPS, NATIVE_STEPS = 200, 2_000_000
PYTHON = Command([sys.executable, "-c", "pass"])


def measure(bench: Bench, table: Table) -> None:
    for example in (path for pattern in RUNNABLE for path in sorted(EXAMPLES.glob(pattern))):
        table.row(example.relative_to(EXAMPLES).as_posix(), run_example, bench, example)
    for workload in MAIN:
        if workload.kind == "arithmetic":
            table.row(f"{workload.machine} to native code", go_native, bench, workload)


def compare(bench: Bench, command: Command, target: int) -> Cells:
    commands = {"warm": command, "python": PYTHON}
    warm, python = median_turn(commands, REPEATS * bench.options.runs).values()
    [cold] = bench.race(cold=replace(command, cache=Cache.EMPTY)).values()
    return {
        "isakit": seconds(warm.seconds),
        "python": seconds(python.seconds),
        "time over python": ratio(warm.seconds, python.seconds).at_most(target),
        "with an empty cache": seconds(cold.seconds),
    }


def run_example(bench: Bench, example: Path) -> Cells:
    state = bench.folder / "example.json"
    bench.warm_up(isakit.load(example).machine, example)
    steps = run(Command([ISAKIT, "run", "--state", state, example], state=state)).steps
    return {
        "steps": f"{steps:,}",
        **compare(bench, Command([ISAKIT, "run", example]), 4 if steps <= FEW_STEPS else 5),
    }


def go_native(bench: Bench, workload: Workload) -> Cells:
    image = bench.image(workload, workload.size)
    command = bench.isakit(workload.machine, image, "--max-steps", NATIVE_STEPS, exit_codes=[LIMIT])
    is_native = run(command).state["native_steps"] > NATIVE_STEPS / 2
    # As with an example, the run that is timed writes no state file.
    flags = "-m", f"{workload.machine}:original", "--quiet", "--max-steps", NATIVE_STEPS
    return {
        "steps": f"{NATIVE_STEPS:,}",
        **compare(bench, Command([ISAKIT, "run", *flags, image], exit_codes=[LIMIT]), 7),
        "most steps": Claim("native", is_native),
    }
