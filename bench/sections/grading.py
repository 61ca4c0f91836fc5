"""`isakit test` in one process, with 20 short cases a submission, against as many starts of Python"""

import json
import random
import sys
from pathlib import Path

from bench.harness import ISAKIT, Bench
from bench.processes import Command, agree, race
from bench.report import Cells, Table, megabytes, ratio, seconds

ASSIGNMENT = Path(__file__).parents[2] / "examples" / "assignment"
SUBMISSIONS = 1_000
CASES = 20
PYTHON_STARTS = 20
SOME_FAILED = (0, 1)  # exit codes


def measure(bench: Bench, table: Table) -> None:
    table.row("course", compare, bench)


def write_spec(path: Path) -> Path:
    chance = random.Random(0)
    text = 'machine = "vsm"\n'
    for number in range(CASES):
        sign = -1 if number % 5 == 0 else 1
        values = [sign * chance.randint(1, 999) for _ in range(chance.randint(1, 8))]
        text += f'[[case]]\ninput = "{" ".join(map(str, values))} 0"\noutput = "{max(values)}\\n"\n'
    path.write_text(text)
    return path


def write_submissions(folder: Path, count: int) -> list[Path]:
    """One in four is wrong. Each starts with a constant of its own, so that no two are the same program."""
    right, wrong = ((ASSIGNMENT / name).read_text() for name in ("right.vsa", "wrong.vsa"))
    paths = [folder / f"{number}.vsa" for number in range(count)]
    for number, path in enumerate(paths):
        path.write_text(
            f"LOAD #{number % 2000}\nADD #{number // 2000}\n{wrong if number % 4 == 3 else right}"
        )
    return paths


def compare(bench: Bench) -> Cells:
    folder = bench.folder / "course"
    folder.mkdir(exist_ok=True)
    count = bench.scaled(SUBMISSIONS)
    spec, files = write_spec(folder / "spec.toml"), write_submissions(folder, 10 * count)
    marks = folder / "marks.json"

    def test(submissions: list[Path]) -> Command:
        # Not as arguments, of which Python itself keeps several copies: 1.5 KB a file.
        names = folder / f"{len(submissions)}.txt"
        names.write_text("".join(f"{path}\n" for path in submissions))
        return Command([ISAKIT, "test", spec, "--list", names, "--json", marks], exit_codes=SOME_FAILED)

    once, tenfold = bench.race(once=test(files[:count]), tenfold=test(files)).values()
    full_marks = [entry["points"] == CASES for entry in json.loads(marks.read_text())]
    agree("the marks", full_marks, [number % 4 != 3 for number in range(len(files))])
    [python] = race({"python": Command([sys.executable, "-c", "pass"])}, PYTHON_STARTS).values()
    return {
        "submissions": f"{count:,}",
        "time": seconds(once.seconds),
        "over Python's starts": ratio(once.seconds, count * python.seconds).at_most(1),
        "ten times": seconds(tenfold.seconds),
        "time growth": ratio(tenfold.seconds, once.seconds).at_most(11),
        "peak memory": megabytes(once.megabytes),
        "memory growth": ratio(tenfold.megabytes, once.megabytes).at_most(1.5),
    }
