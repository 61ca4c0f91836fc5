"""Short branches that meet again. Doing both ways and keeping one result beats a branch that mispredicts."""

from typing import NamedTuple

from isakit.engines.native.graph import Graph
from isakit.engines.translation import operations as op
from isakit.engines.translation.blocks import Block
from isakit.isa import Value
from isakit.isa.values import Node

MOST_WORK = 14
SLOW = frozenset({"div_u", "div_s", "rem_u", "rem_s"})


class Way(NamedTuple):
    """The fork's own path, then perhaps one whole block."""

    path: op.Path
    block: Block | None

    @property
    def paths(self) -> list[op.Path]:
        return [self.path, self.block.path] if self.block else [self.path]


class Diamond(NamedTuple):
    yes: Way
    no: Way
    join: Block


def find_diamond(fork: op.Fork, origin: Block, graph: Graph) -> Diamond | None:
    for yes, join in ways(fork.yes, origin, graph):
        for no, other_join in ways(fork.no, origin, graph):
            if join is other_join and sum(map(work, [*yes.paths, *no.paths])) <= MOST_WORK:
                return Diamond(yes, no, join)
    return None


def ways(path: op.Path, origin: Block, graph: Graph) -> list[tuple[Way, Block]]:
    """How far a path can be followed without a branch, each with the block that it then leads to."""
    first = plain_successor(path, graph)
    if first is None:
        return []
    found = [(Way(path, None), first)]
    is_alongside = first not in graph.checked and graph.loop_of[first] is graph.loop_of[origin]
    if is_alongside and (second := plain_successor(first.path, graph)):
        found.append((Way(path, first), second))
    return found


def plain_successor(path: op.Path, graph: Graph) -> Block | None:
    *body, ending = path
    for operation in body:
        is_fixed = isinstance(operation, op.Load | op.Store) and operation.access.span is None
        if not (is_fixed or isinstance(operation, op.Read | op.Write | op.Guard)):
            return None
    return graph.region.blocks.get(ending.exit.location) if isinstance(ending, op.Goto) else None


def work(path: op.Path) -> int:
    """Roughly the host's instructions for the path."""
    waiting: list[Value] = [each.value for each in path if isinstance(each, op.Write | op.Store)]
    total = len(waiting)
    seen: set[Value] = set()
    while waiting and total <= MOST_WORK:
        node = waiting.pop()
        if isinstance(node, Node) and node.operands and node not in seen:
            seen.add(node)
            total += MOST_WORK if node.op in SLOW else 1
            waiting += node.operands
    return total
