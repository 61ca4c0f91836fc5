"""Stage 6: makes the assembled program speak of VSL: its lines, its functions and its variables."""

from bisect import bisect_left
from collections.abc import Callable, Iterator
from operator import itemgetter

from isakit.assembler import Source
from isakit.program import Program, SourceLine, Variable
from isakit.vsl.targets import Target


def map_to_source(program: Program, source: Source, target: Target) -> None:
    """Replace what the assembler said about the listing."""
    listing = target.listing
    positions = sorted(program.lines)
    indexes = [program.lines[position].number - 1 for position in positions]
    rows = {position: listing.rows[index] for position, index in zip(positions, indexes, strict=True)}
    lines = {line.number: SourceLine(line.file, line.number, line.text) for line in source.lines()}

    def position_of(row: int) -> int:
        found = bisect_left(indexes, row)
        return positions[found] if found < len(positions) else positions[-1] + 1

    slots = program.description.slots
    program.sources = {source.name: source.text}
    program.lines = {position: lines[row.line] for position, row in rows.items() if row.line}
    program.traps = {position: row.trap for position, row in rows.items() if row.trap}
    program.labels = {name: position_of(row) // slots for name, row in listing.entries.items()}
    ranked = sorted(variables(target, position_of), key=itemgetter(0))
    program.variables = [variable for _, variable in ranked]
    for row, shifts in listing.displacements.items():
        end = bisect_left(indexes, row)
        for position, words in zip(positions[end - len(shifts) : end], shifts, strict=True):
            program.displacements[position] = words and words * target.stride


def variables(target: Target, position_of: Callable[[int], int]) -> Iterator[tuple[int, Variable]]:
    """One for each stretch of code in which a name keeps its meaning. So a hidden variable has several.

    Each comes with its rank, which is where its name was first declared among those now in scope.
    """
    bound: dict[str, tuple[int, int, int]] = {}
    for rank, binding in enumerate(target.listing.bindings):
        position, name, depth = position_of(binding.row), binding.name, binding.depth
        if name in bound:
            rank, start, offset = bound.pop(name)
            scope = range(start, position)
            yield rank, Variable(name, target.stack_pointer, offset, abs(target.stride), scope)
        if depth is not None:
            bound[name] = rank, position, depth * target.stride
