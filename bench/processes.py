"""Running and timing whole processes."""

import json
import os
import shlex
import shutil
import signal
import subprocess
import sys
import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import Enum
from pathlib import Path
from typing import Any

STOPWATCH = (sys.executable, "-I", "-S", str(Path(__file__).with_name("stopwatch.py")))
CACHE = "ISAKIT_CACHE"


# A run this long evens its own noise out, and is not repeated.
LONG_RUN = 3
# Very short runs are noisy, so each of --runs stands for this many.
REPEATS = 5


class Failure(Exception):
    """A command went wrong, or two results disagree: there is nothing to time."""


class TooSlow(Failure):
    """A command has used up its processor time."""


class Cache(Enum):
    """What isakit's cache holds when a command starts."""

    EMPTY = "nothing, as after installing"
    NEW_PROGRAM = "the machines' interpreters, but nothing of this program"
    SAME_PROGRAM = "all that the runs of this kind have left"
    FILLING = "the machines' interpreters, to which this command adds"

    def folder(self, scratch: Path) -> Path:
        interpreters = Path(os.environ.get(CACHE, scratch))
        if self is Cache.NEW_PROGRAM and interpreters.exists():
            shutil.copytree(interpreters, scratch, copy_function=os.link)
        kept = {Cache.FILLING: interpreters, Cache.SAME_PROGRAM: interpreters.with_name("programs")}
        return kept.get(self, scratch)


@dataclass(frozen=True)
class Command:
    words: Sequence[str | Path | int]
    stdin: Path = Path(os.devnull)
    exit_codes: Sequence[int] = (0,)
    state: Path | None = None  # a JSON file that the command writes
    cpu_seconds: int = 600  # ends a run that has gone astray
    cache: Cache = Cache.NEW_PROGRAM


@dataclass(frozen=True)
class Result:
    seconds: float
    megabytes: float
    output: bytes
    errors: str
    state: dict[str, Any]

    @property
    def steps(self) -> int:
        return int(self.state["steps"])


def run(command: Command) -> Result:
    words = [str(word) for word in command.words]
    with tempfile.TemporaryDirectory() as folder:
        figures, output, said = (Path(folder, name) for name in ("figures", "output", "errors"))
        environment = {**os.environ, CACHE: str(command.cache.folder(Path(folder, "cache")))}
        with command.stdin.open("rb") as stdin, output.open("wb") as stdout, said.open("wb") as stderr:
            watch = subprocess.run(
                [*STOPWATCH, figures, str(command.cpu_seconds), *words],
                stdin=stdin,
                stdout=stdout,
                stderr=stderr,
                env=environment,
            )
        errors = said.read_bytes().decode(errors="replace").strip()
        if watch.returncode:
            raise Failure(errors)
        code, seconds, peak = figures.read_text().split()
        if int(code) == -signal.SIGKILL and float(seconds) >= command.cpu_seconds / (os.cpu_count() or 1):
            raise TooSlow(f"`{shlex.join(words)}` took over {command.cpu_seconds} s")
        if int(code) not in command.exit_codes:
            raise Failure(f"`{shlex.join(words)}` exited with {code}\n{errors}".strip())
        state = json.loads(command.state.read_text()) if command.state else {}
        return Result(float(seconds), int(peak) / 1e6, output.read_bytes(), errors, state)


def race(commands: Mapping[str, Command], runs: int) -> dict[str, Result]:
    """Each command's fastest run. They take turns, so that a busy spell hits them all alike."""
    fastest: dict[str, Result] = {}
    for _ in range(runs):
        for name, command in commands.items():
            if name in fastest and fastest[name].seconds > LONG_RUN:
                continue
            result = run(command)
            if name not in fastest or result.seconds < fastest[name].seconds:
                fastest[name] = result
    return fastest


def median_turn(commands: Mapping[str, Command], runs: int) -> dict[str, Result]:
    """The turn in which the first command's time over the second's is the median.

    For short runs. The fastest of each would favour the shorter one, which more often meets a quiet spell.
    """
    first, second, *_ = commands
    turns = [{name: run(command) for name, command in commands.items()} for _ in range(runs)]
    return sorted(turns, key=lambda turn: turn[first].seconds / turn[second].seconds)[runs // 2]


def agree(what: str, first: object, second: object) -> None:
    if first != second:
        raise Failure(f"{what} disagree: {first!r:.200} and {second!r:.200}")
