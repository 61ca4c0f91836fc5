"""Setting a run of isakit beside its original's."""

from bench.processes import Failure, Result, agree
from bench.report import Cells, Figure, megabytes, ratio, seconds

SPEED_UP, AGAIN = "speed over original", "when run again"
# Of peak memory, whatever the program does: this much above what the machine itself has.
MOST_MEGABYTES, GUESTS_MEGABYTES = 200, {"avm": 4, "fml": 75}


def same_output(results: dict[str, Result]) -> None:
    """The original may go on after the program's output: two of them end with a report."""
    output = results["isakit"].output
    if not output:
        raise Failure("the program printed nothing")
    if "original" in results:
        agree("isakit and the original", output, results["original"].output[: len(output)])


def against_original(machine: str, results: dict[str, Result], speed_up: float) -> Cells:
    ours, theirs = results["isakit"], results.get("original")
    return {
        "steps": Figure(ours.steps / 1e6, " M"),
        "isakit": seconds(ours.seconds),
        "original": seconds(theirs.seconds) if theirs else "not given",
        SPEED_UP: ratio(theirs.seconds, ours.seconds).at_least(speed_up) if theirs else "",
        **({AGAIN: ratio(theirs.seconds, results["again"].seconds)} if theirs and "again" in results else {}),
        "peak memory": peak_memory(machine, ours),
    }


def peak_memory(machine: str, result: Result) -> Figure:
    return megabytes(result.megabytes).at_most(170 if machine == "fml" else 100)


def peak_at_worst(machine: str, result: Result) -> Cells:
    most = MOST_MEGABYTES + GUESTS_MEGABYTES.get(machine, 0)
    return {"peak memory": megabytes(result.megabytes).at_most(most)}


def native_share(result: Result, percent: int = 99) -> Figure:
    return Figure(100 * result.state["native_steps"] / result.steps, "%").at_least(percent)
