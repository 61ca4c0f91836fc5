"""10⁹ steps with a history, to a breakpoint and to a watchpoint, against a plain run"""

import sys
from collections.abc import Sequence
from pathlib import Path
from statistics import median

from bench.harness import Bench
from bench.processes import REPEATS, Cache, Command, Result, agree, run
from bench.report import Cells, Figure, Table, megabytes, seconds
from bench.workloads import MAIN, Workload

PROBE = Path(__file__).parent.with_name("debug_probe.py")
STEPS = 10**9
LONGER = {"vam": 50, "fml": 4}  # Their workloads would halt before that.
WAYS = ("plain", "history", "breakpoint", "watchpoint")


def measure(bench: Bench, table: Table) -> None:
    for workload in MAIN:
        if workload.kind in ("memory", "calls", "screen"):
            table.row(workload.name, compare, bench, workload)


def compare(bench: Bench, workload: Workload) -> Cells:
    image, steps = bench.image(workload, workload.size * LONGER.get(workload.machine, 1)), bench.scaled(STEPS)
    rounds = take_turns(bench, WAYS, workload.machine, image, steps)
    results = rounds[0]
    plain, history = (least([each[way] for each in rounds]) for way in ("plain", "history"))
    # How far it has to replay is a matter of chance, so the least time would flatter it.
    first_back = median(each["history"].state["timings"]["back"] for each in rounds)
    worst, worst_jump = (
        max(time for name, time in history.items() if name.startswith(kind))
        for kind in ("back from", "go to")
    )
    return {
        "plain": seconds(plain["seconds"]),
        "history": Figure(slowdown(rounds, "history"), "x").at_most(1.25),
        "its memory": megabytes(results["history"].megabytes - results["plain"].megabytes).at_most(512),
        "back(1)": share(first_back, plain["seconds"]).at_most(2),
        "worst of 20": share(worst, plain["seconds"]).at_most(2),
        "going there": seconds(worst_jump),
        "breakpoint speed": share(1, slowdown(rounds, "breakpoint")).at_least(50),
        "watchpoint speed": share(1, slowdown(rounds, "watchpoint")).at_least(50),
    }


def take_turns(
    bench: Bench, ways: Sequence[str], machine: str, image: Path, steps: int
) -> list[dict[str, Result]]:
    def command(way: str, steps: int, cache: Cache) -> Command:
        state = bench.folder / f"debugging-{way}.json"
        return Command(
            [sys.executable, "-P", PROBE, way, f"{machine}:original", image, steps, state],
            state=state,
            cache=cache,
        )

    for way in ways:
        run(command(way, 100, Cache.FILLING))
    rounds = [
        {way: run(command(way, steps, Cache.NEW_PROGRAM)) for way in ways}
        for _ in range(REPEATS * bench.options.runs)
    ]
    for way, result in rounds[0].items():
        agree(
            f"the run `{way}` and its plan",
            (result.steps, result.state["registers"]),
            (steps, rounds[0]["plain"].state["registers"]),
        )
    return rounds


def share(part: float, whole: float) -> Figure:
    return Figure(100 * part / whole, "%")


def slowdown(rounds: list[dict[str, Result]], way: str) -> float:
    """Against the plain run of the same round, since the host's speed changes from one round to the next."""
    times = ([each[name].state["timings"]["seconds"] for name in (way, "plain")] for each in rounds)
    return float(median(slow / plain for slow, plain in times))


def least(results: list[Result]) -> dict[str, float]:
    """Each timing by itself, since one hiccup of the host is longer than a step back."""
    return {
        name: min(each.state["timings"][name] for each in results) for name in results[0].state["timings"]
    }
