"""Programs that are as hard as can be on a translator, from each machine's floor.toml.

The lines between `%repeat N` and `%end` are written N times, with {n} counting and {k} a random odd number.
`{any:A B}` is one of those words, at random.
"""

import random
import re
import tomllib
from dataclasses import dataclass

from bench.workloads import FOLDER, MACHINES, Workload

REPEATED = re.compile(r"^%repeat (\d+)\n(.*?)^%end$", re.MULTILINE | re.DOTALL)


class AnyWord:
    def __init__(self, chance: random.Random) -> None:
        self.chance = chance

    def __format__(self, words: str) -> str:
        return self.chance.choice(words.split())


@dataclass(frozen=True)
class HardWorkload(Workload):
    about: str = ""
    template: str = ""
    shows_reports: bool = False
    is_guessed: bool = False  # It runs without `-m`.

    def text(self, size: int) -> str:
        chance = random.Random(1)

        def repeat(block: re.Match[str]) -> str:
            blanks = ({"n": n, "k": chance.randrange(3, 1000, 2), "size": size} for n in range(int(block[1])))
            text = "".join(block[2].format(**each, any=AnyWord(chance)) for each in blanks)
            return text.replace("{", "{{").replace("}", "}}")

        return REPEATED.sub(repeat, self.template).format(size=size) + "\n"


FLOOR = tuple(
    HardWorkload(machine, kind, template=entry.pop("source"), **entry)
    for machine in MACHINES
    for kind, entry in tomllib.loads((FOLDER / machine / "floor.toml").read_text()).items()
)
