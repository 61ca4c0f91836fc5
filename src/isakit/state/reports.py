"""The baseline notes a report's numbers and goes on. Python makes the texts later, many at a time."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import groupby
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


def first_alike(cells: memoryview, length: int) -> memoryview:
    """The reports before the first that has another header."""
    headers = cells[::length]
    if headers[1:] == headers[:-1]:  # Ten times as quick as grouping them.
        return cells
    _, same = next(groupby(headers))
    return cells[: length * len([*same])]


class Texts(dict[int | tuple[int, ...], str]):
    """Those of one kind, by their numbers. A single number is its own key, which halves the time."""

    def __init__(self, text_of: Callable[..., str]) -> None:
        self.text_of = text_of

    def __missing__(self, key: int | tuple[int, ...]) -> str:
        if len(self) == REMEMBERED:
            self.clear()
        text = self[key] = self.text_of(key) if isinstance(key, int) else self.text_of(*key)
        return text

    def of(self, alike: memoryview, length: int) -> Iterator[str]:
        if length == HEADER_CELLS + 1:
            return map(self.__getitem__, alike[HEADER_CELLS::length])
        return map(self.__getitem__, iter_unpack(f"{8 * HEADER_CELLS}x{length - HEADER_CELLS}Q", alike))


class ReportQueue:
    def __init__(self, state: State, writer: BatchWriter) -> None:
        self.state, self.writer, machine = state, writer, state.layout.machine
        self.kinds = [Texts(partial(text_of, machine)) for text_of in machine.reports]
        self.offsets: list[int] = []
        self.texts: list[str] = []

    def collect(self, shift: int) -> None:
        """Take what has been noted. `shift` leads from a place in the output buffer to its offset."""
        state = self.state
        cells, state[REPORTS.depth] = state.view(REPORTS)[: state[REPORTS.depth]], 0
        while cells:
            length, kind = divmod(cells[0], KINDS)
            alike = first_alike(cells, length)
            texts, places, cells = self.kinds[kind].of(alike, length), alike[1::length], cells[len(alike) :]
            if places[0] == places[-1]:  # No output lies between them.
                self.texts.append("".join(texts))
                self.offsets.append(places[0] + shift)
            else:
                self.texts += texts
                self.offsets += [place + shift for place in places] if shift else places

    def write(self, output: bytes) -> None:
        offsets, texts, self.offsets, self.texts = self.offsets, self.texts, [], []
        self.writer(output, offsets, texts)
