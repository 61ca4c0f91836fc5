"""The baseline notes a report's numbers and goes on. Python makes the texts later, many at a time."""

from collections.abc import Callable
from functools import lru_cache, partial
from itertools import groupby, starmap
from struct import iter_unpack

from isakit.state.buffers import State
from isakit.state.runtime import REPORTS

# Takes output, the offsets in it at which reports belong, and their texts.
BatchWriter = Callable[[bytes, list[int], list[str]], object]

HEADER_CELLS = 2
KINDS = 1 << 32
# Of each kind. For a short text, finding it again is quicker than making it.
REMEMBERED = 256


def header_of(kind: int, numbers: int) -> int:
    return (HEADER_CELLS + numbers) * KINDS + kind


class ReportQueue:
    def __init__(self, state: State, writer: BatchWriter) -> None:
        self.state, self.writer, machine = state, writer, state.layout.machine
        self.makers = [lru_cache(REMEMBERED)(partial(text_of, machine)) for text_of in machine.reports]
        self.offsets: list[int] = []
        self.texts: list[str] = []

    def collect(self, shift: int) -> None:
        """Take what has been noted. `shift` leads from a place in the output buffer to its offset."""
        state = self.state
        cells, state[REPORTS.depth] = state.view(REPORTS)[: state[REPORTS.depth]], 0
        while cells:
            length, kind = divmod(cells[0], KINDS)
            _, same_headers = next(groupby(cells[::length]))
            end = length * len([*same_headers])
            alike, cells = cells[:end], cells[end:]
            numbers = iter_unpack(f"{8 * HEADER_CELLS}x{length - HEADER_CELLS}Q", alike)
            texts, places = starmap(self.makers[kind], numbers), alike[1::length]
            if places[0] == places[-1]:  # No output lies between them.
                self.texts.append("".join(texts))
                self.offsets.append(places[0] + shift)
            else:
                self.texts += texts
                self.offsets += [place + shift for place in places] if shift else places

    def write(self, output: bytes) -> None:
        offsets, texts, self.offsets, self.texts = self.offsets, self.texts, [], []
        self.writer(output, offsets, texts)
