"""The programs that are timed: files in their machines' folders, with `{size}` for the length of the run."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from bench.workloads.generator import generate

FOLDER = Path(__file__).parent


class Machine(NamedTuple):
    source: str
    image: str
    comment: str
    largest_size: int = 2**31 - 1  # that a program can count down from


MACHINES = {
    "vam": Machine(".vas", ".vam", "\\"),
    "avm": Machine(".avm", ".rom", "\\"),
    "vm16": Machine(".asm", ".h16", ";", 2**16 - 1),
    "vsm": Machine(".vsa", ".hex", ";", 2**16 - 1),
    "fml": Machine(".asm", ".fml", "//"),
}


@dataclass(frozen=True)
class Workload:
    machine: str
    kind: str
    size: int  # at --scale 1
    routines: int = 0  # of a generated program
    dialect: str = "original"
    extension: str = ""  # if it is not that of the machine's own sources

    @property
    def name(self) -> str:
        return f"{self.machine}-{self.kind}"

    @property
    def c_version(self) -> Path | None:
        path = FOLDER / self.machine / f"{self.kind}.c"
        return path if path.exists() else None

    def text(self, size: int) -> str:
        folder = FOLDER / self.machine
        if self.routines:
            return generate(folder / "large.toml", self.routines, size)
        return (folder / (self.kind + MACHINES[self.machine].source)).read_text().format(size=size)

    def with_routines(self, count: int) -> "Workload":
        return replace(self, kind=f"{count}-routines", routines=count)

    def source(self, size: int) -> str:
        if self.extension:
            return self.text(size)
        library = "".join(path.read_text() for path in (FOLDER / self.machine).glob("library.*"))
        heading = f"{MACHINES[self.machine].comment} isakit: {self.machine}:{self.dialect}"
        return f"{heading}\n{self.text(size)}{library}"


MAIN = (
    Workload("vam", "arithmetic", 800_000),
    Workload("vam", "memory", 3_600),
    Workload("vam", "calls", 40_000),
    Workload("vam", "large", 60_000, routines=100),
    Workload("avm", "arithmetic", 80_000_000),
    Workload("avm", "memory", 1_300),
    Workload("avm", "calls", 600_000),
    Workload("avm", "large", 80_000, routines=100),
    Workload("vm16", "arithmetic", 11_000),
    Workload("vm16", "memory", 11_000),
    Workload("vm16", "calls", 16_000),
    Workload("vm16", "large", 14_000, routines=100),
    Workload("vsm", "arithmetic", 12_000),
    Workload("vsm", "memory", 35_000),
    Workload("vsm", "patching", 55_000),
    Workload("vsm", "large", 36_000, routines=42),
    Workload("fml", "arithmetic", 1_300),
    Workload("fml", "memory", 2_000),
    Workload("fml", "calls", 30_000),
    Workload("fml", "large", 25_000, routines=100),
    Workload("fml", "screen", 180),
)

CLIFFS = (
    Workload("vam", "printing", 1_250_000),
    Workload("vm16", "printing", 20_000),
    Workload("fml", "printing", 1_250_000),
    Workload("fml", "clock", 7_500),
    Workload("fml", "frames", 1_500_000),
    Workload("vam", "data", 15_000_000),
    Workload("vm16", "data", 5_000),
    Workload("vam", "jumps", 4_000_000),
    Workload("vm16", "jumps", 3_000),
)

SPARSE = Workload("vam", "sparse", 10_000)

ALL = (*MAIN, *CLIFFS, SPARSE)
NAMED = {workload.name: workload for workload in ALL}
