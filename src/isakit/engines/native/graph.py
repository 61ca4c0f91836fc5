"""A procedure's control flow: its loops, where it can be entered, and where the step budget is checked."""

from collections.abc import Iterator
from typing import NamedTuple

from isakit.engines.optimizer.procedures import Procedure
from isakit.engines.translation.cycles import is_cycle, strongly_connected
from isakit.engines.translation.operations import Block, Dispatch, Ending, Goto, steps_of

# A computed jump tests this many targets itself. With more, it shares a switch with the others.
MOST_INLINE_TARGETS = 12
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

    items: list["Item"]


Item = Vertex | Loop


def vertices_of(item: Item) -> Iterator[Vertex]:
    if isinstance(item, Loop):
        for inner in item.items:
            yield from vertices_of(inner)
    else:
        yield item


class Graph:
    """`items` are in an order in which every jump goes forward, or back to the header of a loop around it."""

    def __init__(self, procedure: Procedure) -> None:
        self.flow, self.calls = procedure.flow, procedure.calls
        flow = self.flow
        self.switches: dict[tuple[int, ...], Switch] = {}
        # Where in the procedure each path may go on.
        self.targets = {each: self._targets(each) for block in flow.blocks.values() for each in block.endings}
        self.edges: dict[Vertex, list[Vertex]] = {
            block: [target for ending in block.endings for target in self.targets[ending]]
            for block in flow.blocks.values()
        }
        self.entries = {flow.blocks[location] for location in flow.seeds}
        # What a callee spends is not known, so the budget is checked on either side of a call.
        self.checked: set[Vertex] = set(self.entries)
        for switch in self.switches.values():
            self.edges[switch] = list(switch.targets.values())
            self.entries.update(switch.targets.values())
        self.subroutines: set[Vertex] = {flow.blocks[each] for each in flow.subroutines()}
        self.jumped_back_to = {flow.blocks[head] for head in flow.loop_heads()} - self.subroutines
        self.depth_of: dict[Vertex, int] = {}
        self.headers: set[Vertex] = set()
        # What can be reached from outside a loop that it lies in.
        self.doors: set[Vertex] = set()
        self.items = self._arrange(list(self.edges), set(), depth=0)
        self.order = [vertex for item in self.items for vertex in vertices_of(item)]
        self.labels: dict[Vertex, int] = {vertex: label for label, vertex in enumerate(self.order)}
        self.checked |= self.headers
        self.needs: dict[Vertex, int] = {}
        for vertex in reversed(self.order):
            self.needs[vertex] = self._longest_run(vertex)
            if self.needs[vertex] > LONGEST_UNCHECKED_RUN:
                self.checked.add(vertex)
        # A slice of the run may end at any check, and the next one must be able to begin there.
        self.entries.update(vertex for vertex in self.checked if isinstance(vertex, Block))
        self.doors |= self.entries

    def is_call(self, ending: Ending) -> bool:
        """Whether it calls another procedure."""
        return isinstance(ending, Goto) and (ending.exit.location, ending.link) in self.calls

    def _targets(self, ending: Ending) -> list[Vertex]:
        blocks = self.flow.blocks
        if isinstance(ending, Goto) and (key := (ending.exit.location, ending.link)) in self.calls:
            return [blocks[site] for site in self.calls[key]]
        expected = [blocks[location] for location in self.flow.after(ending)]
        if not isinstance(ending, Dispatch) or len(expected) <= MOST_INLINE_TARGETS:
            return list(expected)
        switch = self.switches.setdefault(ending.context, Switch(ending.context))
        switch.targets |= {block.location[0]: block for block in expected}
        return [switch]

    def _arrange(self, vertices: list[Vertex], doors: set[Vertex], depth: int) -> list[Item]:
        """Order these vertices, of which `doors` are reached from outside them."""
        inside = set(vertices) - self.headers
        edges = {vertex: [to for to in self.edges[vertex] if to in inside] for vertex in vertices}
        items: list[Item] = []
        for group in strongly_connected(edges):
            if not is_cycle(group, edges):
                items.append(group[0])
                self.depth_of[group[0]] = depth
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
        return max(1, *(steps_of(ending) + then(self.targets[ending]) for ending in vertex.endings))
