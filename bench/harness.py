"""What the sections share: the options, the programs as files, and the commands that run them."""

import itertools
import sys
from argparse import Namespace
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from bench.processes import Cache, Command, Result, race, run
from bench.workloads import MACHINES, Workload

ISAKIT = Path(sys.executable).with_name("isakit")
PROBE = Path(__file__).with_name("probe.py")
HALT, FAULT, LIMIT = 0, 1, 3  # exit codes


class Bench:
    def __init__(self, options: Namespace, folder: Path) -> None:
        self.options = options
        self.originals: dict[str, list[str]] = dict(options.original)
        self.folder = folder
        self._states = (folder / "states" / f"{number}.json" for number in itertools.count())
        (folder / "states").mkdir(parents=True, exist_ok=True)

    def scaled(self, size: float) -> int:
        return max(1, round(size * float(self.options.scale)))

    def size(self, workload: Workload) -> int:
        return min(self.scaled(workload.size), MACHINES[workload.machine].largest_size)

    def race(self, **commands: Command) -> dict[str, Result]:
        return race(commands, self.options.runs)

    def source(self, workload: Workload, size: int | None = None) -> Path:
        """Write the workload's source, by default at its full size times --scale."""
        name = workload.name if size is None else f"{workload.name}-{size}"
        path = self.folder / (name + (workload.extension or MACHINES[workload.machine].source))
        path.write_text(workload.source(size or self.size(workload)))
        return path

    def image(self, workload: Workload, size: int | None = None) -> Path:
        return self.assemble(workload.machine, self.source(workload, size), workload.dialect)

    def assemble(self, machine: str, source: Path, dialect: str = "original") -> Path:
        image = self.folder / (source.stem + MACHINES[machine].image)
        run(Command([ISAKIT, "asm", "-m", f"{machine}:{dialect}", source, "-o", image]))
        return image

    def isakit(
        self,
        machine: str,
        file: Path,
        *flags: str | int,
        exit_codes: Sequence[int] = (HALT,),
        is_quiet: bool = True,
    ) -> Command:
        state, options = next(self._states), [*flags, *["--quiet"] * is_quiet]
        self.warm_up(machine, file, *options)
        words: list[str | Path | int] = [
            ISAKIT,
            "run",
            "-m",
            in_full(machine),
            "--state",
            state,
            *options,
            file,
        ]
        return Command(words, exit_codes=exit_codes, state=state)

    def warm_up(self, machine: str, file: Path, *flags: str | int) -> None:
        """Put the machine's interpreter into the cache, where every run but a user's first finds it."""
        words: list[str | Path | int] = [
            ISAKIT,
            "run",
            "-m",
            in_full(machine),
            file,
            *flags,
            "--engine",
            "native",
            "--max-steps",
            1,
        ]
        run(Command(words, exit_codes=[HALT, FAULT, LIMIT], cache=Cache.FILLING))

    def probe(self, what: str, machine: str, file: Path) -> Command:
        state = next(self._states)
        self.warm_up(machine, file, "--quiet")
        return Command([sys.executable, "-P", PROBE, what, in_full(machine), file, state], state=state)

    def original(self, machine: str, image: Path, *arguments: int) -> dict[str, Command]:
        """The original as an entrant for `race`, if there is one."""
        if machine not in self.originals:
            return {}
        return {"original": Command([*self.originals[machine], image, *arguments], stdin=image)}


def in_full(machine: str) -> str:
    return machine if ":" in machine else f"{machine}:original"


def again(command: Command) -> Command:
    """The command as it runs a second time, when the cache holds its compiled code."""
    run(repeated := replace(command, cache=Cache.SAME_PROGRAM))
    return repeated


def without_dialect(command: Command) -> Command:
    """The same `isakit run`, left to guess the dialect."""
    words = list(command.words)
    flag = words.index("-m")
    return replace(command, words=words[:flag] + words[flag + 2 :])


def compile_c(source: Path, binary: Path) -> Path:
    run(Command(["cc", "-O2", "-o", binary, source]))
    return binary
