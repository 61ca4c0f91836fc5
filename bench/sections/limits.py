"""under `ulimit -v 2000000`, and with `--memory 4G`"""

from collections.abc import Callable
from dataclasses import replace

from bench.comparison import native_share, peak_memory
from bench.harness import Bench
from bench.processes import Command, agree
from bench.report import Cells, Table, ratio
from bench.workloads import MAIN, NAMED, SPARSE, Workload

SHARE = 1 / 4  # of a workload's full size
ULIMIT = ("sh", "-c", 'ulimit -v 2000000 && exec "$@"', "sh")


def measure(bench: Bench, table: Table) -> None:
    for workload in MAIN:
        if workload.kind == "memory":
            table.row(f"{workload.name} ulimit", compare, bench, workload, under_ulimit)
    table.row("vam-memory 4G", compare, bench, NAMED["vam-memory"], with_4g)
    table.row("vam-sparse 4G", touch_far_apart, bench)


def under_ulimit(command: Command) -> Command:
    return replace(command, words=[*ULIMIT, *command.words])


def with_4g(command: Command) -> Command:
    return replace(command, words=[*command.words, "--memory", "4G"])


def compare(bench: Bench, workload: Workload, vary: Callable[[Command], Command]) -> Cells:
    usual = bench.isakit(workload.machine, bench.image(workload, bench.scaled(workload.size * SHARE)))
    before, after = bench.race(usual=usual, varied=vary(usual)).values()
    agree("the two runs", before.output, after.output)
    return {
        "native": native_share(after),
        "peak memory": peak_memory(workload.machine, after),
        "time over usual": ratio(after.seconds, before.seconds),
    }


def touch_far_apart(bench: Bench) -> Cells:
    result = bench.race(isakit=with_4g(bench.isakit("vam", bench.image(SPARSE))))["isakit"]
    return {"native": native_share(result), "peak memory": peak_memory("vam", result)}
