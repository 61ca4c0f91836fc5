"""`next` or `finish` through 30 million steps of code that is mostly not compiled, against a plain run"""

from bench.harness import Bench
from bench.report import Cells, Figure, Table, seconds
from bench.sections.debugging import least, slowdown, take_turns
from bench.sections.large import ROUTINES
from bench.workloads import NAMED, Workload
from bench.workloads.floor import FLOOR

STEPS = 3 * 10**7
WRITING_CODE = ("vam-phases", "vm16-crawling", "vsm-generated", "fml-generated")


def measure(bench: Bench, table: Table) -> None:
    largest = [NAMED[f"{machine}-large"].with_routines(count) for machine, (_, count) in ROUTINES.items()]
    for workload in (*largest, *(each for each in FLOOR if each.name in WRITING_CODE)):
        table.row(workload.name, compare, bench, workload)


def compare(bench: Bench, workload: Workload) -> Cells:
    image, steps = bench.image(workload), bench.scaled(STEPS)
    rounds = take_turns(bench, ("plain", "through_a_call"), workload.machine, image, steps)
    return {
        "plain": seconds(least([each["plain"] for each in rounds])["seconds"]),
        "through a call": Figure(slowdown(rounds, "through_a_call"), "x"),
    }
