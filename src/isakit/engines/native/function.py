"""A region as one WebAssembly function: (label, budget) -> (budget left, status).

The label picks the block to start at. Within the function it also guides a jump into the middle of a loop.
"""

from bisect import bisect_right
from itertools import pairwise

from isakit.engines.native.diamonds import find_diamond
from isakit.engines.native.expressions import type_of
from isakit.engines.native.graph import Graph, Item, Loop, Switch, Vertex, vertices_of
from isakit.engines.native.paths import UNLIKELY, PathWriter
from isakit.engines.native.storage import Spot, register_spot
from isakit.engines.translation import operations as op
from isakit.engines.translation.blocks import Block
from isakit.state.buffers import Location
from isakit.state.layout import Layout
from isakit.state.runtime import ELSEWHERE, SHORT

# A status carries, above its low two bits, the number of the computed jump that left the region.
SITE_SHIFT = 2
# Past this many doors a jump table beats a search, unless it is so long that it would slow compiling down.
MOST_DOORS_SEARCHED, LONGEST_TABLE = 5, 256


class FunctionWriter(PathWriter):
    def __init__(self, layout: Layout, graph: Graph, promoted: dict[Spot, bool]) -> None:
        super().__init__(layout, promoted)
        self.graph = graph
        self.labels = {vertex: label for label, vertex in enumerate(graph.order)}
        # A block that every jump to it has merged into a diamond need not be written.
        self.reached = set(graph.doors)
        self.sites: list[Location | None] = [None]
        self.exits: dict[tuple[op.Exit, int], str] = {}
        # The sequences being written, outermost first: their items, the items' labels, the last label.
        self.open: list[tuple[list[Item], list[int], int]] = []
        # In a diamond, the steps of earlier blocks that the budget has not been charged for yet.
        self.steps_before = 0
        self.pc_type = type_of(layout.machine.pc.bits)

    def text(self) -> str:
        self._sequence(self.graph.items)
        body, self.lines = self.lines, []
        for exit, status in self.exits:
            self.lines.append("unreachable end")
            self._leave(exit, status)
        for spot in self.promoted:
            self.local(spot.local, 8 * spot.length)
        return "\n".join(
            [
                "(func $region (param $label i32) (param $budget i32) (result i32 i32)",
                f"(local $status i32) (local $target {self.pc_type})",
                *(f"(local {name} {kind})" for name, kind in self.locals.items()),
                *(f"(local.set {spot.local} {spot.load()})" for spot in self.promoted),
                "block $out",
                *(f"block {label}" for label in reversed(self.exits.values())),
                *body,
                *self.lines,
                "end",
                register_spot(self.layout, self.layout.machine.pc).store("(local.get $target)"),
                *(
                    spot.store(f"(local.get {spot.local})")
                    for spot, written in self.promoted.items()
                    if written
                ),
                "(local.get $budget) (local.get $status))",
            ]
        )

    # Nesting

    def _sequence(self, items: list[Item]) -> None:
        firsts = [self.labels[next(vertices_of(item))] for item in items]
        self.open.append((items, firsts, self._last_label(items[-1])))
        self.lines += [f"block $to{first}" for first in reversed(firsts)]
        self._pick_by_label(items, firsts)
        for item, first in zip(items, firsts, strict=True):
            self.lines.append("end")
            if isinstance(item, Loop):
                self.lines.append(f"loop $again{first}_{self._last_label(item)}")
                self._sequence(item.items)
                self.lines.append("end")
            elif item in self.reached:
                self._vertex(item)
        self.open.pop()

    def _last_label(self, item: Item) -> int:
        return self._last_label(item.items[-1]) if isinstance(item, Loop) else self.labels[item]

    def _pick_by_label(self, items: list[Item], firsts: list[int]) -> None:
        """Go on at the item that holds the label's block."""
        label = "(local.get $label)"
        doors = [
            first
            for item, first in zip(items, firsts, strict=True)
            if first == firsts[0] or not self.graph.doors.isdisjoint(vertices_of(item))
        ]
        starts = [*doors, self._last_label(items[-1]) + 1]
        if len(doors) > MOST_DOORS_SEARCHED and starts[-1] - starts[0] <= LONGEST_TABLE:
            table = " ".join(f"$to{door}" for door, end in pairwise(starts) for _ in range(door, end))
            self.lines.append(f"(br_table {table} (i32.sub {label} (i32.const {firsts[0]})))")
            return
        if len(doors) > 2:
            self.lines.append(f"(br_if $to{firsts[0]} (i32.eq {label} (i32.const {firsts[0]})))")
        self._search(label, "i32", [(first, f"(br $to{first})") for first in doors])

    def _search(self, key: str, kind: str, cases: list[tuple[int, str]]) -> None:
        """Run the code of the last case whose number is not above the key."""
        if len(cases) == 1:
            self.lines.append(cases[0][1])
            return
        middle = len(cases) // 2
        self.lines.append(f"({kind}.lt_u {key} ({kind}.const {cases[middle][0]})) if")
        self._search(key, kind, cases[:middle])
        self.lines.append("end")
        self._search(key, kind, cases[middle:])

    def _jump(self, target: Vertex) -> str:
        label = self.labels[target]
        self.reached.add(target)
        guide = f"(local.set $label (i32.const {label}))"
        for items, firsts, last in reversed(self.open):
            if firsts[0] <= label <= last:
                index = bisect_right(firsts, label) - 1
                if label > self.labels[self.current]:
                    return f"{guide} (br $to{firsts[index]})"
                if items[index] is target:
                    return f"{guide} (br $again{firsts[0]}_{last})"
        raise AssertionError("a jump leads backwards to something that is no header")

    # Blocks and their endings

    def _vertex(self, vertex: Vertex) -> None:
        self.current = vertex
        is_short = f"(i32.lt_s (local.get $budget) (i32.const {self.graph.needs[vertex]}))"
        if isinstance(vertex, Switch):
            self.lines.append(f"{is_short} {UNLIKELY} if (local.set $status (i32.const {SHORT}))")
            self.lines += [self._leave_to_target(vertex.context), "end"]
            self._switch(vertex)
            return
        if vertex in self.graph.checked:
            self.lines.append(
                f"{is_short} {UNLIKELY} br_if {self.exit_label(op.Exit(vertex.location, 0), SHORT)}"
            )
        self.block(vertex)

    def _switch(self, switch: Switch) -> None:
        self.lines.append("block $unexpected")
        cases = [
            (pc, f"{self._if_target_is(block)} (br $unexpected)")
            for pc, block in sorted(switch.targets.items())
        ]
        self._search("(local.get $target)", self.pc_type, cases)
        self.lines += ["end", self._leave_to_target(switch.context)]

    def _if_target_is(self, block: Block) -> str:
        kind = self.pc_type
        return (
            f"({kind}.eq (local.get $target) ({kind}.const {block.location[0]})) if {self._jump(block)} end"
        )

    def fork(self, fork: op.Fork) -> None:
        assert isinstance(self.current, Block)
        diamond = find_diamond(fork, self.current, self.graph) if self.graph.is_connected else None
        if diamond is None:
            super().fork(fork)
            return
        condition, unspent = self.unsigned(fork.condition), []
        for is_yes in self.each_way():
            self.only_if, steps = condition if is_yes else f"(i32.eqz {condition})", 0
            for *body, ending in (diamond.yes if is_yes else diamond.no).paths:
                assert isinstance(ending, op.Goto)
                self.steps_before = steps
                self.path(body)
                steps += ending.exit.steps
            unspent.append(f"(i32.const {steps})")
        self.steps_before = 0
        spent = f"(select {' '.join(unspent)} {condition})"
        self.lines.append(f"(local.set $budget (i32.sub (local.get $budget) {spent}))")
        self.only_if = ""
        self.lines.append(self._jump(diamond.join))

    def likelihood(self, path: op.Path) -> int:
        """The number of the loops around this block that the path can stay in."""
        endings = [each for each in op.walk(path) if isinstance(each, op.Ending)]
        labels = [self.labels[target] for ending in endings for target in self.graph.targets(ending)]
        loops = self.open[1:] or self.open
        stays = (sum(firsts[0] <= label <= last for _, firsts, last in loops) for label in labels)
        return max(stays, default=0)

    def end(self, ending: op.Ending) -> None:
        targets = self.graph.targets(ending)
        if isinstance(ending, op.Dispatch):
            self._dispatch(ending, targets)
        elif targets:
            self.lines += [spend(ending.exit.steps), self._jump(targets[0])]
        else:
            self._leave(ending.exit, ending.status if isinstance(ending, op.Leave) else ELSEWHERE)

    def _dispatch(self, dispatch: op.Dispatch, targets: list[Vertex]) -> None:
        self.lines.append(f"(local.set $target {self.unsigned(dispatch.target)}) {spend(dispatch.steps)}")
        self.lines += [self._if_target_is(target) for target in targets if isinstance(target, Block)]
        self.lines.append(f"(local.set $status (i32.const {len(self.sites) << SITE_SHIFT | ELSEWHERE}))")
        self.sites.append(dispatch.site)
        shares_switch = targets and isinstance(targets[0], Switch)
        self.lines.append(
            self._jump(targets[0]) if shares_switch else self._leave_to_target(dispatch.context)
        )

    # Leaving

    def exit_label(self, exit: op.Exit, status: int) -> str:
        exit = op.Exit(exit.location, self.steps_before + exit.steps)
        return self.exits.setdefault((exit, status), f"$exit{len(self.exits)}")

    def _leave(self, exit: op.Exit, status: int) -> None:
        pc, *context = exit.location
        self.lines += [
            f"{spend(exit.steps)} (local.set $status (i32.const {status}))",
            f"(local.set $target ({self.pc_type}.const {pc})) {self._leave_to_target(tuple(context))}",
        ]

    def _leave_to_target(self, context: tuple[int, ...]) -> str:
        stores = [
            register_spot(self.layout, register).store(f"({type_of(register.bits)}.const {number})")
            for register, number in zip(self.layout.machine.context, context, strict=True)
        ]
        return " ".join([*stores, "(br $out)"])


def spend(steps: int) -> str:
    return f"(local.set $budget (i32.sub (local.get $budget) (i32.const {steps})))"
