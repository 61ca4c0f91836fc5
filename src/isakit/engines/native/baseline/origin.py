"""Where a step notes the location at which it began. A way that can neither fail nor jump needs no note."""

from collections.abc import Container

from isakit.engines.native import tables
from isakit.engines.native.baseline import tree
from isakit.isa import Register


def with_origin(path: tree.Path, note: tree.Path, location: Container[Register]) -> tree.Path:
    """The path, with the note on every way that needs it, ahead of any change to the location."""
    if not any(map(needs_origin, path)):
        return path
    *start, last = path
    has_moved = any(isinstance(each, tree.Write) and each.register in location for each in start)
    if isinstance(last, tree.Branch) and not has_moved and not any(map(needs_origin, start)):
        ways = {number: with_origin(way, note, location) for number, way in last.ways.items()}
        if any(way[0] is not note[0] for way in ways.values()):
            return [*start, last._replace(ways=ways)]
    return [*note, *path]


def needs_origin(operation: tree.Operation) -> bool:
    match operation:
        case tree.Branch():
            return any(needs_origin(each) for way in operation.ways.values() for each in way)
        case tree.Load():
            return operation.memory is tables.ORIGIN
        case tree.Goto():
            return operation.label != tree.END
    return not isinstance(operation, tree.Read | tree.Write | tree.Store)
