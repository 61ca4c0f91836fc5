"""Random loops that run the same way for many turns, and then do something else.

In a phrase, {a} and {b} are variables, {cell} a fixed address, {k} and {few} numbers, {label} a new name,
{site} an instruction to overwrite, {routine} one to call, and {late} a turn at which things change.
The pointer starts {distance} from its {target}, which it reaches in such a turn.
"""

import itertools
import tomllib
from pathlib import Path

PHRASES = tomllib.loads(Path(__file__).with_suffix(".toml").read_text())
SITES, ROUTINES = ["site0", "site1"], ["first", "second"]


class Writer:
    def __init__(self, dialect, chance, turns):
        machine, name = dialect.split(":")
        self.phrases, self.chance, self.turns = PHRASES[machine], chance, turns
        self.words = self.phrases.get(name, {})
        self.cell = chance.choice(self.phrases["cells"])
        self.labels = (f"part{number}" for number in itertools.count())

    def late(self):
        return self.chance.randint(self.turns // 2, self.turns)

    def say(self, phrase, **given):
        chance = self.chance
        a, b = chance.sample(self.phrases.get("variables", "ab"), 2)
        cell = self.cell if chance.random() < 0.8 else chance.choice(self.phrases["cells"])
        blanks = {
            "a": a,
            "b": b,
            "cell": cell,
            "label": next(self.labels),
            "k": chance.randrange(3, 999, 2),
            "few": chance.randint(2, 7),
            "late": self.late(),
            "site": chance.choice(SITES),
            "routine": chance.choice(ROUTINES),
        }
        return phrase.format(**{**blanks, **self.words, **given})

    def any(self, kind, **given):
        return self.say(self.chance.choice(self.phrases[kind]), **given)

    def nth(self, kind, number):
        """The programs go through these phrases in turn, so that a few of them use all."""
        return self.say(self.phrases[kind][number % len(self.phrases[kind])])

    def filling(self, most):
        kinds = self.chance.choices(["statements", "nests"], [3, 1], k=self.chance.randint(0, most))
        return [self.any(kind, body=self.any("statements")) for kind in kinds]

    def program(self, number):
        chance, phrases = self.chance, self.phrases
        stride = chance.choice([*phrases["strides"], 0, 0, 0])
        target = self.cell if chance.random() < 0.7 else chance.choice(phrases["edges"])
        if "padding" in phrases and chance.random() < 0.3:
            target, stride = "first", abs(stride) or 1
        elif target.startswith("near") or target in phrases["edges"]:
            stride = abs(stride) if target == phrases["edges"][-1] else -abs(stride)
        distance = -stride * self.late()
        if not stride:
            target, distance = phrases["cells"][-1], 50
        parts = [
            self.nth("pointing", number),
            self.any("triggers", body=self.nth("surprises", number)),
            *(self.say(phrases["site"], label=site) for site in SITES),
            *self.filling(4),
        ]
        if not stride:
            parts.append(self.any("triggers", body=self.any("aims")))
        chance.shuffle(parts)
        calls = [self.say(phrases["calls"][0], routine="first"), self.nth("calls", 1)]
        main, routines = parts[2:] + calls, [parts[:2], self.filling(1)]
        # A stack may lie anywhere, so only a loop without calls keeps its cells in the host's registers.
        if target != "first" and chance.random() < 0.4:
            main, routines[0] = parts, []
        text = self.say(
            phrases["program"],
            body="\n".join(main),
            routines="\n".join(
                self.say(phrases["routine"], label=name, body="\n".join(body))
                for name, body in zip(ROUTINES, routines, strict=True)
            ),
            target=target,
            padding=";".join([phrases.get("padding", "")] * 45),
            **spellings("stride", stride),
            **spellings("distance", distance),
        )
        return "\n".join(line.strip() for line in text.replace(";", "\n").splitlines())


def spellings(name, number):
    """For the machines that have no negative numbers."""
    return {
        name: number,
        f"{name}16": number % 65536,
        f"{name}_sum": f"{'SUB' if number < 0 else 'ADD'} #{abs(number)}",
    }


def late_program(dialect, number, chance, turns):
    return Writer(dialect, chance, turns).program(number)
