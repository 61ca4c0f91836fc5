"""A region's control flow: its loops, where it can be entered, and where the step budget is checked."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from isakit.engines.state import Location
from isakit.engines.translation.blocks import Block
from isakit.engines.translation.operations import Dispatch, Ending, Goto, steps_of
from isakit.engines.translation.regions import Region

# A computed jump tests this many targets itself. With more, it shares a switch with the others.
MOST_INLINE_TARGETS = 6


class Switch:
    """Picks, among many blocks, the one at a computed address."""

    def __init__(self, context: tuple[int, ...]) -> None:
        self.context = context
        self.targets: dict[int, Block] = {}


Vertex = Block | Switch


class Loop(NamedTuple):
    """Its first item is its header. With `has_side_doors` it can also be entered further in."""

    items: list[Item]
    has_side_doors: bool


Item = Vertex | Loop


def vertices_of(item: Item) -> Iterator[Vertex]:
    if isinstance(item, Loop):
        for inner in item.items:
            yield from vertices_of(inner)
    else:
        yield item


class Graph:
    """`items` are in an order in which every jump goes forward, or back to the header of a loop around it."""

    def __init__(self, region: Region, wanted_entries: Iterable[Location], is_connected: bool) -> None:
        self.region, self.is_connected = region, is_connected
        self.switches: dict[tuple[int, ...], Switch] = {}
        self.edges: dict[Vertex, list[Vertex]] = {
            block: [target for ending in block.endings for target in self.targets(ending)]
            for block in region.blocks.values()
        }
        self.entries = {region.blocks[location] for location in wanted_entries}
        for switch in self.switches.values():
            self.edges[switch] = list(switch.targets.values())
            self.entries.update(switch.targets.values())
        self.headers: set[Vertex] = set()
        # What can be reached from outside a loop that it lies in.
        self.doors: set[Vertex] = set(self.entries)
        self.items = self._arrange(list(self.edges), set(self.entries))
        self.entries.update(header for header in self.headers if isinstance(header, Block))
        self.order = [vertex for item in self.items for vertex in vertices_of(item)]
        self.needs: dict[Vertex, int] = {}
        for vertex in reversed(self.order):
            self.needs[vertex] = self._longest_run(vertex)

    def targets(self, ending: Ending) -> list[Vertex]:
        """Where in the region a path may go on."""
        blocks = self.region.blocks if self.is_connected else {}
        if isinstance(ending, Goto) and ending.exit.location in blocks:
            return [blocks[ending.exit.location]]
        if not isinstance(ending, Dispatch) or not blocks:
            return []
        expected = [blocks[each] for each in self.region.targets[ending.site] if each[1:] == ending.context]
        if len(expected) <= MOST_INLINE_TARGETS:
            return list(expected)
        switch = self.switches.setdefault(ending.context, Switch(ending.context))
        switch.targets |= {block.location[0]: block for block in expected}
        return [switch]

    def _arrange(self, vertices: list[Vertex], doors: set[Vertex]) -> list[Item]:
        """Order these vertices, of which `doors` are reached from outside them."""
        inside = set(vertices) - self.headers
        edges = {vertex: [to for to in self.edges[vertex] if to in inside] for vertex in vertices}
        items: list[Item] = []
        for group in strongly_connected(edges):
            if len(group) == 1 and group[0] not in edges[group[0]]:
                items.append(group[0])
            else:
                items.append(self._loop(group, doors.intersection(group)))
            doors.update(to for vertex in group for to in edges[vertex])
        return items

    def _loop(self, group: list[Vertex], doors: set[Vertex]) -> Loop:
        header = min(group, key=lambda vertex: (isinstance(vertex, Block), vertex not in doors))
        self.headers.add(header)
        self.doors |= {header, *doors}
        items = self._arrange([header, *(vertex for vertex in group if vertex is not header)], set(doors))
        # A slice of the run may end, and so the next one begin, at any inner header.
        return Loop(items, bool(doors - {header}) or any(isinstance(item, Loop) for item in items))

    def _longest_run(self, vertex: Vertex) -> int:
        """The most steps that can be done from here before the budget is next checked."""

        def then(targets: list[Vertex]) -> int:
            return max((self.needs[to] for to in targets if to not in self.headers), default=0)

        if isinstance(vertex, Switch):
            return then(self.edges[vertex])
        return max(1, *(steps_of(ending) + then(self.targets(ending)) for ending in vertex.endings))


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


def postorder(start: Vertex, edges: dict[Vertex, list[Vertex]], seen: set[Vertex]) -> Iterator[Vertex]:
    trail = [] if start in seen else [(start, iter(edges[start]))]
    seen.add(start)
    while trail:
        vertex, targets = trail[-1]
        target = next((each for each in targets if each not in seen), None)
        if target is None:
            trail.pop()
            yield vertex
        else:
            seen.add(target)
            trail.append((target, iter(edges[target])))
