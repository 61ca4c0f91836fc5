"""The baseline's trees as WebAssembly."""

from collections import Counter
from collections.abc import Sequence
from itertools import accumulate, count
from operator import or_

from isakit.engines.native.baseline import tree
from isakit.engines.native.baseline.effects import EffectWriter
from isakit.engines.native.expressions import UNLIKELY
from isakit.isa import Register
from isakit.isa.values import Node
from isakit.state.layout import Layout


class TreeWriter(EffectWriter):
    """`bailing` says which labels may lead to bailing out. A write before that must be logged."""

    # The code for going to a label that ends the step, which the caller sets.
    endings: dict[str, str]

    def __init__(self, layout: Layout, in_locals: Sequence[Register], bailing: dict[str, bool]) -> None:
        super().__init__(layout, in_locals)
        self.bailing = bailing
        self._labels = count()
        self._groups: dict[tree.Group, str] = {}
        self._bails: dict[int, bool] = {}
        # Of what follows the merges that the writer is in.
        self._may_bail_behind = False

    def may_bail(self, path: tree.Path) -> bool:
        if id(path) not in self._bails:
            self._bails[id(path)] = False
            for operation in path:
                self._bails[id(path)] |= self._may_bail(operation)
        return self._bails[id(path)]

    def _may_bail(self, operation: tree.Operation) -> bool:
        match operation:
            case tree.Branch():
                return any([*map(self.may_bail, operation.ways.values())])
            case tree.Merge():
                return self.may_bail(operation.path)
            case tree.Yield():
                return self.may_bail(operation.group.path)
            case tree.Goto():
                return self.bailing.get(operation.label, False)
        return isinstance(operation, tree.Guard)

    def path(self, path: tree.Path) -> None:
        behind = self._may_bail_behind
        from_here_on = [*accumulate(map(self._may_bail, reversed(path)), or_, initial=behind)][::-1]
        for operation, may_bail_later in zip(path, from_here_on[1:], strict=True):
            match operation:
                case tree.Guard(condition, label):
                    self.lines.append(f"(i32.eqz {self.unsigned(condition)}) {UNLIKELY} br_if ${label}")
                case tree.Branch():
                    self._branch(operation)
                case tree.Merge():
                    self._may_bail_behind = may_bail_later
                    self._merge(operation)
                    self._may_bail_behind = behind
                case tree.Yield():
                    self._yield(operation)
                case tree.Goto(label):
                    self.lines.append(self.endings.get(label) or f"br ${label}")
                case _:
                    self.effect(operation, is_undoable=may_bail_later)

    # Decisions. Every way ends in a branch, so none falls into the next.

    def way(self, path: tree.Path) -> None:
        before = dict(self.names)
        self.path(path)
        self.names = before

    def _branch(self, branch: tree.Branch) -> None:
        """A search, and no jump table: in a large program the host predicts that far better."""
        bailing = [way for way, path in branch.ways.items() if bails_out(path)]
        as_one = dict.fromkeys(bailing, bailing[0]) if bailing else {}
        table, key = [as_one.get(way, way) for way in branch.table], self.index(branch.key)
        ways = [*dict.fromkeys(table)]
        if len(runs_of(table)) > 2 * len(ways):
            found = self._lookup(branch.key, [*map(ways.index, table)], 32)
            self.lines.append(f"(local.set {self.local('$key', 32)} {found})")
            table, key = ways, "(local.get $key)"
        runs = runs_of(table)
        # A way that several runs lead to is written once, behind the search.
        shared = [way for way, times in Counter(way for _, way in runs).items() if times > 1]
        labels = {way: f"way{next(self._labels)}" for way in shared}
        paths: dict[int, tree.Path] = branch.ways | {way: [tree.Goto(label)] for way, label in labels.items()}
        self.lines += [f"block ${label}" for label in reversed(labels.values())]
        self._search(key, [(first, paths[way]) for first, way in runs], branch.is_lopsided)
        for way in shared:
            self.lines.append("end")
            self.way(branch.ways[way])

    def _search(self, key: str, runs: list[tuple[int, tree.Path]], is_lopsided: bool) -> None:
        if len(runs) == 1:
            self.way(runs[0][1])
            return
        # A branch costs the host more if it is taken, so only a third of the ways lie behind it.
        cut = max(len(runs) // 3, 1)
        low, high = runs[:cut], runs[cut:]
        test = f"(i32.eqz {key})" if high[0][0] == 1 else f"(i32.lt_u {key} (i32.const {high[0][0]}))"
        if are_slow(high):
            low, high, test = high, low, f"(i32.eqz {test})"
        self.lines.append(f"{test} {UNLIKELY if is_lopsided or are_slow(low) else ''} if")
        self._search(key, low, False)
        self.lines.append("end")
        self._search(key, high, False)

    def _merge(self, merge: tree.Merge) -> None:
        shared = [group for group in merge.groups if len(group.yields) > 1]
        for group in reversed(shared):
            self._groups[group] = f"$group{next(self._labels)}"
            self.lines.append(f"block {self._groups[group]}")
            for carrier in group.carriers:
                if isinstance(carrier, Node):
                    self.name(carrier)
        self.way(merge.path)
        for group in shared:
            self.lines.append("end")
            self.way(group.path)

    def _yield(self, ending: tree.Yield) -> None:
        group = ending.group
        if group not in self._groups:
            self.path(group.path)
            return
        for carrier, value in zip(group.carriers, ending.values, strict=True):
            if isinstance(carrier, Node):
                self.lines.append(f"(local.set {self.names[carrier]} {self.unsigned(value)})")
        self.lines.append(f"br {self._groups[group]}")


def runs_of(table: Sequence[int]) -> list[tuple[int, int]]:
    """The first key of each run of equal entries, and that entry."""
    return [(key, way) for key, way in enumerate(table) if not key or way != table[key - 1]]


def bails_out(path: tree.Path) -> bool:
    return isinstance(path[0], tree.Goto) and path[0].label == tree.BAIL


def are_slow(runs: list[tuple[int, tree.Path]]) -> bool:
    """A taken branch adds little to such ways, so the host's straight path is left to the others."""
    return all(bails_out(path) or any(isinstance(each, tree.Call) for each in path) for _, path in runs)
