"""Images whose parts have addresses of their own."""

from collections.abc import Iterable, Sequence

from isakit.files.source import Source
from isakit.isa import Machine
from isakit.program import Program, Segment


def program_of(
    source: Source,
    machine: Machine,
    chunks: Iterable[tuple[int, Sequence[int]]],
    entry: int,
    code: range | None = None,
) -> Program:
    """From runs of cells at their addresses. The image is the one with the entry.

    Where that has more than the `code`, the rest becomes segments of its own.
    """
    size, runs = machine.word_cells, list[tuple[int, list[int]]]()
    for start, data in sorted((chunk for chunk in chunks if chunk[1]), key=lambda chunk: chunk[0]):
        if not runs or start - runs[-1][0] - len(runs[-1][1]) >= size:
            runs.append((start - start % size, []))
        first, run = runs[-1]
        if start < first + len(run):
            raise source.error(f"two parts of the program fill the address {start:#x}")
        run += [*bytes(start - first - len(run)), *data]
    segments = [Segment(start, _words_of(run, machine)) for start, run in runs]
    holders = (each for each in segments if 0 <= entry - each.origin < len(each.words) * size)
    if (holder := next(holders, None)) is None:
        raise source.error(f"the program starts at {entry:#x}, where it has nothing")
    origin, words = holder
    low, high = 0, len(words)
    if code and entry in code:
        low, high = max(code.start - origin, 0) // size, -((origin - code.stop) // size)
    program = Program(machine, words[low:high], origin + low * size)
    rest = [Segment(origin, words[:low]), Segment(origin + high * size, words[high:]), *segments]
    program.other_segments = [each for each in rest if each.words and each is not holder]
    program.entry = entry
    return program


def _words_of(cells: list[int], machine: Machine) -> list[int]:
    if (size := machine.word_cells) == 1:
        return cells
    data, order = bytes(cells) + bytes(-len(cells) % size), machine.code.byte_order
    return [int.from_bytes(data[at : at + size], order) for at in range(0, len(data), size)]
