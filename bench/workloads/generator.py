"""Large programs, the same every time, put together from the phrases in a machine's large.toml.

The main loop calls the later two thirds of the routines, and those call the first third. A machine without
a `call` phrase runs them all one after another.
"""

import itertools
import random
import tomllib
from pathlib import Path

SEED = 1


class Generator:
    def __init__(self, phrases: Path) -> None:
        self.phrases = tomllib.loads(phrases.read_text())
        self.random = random.Random(SEED)
        self.labels = (f"part{number}" for number in itertools.count())

    def say(self, phrase: str, **blanks: object) -> str:
        """Fill in a phrase, with random variables and numbers wherever `blanks` has nothing."""
        a, b = self.random.sample(self.phrases.get("variables", ["", ""]), 2)
        cell = self.random.choice(self.phrases["cells"])
        odd = self.random.randrange(
            3, 1000, 2
        )  # multiplying by an even number would wear a variable down to 0
        return phrase.format(a=a, b=b, cell=cell, k=odd, count=self.random.randint(2, 8), **blanks)

    def statements(self, count: int) -> str:
        return "\n".join(self.say(self.random.choice(self.phrases["statements"])) for _ in range(count))

    def call(self, routine: str) -> str:
        return self.say(self.phrases.get("call", ""), label=routine)

    def part(self, helpers: list[str]) -> str:
        kind = self.random.choices(["statement", "branch", "loop", "call"], weights=[7, 2, 1, 2])[0]
        if kind in ("branch", "loop"):
            return self.say(self.phrases[kind], label=next(self.labels), body=self.statements(3))
        if kind == "call" and helpers and "call" in self.phrases:
            return self.call(self.random.choice(helpers))
        return self.statements(1)

    def routine(self, name: str, helpers: list[str]) -> str:
        body = "\n".join(self.part(helpers) for _ in range(self.phrases["parts_per_routine"]))
        return self.say(self.phrases["routine"], label=name, body=body)

    def program(self, count: int, size: int) -> str:
        names = [f"routine{number}" for number in range(count)]
        helpers, callers = names[: count // 3], names[count // 3 :]
        routines = [self.routine(name, []) for name in helpers]
        routines += [self.routine(name, helpers) for name in callers]
        calls = "\n".join(map(self.call, callers))
        return self.say(self.phrases["program"], size=size, calls=calls, routines="\n\n".join(routines))


def generate(phrases: Path, routines: int, size: int) -> str:
    return Generator(phrases).program(routines, size)
