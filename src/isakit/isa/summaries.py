"""Finding the summary for each instruction of an image. Running a body is slow, so most are shared."""

from collections.abc import Hashable, Sequence
from functools import partial
from typing import Any

from isakit.isa.follower import Follower, Registers, Way
from isakit.isa.instructions import Instruction
from isakit.isa.mode_summarizer import AnyMode, Gives, ModeSummarizer, ModeSummary
from isakit.isa.modes import AsPlace, AsValue, Deferred
from isakit.isa.operands import Operand
from isakit.isa.processor import Fetched
from isakit.isa.summarizer import Summarizer, Summary
from isakit.isa.transcriber import Particular, give_up
from isakit.isa.values import Known

# So many are remembered at a time. An image may have millions, and a summary takes about 1 KB.
MOST_ENCODINGS, MOST_SHAPES = 1 << 16, 1 << 14

# A summary, and what it needs of an encoding.
Shared = tuple[Summary, Sequence[int], Sequence[ModeSummary | None]]
# What a body needs to know of a field, and the summary of its mode.
Shape = tuple[Hashable, ModeSummary | None]


class Summaries:
    """A summary serves all encodings of one shape, or else one encoding. Without one, the body is run."""

    def __init__(self, follower: Follower) -> None:
        self.machine, self._words, self._origin = follower.machine, follower.words, follower.origin
        self._follower, self._summarizer = follower, Summarizer(follower)
        self._mode_summarizer = ModeSummarizer(follower)
        self._by_shape: dict[Hashable, Summary] = {}
        self._by_mode: dict[Hashable, Shape] = {}
        self._by_code: dict[Hashable, Shape] = {}
        # A level for each word of an encoding, with a `Shared` at the end.
        self._by_words: dict[int, Any] = {}
        self._encodings = 0

    def ways(self, known: Registers) -> list[Way]:
        """As `Follower.ways`."""
        start, misaligned = divmod((known[self.machine.pc] or 0) - self._origin, self.machine.word_cells)
        if misaligned:
            return self._follower.ways(known)
        try:
            found, index = self._by_words.get(self._words[start]), start
            while type(found) is dict:
                found = found.get(self._words[index := index + 1])
            summary, fields, modes = found or self._learn(start)
            return summary(known, fields, modes)
        except (Particular, IndexError):  # The image may end within the instruction.
            return self._follower.ways(known)

    def _learn(self, start: int) -> Shared:
        read: dict[int, int] = {}
        found = self.machine.instructions.identify(lambda at: read.setdefault(at, self._words[start + at]))
        if self._encodings == MOST_ENCODINGS or len(self._by_shape) == MOST_SHAPES:
            self._encodings, self._by_words, self._by_shape, self._by_code = 0, {}, {}, {}
        self._encodings += 1
        level, (_, last_word) = self._by_words, read.popitem()
        for word in read.values():
            level = level.setdefault(word, {})
        level[last_word] = shared = self._share(*found)
        return shared

    def _share(self, instruction: Instruction | None, encoded: int) -> Shared:
        meant = instruction or self.machine.instructions.fallback
        fields, shapes, modes = [], [], []
        for kind, field in meant.fields if meant else ():
            code = field.extract(encoded)
            shape, mode = self._by_code.get((kind, code)) or self._shape_of(kind, code, field.size)
            fields.append(code)
            shapes.append(shape)
            modes.append(mode)
        if not (summary := self._by_shape.get(key := (id(instruction), *shapes))):
            fetch = partial(self._fetch, instruction, encoded, shapes)
            summary = self._by_shape[key] = self._summarizer.summarize(fetch)
        if summary is give_up:
            summary = self._summarizer.summarize(partial(self._fetch, instruction, encoded, ()))
        return summary, fields, modes

    def _shape_of(self, kind: Operand, code: int, size: int) -> Shape:
        if type(kind) is AsValue or type(kind) is AsPlace or type(kind) is Deferred:
            if (key := (kind, id(kind.mode_of(code)))) not in self._by_mode:
                self._by_mode[key] = self._mode_summarizer.summarize(kind, code, size) or (key, None)
            return self._by_code.setdefault((kind, code), self._by_mode[key])
        return None if kind.number_in(code, size) == (1, size) else code, None

    def _fetch(self, instruction: Instruction | None, encoded: int, shapes: Sequence[Hashable]) -> Fetched:
        """The instruction, with all left open that these shapes of its fields do not settle."""
        _, _, codes = self._summarizer.with_fields(instruction, encoded, Known(encoded, 64))
        for index, shape in enumerate(shapes):
            kind, code, _, size = codes[index]
            operand = AnyMode(kind, index, shape) if isinstance(shape, Gives) else kind
            codes[index] = operand, code, self._summarizer.named(f"fields[{index}]", 64), size
        return instruction, encoded, codes
