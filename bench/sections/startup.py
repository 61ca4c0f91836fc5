"""`isakit run` of a small example, against `python -c pass`"""

import sys
from pathlib import Path

from bench.harness import ISAKIT, Bench
from bench.processes import Command, race, run
from bench.report import Cells, Claim, Table, ratio, seconds

EXAMPLES = Path(__file__).parents[2] / "examples"
SMALL = ("vam/hanoi.vas", "avm/pascal.avm", "vm16/hanoi.asm", "vsm/reverse.vsa", "fml/hello.asm")
# These run long enough for the step engine to compile them.
LONGER = ("vam/primes.vas", "fml/collatz.asm", "vsl/gcd.vsl")
REPEATS = 5  # these runs are short and noisy, so each of --runs stands for several


def measure(bench: Bench, table: Table) -> None:
    for name in (*SMALL, *LONGER):
        table.row(name, compare, bench, EXAMPLES / name)


def compare(bench: Bench, example: Path) -> Cells:
    commands = {
        "isakit": Command([ISAKIT, "run", example]),
        "python": Command([sys.executable, "-c", "pass"]),
    }
    ours, python = race(commands, REPEATS * bench.options.runs).values()
    imports = run(Command([sys.executable, "-X", "importtime", ISAKIT, "run", example])).errors
    return {
        "isakit": seconds(ours.seconds),
        "python": seconds(python.seconds),
        "time over python": ratio(ours.seconds, python.seconds).at_most(4),
        "imports": Claim("no wasmtime", "wasmtime" not in imports),
    }
