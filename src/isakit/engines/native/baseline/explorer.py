"""Builds a tree from a Python function, by running it again for each way that its decisions can go."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Hashable, Sequence
from typing import TypeVar, cast

from isakit.engines.native.baseline.results import rebuilt, taken_apart
from isakit.engines.native.baseline.tree import (
    BAIL,
    Branch,
    Goto,
    Group,
    Lookup,
    Merge,
    Operation,
    Path,
    Yield,
)
from isakit.engines.translation.operations import Call
from isakit.isa import Register, Value
from isakit.isa.values import Graph, Known, Node, NotKnown

Result = TypeVar("Result")
Emitted = TypeVar("Emitted", bound=Operation)

# What lies beyond these is left to Python: `int()` of a value with more numbers, and further ways.
MOST_NUMBERS, MOST_WAYS, MOST_FORKS, DEEPEST = 1024, 4096, 128, 24
# In operations. A merge that makes the tree deeper counts for many.
LONGEST_PATH, NESTING = 4000, 100
# In one walk. A body that loops may come back to the same questions, with answers that no run gives together.
MOST_QUESTIONS = 1000


class Search:
    """The ways through one function that are still to be walked, each as the answers that lead there."""

    def __init__(self) -> None:
        self.waiting: deque[tuple[int, ...]] = deque([()])
        self.ways = self.forks = 0


class Walk:
    """One run of a function. It follows the tree as far as that has been built, and then extends it."""

    def __init__(self, search: Search, path: Path, answers: tuple[int, ...], outer: Walk | None) -> None:
        self.search, self.path, self.at, self.answers = search, path, 0, answers
        self.trail: list[int] = []
        self.questions = 0
        self.length: int = outer.length if outer else 0
        self.numbers: dict[Value, int] = dict(outer.numbers) if outer else {}
        self.locals: dict[Register, Value] = dict(outer.locals) if outer else {}
        self.effects: frozenset[str] = outer.effects if outer else frozenset()
        self.line: Call | None = outer.line if outer else None


class Explorer(Graph):
    def __init__(self) -> None:
        super().__init__()
        self.walk = Walk(Search(), [], (), None)

    def explore(self, action: Callable[[], object]) -> Path:
        """The action must end each of its ways. One on which it raises anything bails out."""
        root: Path = []
        search, outer = Search(), self.walk
        try:
            while search.waiting:
                self.walk = walk = Walk(search, root, search.waiting.popleft(), outer)
                try:
                    action()
                except Exception:  # If the way is ever taken, Python meets the same, and reports it.
                    walk.path[:] = [Goto(BAIL)]
        finally:
            self.walk = outer
        return root

    def emit(self, make: Callable[[], Emitted]) -> Emitted:
        """The next operation: a new one, or the one that an earlier walk has made here."""
        walk = self.walk
        if walk.at == len(walk.path):
            if walk.length > LONGEST_PATH:
                raise NotKnown
            walk.path.append(make())
        walk.at += 1
        walk.length += 1
        return cast(Emitted, walk.path[walk.at - 1])

    def pick(self, key: Value, table: Sequence[int], is_lopsided: bool = False) -> int:
        """`table[key]`."""
        if isinstance(key, Known):
            return table[key.limit]

        def branch() -> Branch:
            search, possible = self.walk.search, list(table[: key.limit + 1])
            search.forks += key.bits == 1
            if search.ways > MOST_WAYS or search.forks > MOST_FORKS or len(self.walk.trail) > DEEPEST:
                raise NotKnown
            return Branch(key, possible, {way: [] for way in possible}, is_lopsided)

        # A way that has been put into a table is gone, and had nothing on it.
        ways = self.emit(branch).ways
        way = self._take(list(ways))
        self.walk.path = ways.get(way, [])
        return way

    def _take(self, ways: Sequence[int]) -> int:
        walk = self.walk
        if len(walk.trail) < len(walk.answers):
            way = walk.answers[len(walk.trail)]
        else:
            way, *others = ways
            walk.search.waiting += [(*walk.trail, other) for other in others]
            walk.search.ways += len(others)
        walk.trail.append(way)
        walk.at = 0
        return way

    def number_of(self, node: Node, is_lopsided: bool = False) -> int:
        numbers = self.walk.numbers
        self.walk.questions += 1
        if self.walk.questions > MOST_QUESTIONS:
            raise NotKnown
        if node not in numbers:
            if node.limit >= MOST_NUMBERS:
                raise NotKnown
            numbers[node] = self.pick(node, range(node.limit + 1), is_lopsided)
        return numbers[node]

    def merged(self, action: Callable[[], Result]) -> Result:
        """The action's result. What follows is explored once for each kind of result, not for each way."""
        outer = self.walk
        merge = self.emit(lambda: self._merge(action))
        group = merge.groups[self._take(range(len(merge.groups))) if len(merge.groups) > 1 else 0]
        result = group.result
        if not isinstance(result, Value | None):
            # Anything else may hold a state of its own, which the last walk has used up.
            self.walk = Walk(Search(), merge.path, group.answers, outer)
            try:
                result = action()
            finally:
                self.walk = outer
        outer.effects, outer.locals, outer.length = group.effects, {}, group.length
        if len(merge.groups) > 1 or len(group.yields) == 1:
            outer.path, outer.at, outer.length = group.path, 0, group.length + NESTING
        return cast(Result, rebuilt(result, group.carriers) if len(group.yields) > 1 else result)

    def _merge(self, action: Callable[[], object]) -> Merge:
        groups: dict[Hashable, Group] = {}

        def one_way() -> None:
            result, walk = action(), self.walk
            if walk.line:
                raise NotKnown
            kind, values = taken_apart(result)
            new = Group(tuple(walk.trail), result, walk.effects)
            group = groups.setdefault((kind, walk.effects), new)
            walk.path.append(ending := Yield(group, values))
            group.yields.append(ending)
            group.length = max(group.length, walk.length)

        path = self.explore(one_way)
        if not groups:
            raise NotKnown
        for group in groups.values():
            columns = zip(*(each.values for each in group.yields), strict=True)
            group.carriers = [self._carrier(column) for column in columns]
            if isinstance(path[-1], Branch):
                self._tabulate(path[-1], group)
        return Merge(path, list(groups.values()))

    def _tabulate(self, branch: Branch, group: Group) -> None:
        """Ways that only yield numbers become one that looks them up, which spares the host a guess."""
        numbers = {
            way: [value.limit for value in path[0].values]
            for way, path in branch.ways.items()
            if isinstance(path[0], Yield)
            and path[0].group is group
            and all(isinstance(value, Known) for value in path[0].values)
        }
        if len(numbers) > 1:
            first, *others = numbers
            lookups = [
                Lookup(
                    self.leaf(each.bits),
                    branch.key,
                    [numbers.get(way, numbers[first])[n] for way in branch.table],
                )
                for n, each in enumerate(group.carriers)
            ]
            branch.ways[first] = [*lookups, Yield(group, [each.result for each in lookups])]
            branch.table[:] = [first if way in numbers else way for way in branch.table]
            for way in others:
                del branch.ways[way]

    def _carrier(self, values: Sequence[Value]) -> Value:
        first = values[0]
        if all(isinstance(each, Known) and each.limit == first.limit for each in values):
            return first
        return self.bounded(first.bits, max(each.limit for each in values))

    def bounded(self, bits: int, limit: int) -> Node:
        return Node(self, "leaf", bits, (), limit)
