"""Finding the summary for each instruction of an image. Running a body is slow, so most are shared."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from functools import partial
from typing import Any

from isakit.isa.instructions import Instruction
from isakit.isa.machine import Machine
from isakit.isa.modes import AsPlace, AsValue, Deferred
from isakit.isa.operands import Operand
from isakit.isa.processor import Code
from isakit.isa.summarizer import Generalizer, Summarizer
from isakit.isa.summary import Numbers, Registers, Summary
from isakit.isa.values import Known, Value

# So many are remembered at a time. An image may have millions, and a summary takes about 3 KB.
MOST_ENCODINGS, MOST_SHAPES = 1 << 16, 1 << 14

# A summary, if the body allows a general one, and the numbers in the fields that it leaves open.
Shared = tuple[Summary | None, Numbers]
_NOT_SHARED: Shared = None, {}


class Summaries:
    """A summary serves all encodings that differ only in their numbers, or else one, or a single visit."""

    def __init__(
        self, machine: Machine, words: Sequence[int], origin: int, reads_image: bool = False
    ) -> None:
        self.machine, self._words, self._origin = machine, words, origin
        self._summarizer = Summarizer(machine, words, origin, reads_image)
        self._generalizer = Generalizer(machine, words, origin, reads_image)
        self._open_fields = defaultdict[int, Value](partial(self._generalizer.graph.leaf, 64))
        self._by_shape: dict[Hashable, Summary | None] = {}
        # A level for each word of an encoding, with a `Shared` at the end.
        self._by_words: dict[int, Any] = {}
        self._encodings = 0
        self.positions = range(origin * machine.slots, self._summarizer.end * machine.slots)
        self.locate = self._summarizer.locate

    def apply(self, address: int, known: Registers) -> tuple[Summary, Numbers]:
        """The summary of the instruction at this address, and the numbers that its values have."""
        summary, fields = self._shared(address)
        while summary:
            numbers = summary.numbers(known, fields)
            if summary.fetches and None in map(numbers.get, summary.fetches):
                break
            if not summary.bets or (lost := summary.lost_bet(numbers)) is None:
                return summary, numbers
            summary = self._generalizer.variant(summary, lost)
        summary = self._summarizer.summarize(known)
        return summary, summary.numbers(known, {})

    def _shared(self, address: int) -> Shared:
        start, misaligned = divmod(address - self._origin, self.machine.word_cells)
        if misaligned or self.machine.slots > 1:
            return _NOT_SHARED
        try:
            found, index = self._by_words.get(self._words[start]), start
            while type(found) is dict:
                found = found.get(self._words[index := index + 1])
            return found or self._learn(start)
        except IndexError:  # The image ends within the instruction.
            return _NOT_SHARED

    def _learn(self, start: int) -> Shared:
        read: dict[int, int] = {}
        found = self.machine.instructions.identify(lambda at: read.setdefault(at, self._words[start + at]))
        if self._encodings == MOST_ENCODINGS or len(self._by_shape) == MOST_SHAPES:
            self._encodings, self._by_words, self._by_shape = 0, {}, {}
        self._encodings += 1
        level, (*first_words, last_word) = self._by_words, read.values()
        for word in first_words:
            level = level.setdefault(word, {})
        level[last_word] = shared = self._generalize(*found)
        return shared

    def _generalize(self, instruction: Instruction | None, encoded: int) -> Shared:
        meant = instruction or self.machine.instructions.fallback
        codes: list[Code] = [
            (kind, field.extract(encoded), self._open_fields[index], field.size)
            for index, (kind, field) in enumerate(meant.fields if meant else ())
        ]
        shape = id(instruction), *[_shape_of(kind, code, size) for kind, code, _, size in codes]
        if shape not in self._by_shape:
            self._by_shape[shape] = self._generalizer.generalize((instruction, encoded, codes))
        if summary := self._by_shape[shape]:
            return summary, {leaf: code for _, code, leaf, _ in codes}
        fetched = self._generalizer.with_fields(instruction, encoded, Known(encoded, 64))
        return self._generalizer.generalize(fetched), {}


def _shape_of(kind: Operand, code: int, size: int) -> Hashable:
    """What is left of a field without its number."""
    if type(kind) is AsValue or type(kind) is AsPlace or type(kind) is Deferred:
        return id(kind.mode_of(code))
    return None if kind.number_in(code, size) == (1, size) else code
