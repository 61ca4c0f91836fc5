"""Random loops that run the same way for many turns, and then do something else.

In a phrase, {a} and {b} are variables, {cell} a fixed address, {k} and {few} numbers, {label} a new name,
{site} an instruction to overwrite, {routine} one to call, and {late} a turn at which things change.
The pointer starts {distance} from its {target}, which it reaches in such a turn.
"""

import itertools
import tomllib
from pathlib import Path

PHRASES = tomllib.loads(Path(__file__).with_suffix(".toml").read_text())
SITES, ROUTINES = ["site0", "site1", "site2"], ["first", "second"]


class Writer:
    def __init__(self, dialect, chance, turns):
        machine, name = dialect.split(":")
        self.phrases, self.chance, self.turns = PHRASES[machine], chance, turns
        self.words = self.phrases.get(name, {})
        self.labels = (f"part{number}" for number in itertools.count())

    def late(self):
        return self.chance.randint(self.turns // 2, self.turns)

    def say(self, phrase, **given):
        chance = self.chance
        a, b = chance.sample(self.phrases.get("variables", "ab"), 2)
        blanks = {
            "a": a,
            "b": b,
            "cell": chance.choice(self.phrases["cells"]),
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

    def part(self, kinds):
        kind = self.chance.choice(kinds)
        inner = {"nests": ["statements"] * 2, "triggers": ["surprises"]}.get(kind, [])
        return self.any(kind, body="\n".join(map(self.any, inner)))

    def body(self, kinds, most, sites):
        parts = [self.part(kinds) for _ in range(self.chance.randint(1, most))]
        parts += [self.say(self.phrases["site"], label=site) for site in sites]
        self.chance.shuffle(parts)
        return "\n".join(parts)

    def program(self):
        chance, phrases = self.chance, self.phrases
        kinds = ["statements"] * 4 + ["nests", "triggers", "triggers"]
        routines = [
            self.say(phrases["routine"], label=name, body=self.body(kinds, 3, sites))
            for name, sites in zip(ROUTINES, [SITES[2:], []], strict=True)
        ]
        stride = chance.choice(phrases["strides"])
        distance = -stride * self.late()
        text = self.say(
            phrases["program"],
            body=self.body([*kinds, "calls", "calls"], 9, SITES[:2]),
            routines="\n".join(routines),
            target=chance.choice(phrases["cells"] + phrases["edges"]),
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


def late_program(dialect, chance, turns):
    return Writer(dialect, chance, turns).program()
