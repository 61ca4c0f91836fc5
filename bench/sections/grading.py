"""`isakit test` on one core, with 20 short cases a submission, against as many starts of Python"""

import json
import random
import sys
import zipfile
from collections.abc import Callable
from pathlib import Path
from statistics import median

from bench.harness import ISAKIT, Bench
from bench.processes import Command, agree, run
from bench.report import Cells, Table, megabytes, ratio, seconds

ASSIGNMENT = Path(__file__).parents[2] / "examples" / "assignment"
SUBMISSIONS = 1_000
CASES = 20
PYTHON_STARTS = 20
SOME_FAILED = (0, 1)  # exit codes
UNRULY_EVERY = 20
# Each runs until the default `max_steps` in every case: a plain loop, and two that run code as they write it.
UNRULY = [
    ("loops.vsa", "READ 1024\nagain: LOAD 1024\nADD #1\nSTORE 1024\nJUMP again\n"),
    ("loops.vas", "LDA 1(R0),R1\nagain: ADD R1,R2\nSTI R2,1000(R0)\nLDR R1,R1\nBNZ again\n"),
    ("writes.asm", "#top\nINC y\nMUL y 3\nADD s 1000\nMOV s x\nMOV 0x3088 $x\nJSR x\nJMP top\n"),
    (
        "rewrites.asm",
        "again: move X, #$100\nmove C, #3000\nfill: mul D, #25173\nadd D, #13849\nmove A, D\nshr A, #15\n"
        "shl A, #10\nadd A, #$2800\nmove [X]+, A\ndbnz C, fill\nmove [X], #$1800\ncall $100\njump again\n",
    ),
]
# `ulimit -v 1000000`, and one core where the system lets a process choose.
CONFINED = """
import os, resource, sys
resource.setrlimit(resource.RLIMIT_AS, (1_024_000_000,) * 2)
if hasattr(os, "sched_setaffinity"):
    os.sched_setaffinity(0, [max(os.sched_getaffinity(0))])
os.execv(sys.argv[1], sys.argv[1:])
"""


def measure(bench: Bench, table: Table) -> None:
    table.row("course", compare, bench, write_list, 1)
    table.row("class in a zip, 5% unruly", compare, bench, write_zip, 2)


def write_spec(path: Path) -> Path:
    chance = random.Random(0)
    text = ""
    for number in range(CASES):
        sign = -1 if number % 5 == 0 else 1
        values = [sign * chance.randint(1, 999) for _ in range(chance.randint(1, 8))]
        text += f'[[case]]\ninput = "{" ".join(map(str, values))} 0"\noutput = "{max(values)}\\n"\n'
    path.write_text(text)
    return path


def plain_program(number: int) -> str:
    """One in four is wrong. Each starts with a constant of its own, so that no two are the same program."""
    text = (ASSIGNMENT / ("wrong.vsa" if number % 4 == 3 else "right.vsa")).read_text()
    return f"LOAD #{number % 2000}\nADD #{number // 2000}\n{text}"


def write_list(folder: Path, count: int) -> list[str | Path]:
    """Not as arguments, of which Python itself keeps several copies: 1.5 KB a file."""
    paths, names = [folder / f"{number}.vsa" for number in range(count)], folder / f"{count}.txt"
    for number, path in enumerate(paths):
        path.write_text(plain_program(number))
    names.write_text("".join(f"{path}\n" for path in paths))
    return ["--list", names]


def write_zip(folder: Path, count: int) -> list[str | Path]:
    """As Moodle gives it. The unruly programs take the place of wrong ones."""
    path = folder / f"{count}.zip"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for number in range(count):
            turn, rest = divmod(number, UNRULY_EVERY)
            name, text = UNRULY[turn % len(UNRULY)] if rest == 3 else ("largest.vsa", plain_program(number))
            archive.writestr(f"Student {number:06}_{number}_assignsubmission_file/{name}", text)
    return ["--class", path]


def python_starts() -> list[float]:
    return [run(Command([sys.executable, "-c", "pass"])).seconds for _ in range(PYTHON_STARTS)]


def compare(bench: Bench, write: Callable[[Path, int], list[str | Path]], most_starts: int) -> Cells:
    folder = bench.folder / "course"
    folder.mkdir(exist_ok=True)
    count = bench.scaled(SUBMISSIONS)
    spec, marks = write_spec(folder / "spec.toml"), folder / "marks.json"

    def test(students: int) -> Command:
        words = [ISAKIT, "test", spec, *write(folder, students), "--json", marks]
        return Command([sys.executable, "-S", "-c", CONFINED, *words], exit_codes=SOME_FAILED)

    # A long run meets the host's busy spells, so it is set against a usual start, and not the best.
    starts = python_starts()
    [once] = bench.race(once=test(count)).values()
    starts += python_starts()
    tenfold = run(test(10 * count))  # It takes minutes, and evens out busy spells by itself.
    entries = json.loads(marks.read_text())
    agree("the marks", [each["points"] == CASES for each in entries], [n % 4 != 3 for n in range(10 * count)])
    agree("the programs that did not run", [each["error"] for each in entries if each["error"]], [])
    return {
        "submissions": f"{count:,}",
        "time": seconds(once.seconds),
        "over Python's starts": ratio(once.seconds, count * median(starts)).at_most(most_starts),
        "ten times": seconds(tenfold.seconds),
        "time growth": ratio(tenfold.seconds, once.seconds).at_most(11),
        "peak memory": megabytes(once.megabytes),
        "memory growth": ratio(tenfold.megabytes, once.megabytes).at_most(1.5),
    }
