"""the auto engine, against the better of step and native"""

from bench.harness import LIMIT, Bench
from bench.processes import agree
from bench.report import Cells, Table, ratio, seconds
from bench.workloads import NAMED, Workload

# One program that compiles quickly and one that does not, at sizes that outlast the longest run.
SIZES = {"vm16-arithmetic": 65_000, "vam-large": 10_000_000}
LONGEST = 10**9
LONGEST_STEPPED = 10**6  # beyond this, stepping takes many seconds and cannot be the better one


def measure(bench: Bench, table: Table) -> None:
    for name, size in SIZES.items():
        for exponent in range(2, 10):
            if 10**exponent <= bench.scaled(LONGEST):
                table.row(f"{name} 1e{exponent}", compare, bench, NAMED[name], size, 10**exponent)


def compare(bench: Bench, workload: Workload, size: int, steps: int) -> Cells:
    image = bench.image(workload, size)
    engines = ["auto", "native", "step"] if steps <= LONGEST_STEPPED else ["auto", "native"]
    commands = {
        engine: bench.isakit(
            workload.machine, image, "--engine", engine, "--max-steps", steps, exit_codes=[LIMIT]
        )
        for engine in engines
    }
    results = bench.race(**commands)
    auto, *others = results.values()
    for other in others:
        agree("the engines' registers", auto.state["registers"], other.state["registers"])
    times = {engine: seconds(result.seconds) for engine, result in results.items()}
    best = min(other.seconds for other in others)
    return {**times, "time over the better": ratio(auto.seconds, best).at_most(2)}
