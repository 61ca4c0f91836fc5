"""The cycles of a directed graph, and what can be reached in one."""

from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

Vertex = TypeVar("Vertex")


def strongly_connected(edges: dict[Vertex, list[Vertex]]) -> list[list[Vertex]]:
    """Kosaraju's algorithm. Edges between the groups lead only to later ones."""
    sources: dict[Vertex, list[Vertex]] = {vertex: [] for vertex in edges}
    for vertex, targets in edges.items():
        for target in targets:
            sources[target].append(vertex)
    seen: set[Vertex] = set()
    finished = [vertex for start in edges for vertex in postorder(start, edges, seen)]
    rank = {vertex: index for index, vertex in enumerate(edges)}
    seen = set()
    groups = [list(postorder(start, sources, seen)) for start in reversed(finished)]
    return [sorted(group, key=rank.__getitem__) for group in groups if group]


def is_cycle(group: list[Vertex], edges: dict[Vertex, list[Vertex]]) -> bool:
    return len(group) > 1 or group[0] in edges[group[0]]


def postorder(start: Vertex, edges: dict[Vertex, list[Vertex]], seen: set[Vertex]) -> Iterator[Vertex]:
    trail = [] if start in seen else [(start, iter(edges[start]))]
    seen.add(start)
    while trail:
        vertex, targets = trail[-1]
        for target in targets:
            if target not in seen:
                seen.add(target)
                trail.append((target, iter(edges[target])))
                break
        else:
            trail.pop()
            yield vertex


def reachable(starts: Iterable[Vertex], after: Callable[[Vertex], Iterable[Vertex]]) -> set[Vertex]:
    waiting = list(starts)
    found = set(waiting)
    while waiting:
        new = set(after(waiting.pop())) - found
        found |= new
        waiting += new
    return found
