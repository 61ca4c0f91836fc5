"""Random programs of the shapes that the optimiser rewrites: counted loops, short branches and calls.

Their pointers drift from round to round: over the variables, around the memory's end, and into the code.
In a phrase, {place} is an address, {k} a short distance, {odd} a factor, and {label} a new name.
"""

import itertools
import tomllib
from pathlib import Path

PHRASES = tomllib.loads(Path(__file__).with_suffix(".toml").read_text())
HOT_DIALECTS = [dialect for phrases in PHRASES.values() for dialect in phrases["dialects"]]
ROUTINES = 5


class Writer:
    def __init__(self, dialect, chance):
        self.phrases, self.chance = PHRASES[dialect.split(":")[0]], chance
        self.word = self.phrases["word"]
        self.labels = (f"part{number}" for number in itertools.count())

    def say(self, kind, k=None, place=None, **given):
        chance, phrase = self.chance, self.phrases[kind]
        k = self.word * chance.randint(-2, 2) if k is None else k
        if place is None:
            place = chance.choice(self.phrases["places"][:2]) + self.word * chance.randrange(2)
        blanks = {"odd": chance.choice([3, 5, 9, 77]), "minus": -place, "label": next(self.labels)}
        for name, number in ("k", k), ("place", place):
            as_sum = f"{-number} -" if number < 0 else number
            blanks |= {name: number, f"{name}16": number % 65536, f"{name}_sum": as_sum}
        return (chance.choice(phrase) if isinstance(phrase, list) else phrase).format(**blanks | given)

    def plain(self, most):
        kinds = ["compute"] * 4 + ["load", "store", "variable"] * 2 + ["device"]
        return [self.say(self.chance.choice(kinds)) for _ in range(self.chance.randint(1, most))]

    def branch(self):
        other, end = next(self.labels), next(self.labels)
        if self.chance.random() < 0.2:
            return [self.say("fence", label=end), self.say("load", k=0), self.say("label", label=end)]
        lines = [self.say("unless", label=other), *self.plain(2)]
        if self.chance.random() < 0.5:
            return [*lines, self.say("label", label=other)]
        lines += [self.say("jump", label=end), self.say("label", label=other), *self.plain(2)]
        return [*lines, self.say("label", label=end)]

    def call(self, label):
        return [self.say("call", label=label), self.say("called")]

    def body(self, callees):
        makers = [lambda: self.plain(2)] * 2 + [self.branch]
        makers += [lambda: self.call(f"routine{self.chance.randrange(callees)}")] * bool(callees)
        return [line for _ in range(self.chance.randint(1, 3)) for line in self.chance.choice(makers)()]

    def loop(self):
        chance, top = self.chance, next(self.labels)
        count, stride = chance.choice([1, 3, 4, 7, 8, 9, 16, 21]), self.word * chance.choice([1, 1, -1, 3, 0])
        places = self.phrases["places"]
        place = chance.choice(places[:2] * 3 + places[2:])
        # Near an edge, a pointer keeps to the inside at first.
        inwards = -1 if place == places[2] else 1 if place == places[3] else 0
        start = place + inwards * self.word * (count * 3 + 40 + 600 * (inwards > 0)) - stride * count // 2
        turn = [self.say("label", label=top), *self.body(ROUTINES), self.say("advance", k=stride)]
        if stride and chance.random() < 0.3:
            return [
                self.say("aim", place=start),
                *turn,
                self.say("until", label=top, place=start + stride * count),
            ]
        begin = [self.say("point", place=start), self.say("count", count=count)]
        return [*begin, *turn, self.say("again", label=top), self.say("counted")]

    def routine(self, number):
        body = self.body(number)
        if self.chance.random() < 0.15:
            body += self.on_a_whim([self.say("stray")])
        if self.chance.random() < 0.3:
            recursion = [self.say("compute"), *self.call(f"routine{number}")]
            body += self.on_a_whim([self.phrases["compute"][2].format(odd=77), *self.on_a_whim(recursion)])
        return self.say("routine", label=f"routine{number}", body=";".join(body))

    def on_a_whim(self, lines):
        end = next(self.labels)
        return [self.say("unless", label=end), *lines, self.say("label", label=end)]

    def program(self):
        body = [line for _ in range(self.chance.randint(1, 3)) for line in self.loop()]
        routines = ";".join(map(self.routine, range(ROUTINES)))
        text = self.say("program", k=self.chance.choice([1, -1]), body=";".join(body), routines=routines)
        return "\n".join(line.strip() for line in text.split(";"))


def hot_program(dialect, chance):
    return Writer(dialect, chance).program()
