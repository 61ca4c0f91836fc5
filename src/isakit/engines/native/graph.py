"""A region's control flow: its loops, where it can be entered, and where the step budget is checked."""

from __future__ import annotations

from collections.abc import Container, Iterator
from typing import NamedTuple

from isakit.engines.translation.blocks import Block
from isakit.engines.translation.operations import Dispatch, Ending, Goto, steps_of
from isakit.engines.translation.regions import Region
from isakit.state.buffers import Location

# A computed jump tests this many targets itself. With more, it shares a switch with the others.
MOST_INLINE_TARGETS = 6
# The budget is checked, and the region can be entered, about this often. The interpreter does the rest.
LONGEST_UNCHECKED_RUN = 100
# Each shared subroutine is a cycle. From the first depth on they share one loop; from the second, all do.
TANGLED, HOPELESS = 8, 24


class Switch:
    """Picks, among many blocks, the one at a computed address."""

    def __init__(self, context: tuple[int, ...]) -> None:
        self.context = context
        self.targets: dict[int, Block] = {}


Vertex = Block | Switch


class Loop(NamedTuple):
    """Its first item is a header: a vertex that the loop jumps back to. Only a tangled loop has more."""

    items: list[Item]


Item = Vertex | Loop


def vertices_of(item: Item) -> Iterator[Vertex]:
    if isinstance(item, Loop):
        for inner in item.items:
            yield from vertices_of(inner)
    else:
        yield item


class Graph:
    """`items` are in an order in which every jump goes forward, or back to the header of a loop around it."""

    def __init__(self, region: Region, is_connected: bool) -> None:
        self.region, self.is_connected = region, is_connected
        self.switches: dict[tuple[int, ...], Switch] = {}
        self.edges: dict[Vertex, list[Vertex]] = {
            block: [target for ending in block.endings for target in self.targets(ending)]
            for block in region.blocks.values()
        }
        self.entries = {region.blocks[location] for location in region.seeds}
        for switch in self.switches.values():
            self.edges[switch] = list(switch.targets.values())
            self.entries.update(switch.targets.values())
        jumps = [
            (block, ending, region.blocks[ending.exit.location])
            for block in region.blocks.values()
            for ending in block.endings
            if isinstance(ending, Goto) and ending.exit.location in region.blocks
        ]
        self.subroutines: set[Vertex] = {target for _, jump, target in jumps if jump.link is not None}
        self.jumped_back_to = {
            to for block, _, to in jumps if to.location <= block.location
        } - self.subroutines
        self.depth_of: dict[Vertex, int] = {}
        self.loop_of: dict[Vertex, list[Item]] = {}
        self.headers: set[Vertex] = set()
        # What can be reached from outside a loop that it lies in.
        self.doors: set[Vertex] = set()
        self.items = self._arrange(list(self.edges), set(), depth=0)
        self.order = [vertex for item in self.items for vertex in vertices_of(item)]
        self.checked = set(self.headers)
        self.needs: dict[Vertex, int] = {}
        for vertex in reversed(self.order):
            self.needs[vertex] = self._longest_run(vertex)
            if self.needs[vertex] > LONGEST_UNCHECKED_RUN:
                self.checked.add(vertex)
        # A slice of the run may end at any check, and the next one must be able to begin there.
        self.entries.update(vertex for vertex in self.checked if isinstance(vertex, Block))
        self.doors |= self.entries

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

    def weighted_blocks(self, has_run: Container[Location]) -> list[tuple[Block, int]]:
        """Each block, with a guess at how often it runs: 0 outside all loops."""
        return [
            (block, (4 ** min(self.depth_of[block], 5) - 1) * (16 if location in has_run else 1))
            for location, block in self.region.blocks.items()
        ]

    def _arrange(self, vertices: list[Vertex], doors: set[Vertex], depth: int) -> list[Item]:
        """Order these vertices, of which `doors` are reached from outside them."""
        inside = set(vertices) - self.headers
        edges = {vertex: [to for to in self.edges[vertex] if to in inside] for vertex in vertices}
        items: list[Item] = []
        for group in strongly_connected(edges):
            if len(group) == 1 and group[0] not in edges[group[0]]:
                items.append(group[0])
                self.depth_of[group[0]], self.loop_of[group[0]] = depth, items
            else:
                items.append(self._loop(group, doors.intersection(group), depth + 1))
            doors.update(to for vertex in group for to in edges[vertex])
        return items

    def _loop(self, group: list[Vertex], doors: set[Vertex], depth: int) -> Loop:
        first = min(group, key=lambda vertex: self._unfitness_to_head(vertex, doors))
        headers = {first}
        if depth >= HOPELESS:
            rank = {vertex: index for index, vertex in enumerate(group)}
            headers.update(
                to
                for vertex in group
                for to in self.edges[vertex]
                if rank.get(to, len(group)) <= rank[vertex]
            )
        elif depth >= TANGLED:
            headers.update(self.subroutines.intersection(group))
        self.headers |= headers
        self.doors |= headers | doors
        # Of the groups that nothing leads to, the last one given comes out first.
        others = [vertex for vertex in group if vertex is not first]
        return Loop(self._arrange([*others, first], headers | doors, depth))

    def _unfitness_to_head(self, vertex: Vertex, doors: set[Vertex]) -> tuple[int, ...]:
        """Loops nest as in the source if each is headed by its door, or else by its first label."""
        if isinstance(vertex, Switch):
            return ()
        return vertex not in doors, vertex not in self.jumped_back_to, *vertex.location

    def _longest_run(self, vertex: Vertex) -> int:
        """The most steps that can be done from here before the budget is next checked."""

        def then(targets: list[Vertex]) -> int:
            return max((self.needs[to] for to in targets if to not in self.checked), default=0)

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
