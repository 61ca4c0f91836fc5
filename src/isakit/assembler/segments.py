"""Images whose parts have addresses of their own."""

from collections.abc import Iterable

from isakit.assembler.assembly import Assembly
from isakit.assembler.binary import from_bytes
from isakit.program import Program, Segment


def program_of(
    assembly: Assembly, chunks: Iterable[tuple[int, bytes]], entry: int, code: range | None = None
) -> Program:
    """From runs of bytes at their addresses, for a memory of bytes. The image is the one with the entry.

    Where that has more than the `code`, the rest becomes segments of its own.
    """
    machine, size, runs = assembly.machine, assembly.machine.word_cells, list[tuple[int, bytearray]]()
    for start, data in sorted(chunk for chunk in chunks if chunk[1]):
        if not runs or start - runs[-1][0] - len(runs[-1][1]) >= size:
            runs.append((start - start % size, bytearray()))
        first, run = runs[-1]
        if start < first + len(run):
            raise assembly.source.error(f"two parts of the image fill the address {start:#x}")
        run += bytes(start - first - len(run)) + data
    segments = [
        Segment(start, from_bytes(bytes(run) + bytes(-len(run) % size), size, machine.code.byte_order))
        for start, run in runs
    ]
    holders = (each for each in segments if 0 <= entry - each.origin < len(each.words) * size)
    if (holder := next(holders, None)) is None:
        raise assembly.source.error(f"the program starts at {entry:#x}, where the image has nothing")
    origin, words = holder
    low, high = 0, len(words)
    if code and entry in code:
        low, high = max(code.start - origin, 0) // size, -((origin - code.stop) // size)
    program = Program(machine, words[low:high], origin + low * size)
    rest = [Segment(origin, words[:low]), Segment(origin + high * size, words[high:]), *segments]
    program.other_segments = [each for each in rest if each.words and each is not holder]
    program.entry = entry
    return program
