"""A procedure as one WebAssembly function: (label, budget) -> (budget left, status, program counter).

The label picks the block to start at. Within the function it also guides a jump into the middle of a loop.
"""

from bisect import bisect_right
from collections.abc import Mapping
from itertools import pairwise

from isakit.engines.native.expressions import type_of
from isakit.engines.native.graph import Graph, Item, Loop, Switch, Vertex, vertices_of
from isakit.engines.native.paths import UNLIKELY, PathWriter
from isakit.engines.native.storage import promotable, register_spot
from isakit.engines.optimizer.flow import Block
from isakit.engines.translation import operations as op
from isakit.state.buffers import Location
from isakit.state.layout import Layout
from isakit.state.runtime import ELSEWHERE, SHORT

# A status carries, above its low two bits, the number of the computed jump that left the region.
SITE_SHIFT = 2
# Past this many doors a jump table beats a search, unless it is so long that it would slow compiling down.
MOST_DOORS_SEARCHED, LONGEST_TABLE = 5, 256


class FunctionWriter(PathWriter):
    """`addresses` gives the function and label of each entry of the region. `sites` grows as it writes."""

    def __init__(
        self,
        layout: Layout,
        graph: Graph,
        counts: Mapping[Location, int],
        addresses: Mapping[Location, tuple[int, int]],
        sites: dict[Location | None, int],
    ) -> None:
        super().__init__(layout, {})
        self.graph, self.counts = graph, counts
        self.labels: dict[Vertex, int] = graph.labels
        self.addresses, self.sites = addresses, sites
        self.exits: dict[tuple[op.Exit, int, str], str] = {}
        # The label by which code leaves from here; and what each such label writes back.
        self.way_out = "$out"
        self.write_backs: dict[str, str] = {}
        self.promoted_labels = range(0)
        # The sequences being written, outermost first: their items, the items' labels, the last label.
        self.open: list[tuple[list[Item], list[int], int]] = []
        self.pc_type = type_of(layout.machine.pc.bits)

    def text(self, number: int) -> str:
        self._sequence(self.graph.items)
        for exit, status, way_out in self.exits:
            self.way_out = way_out
            self.lines.append("unreachable end")
            self._leave(exit, status)
        self.lines += [f"unreachable end {stores} (br $out)" for stores in self.write_backs.values()]
        return "\n".join(
            [
                f"(func $f{number} (param $label i32) (param $budget i32) (result i32 i32 {self.pc_type})",
                f"(local $status i32) (local $target {self.pc_type})",
                *(f"(local {name} {kind})" for name, kind in self.locals.items()),
                *(f"block {label}" for label in reversed([*self.exits.values(), *self.write_backs, "$out"])),
                *self.lines,
                "end (local.get $budget) (local.get $status) (local.get $target))",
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
                self._loop(item, first, self._last_label(item))
            else:
                self._vertex(item)
        self.open.pop()

    def _loop(self, loop: Loop, first: int, last: int) -> None:
        """The outermost loop that calls no procedure keeps its busiest registers and cells in locals."""
        blocks = [each for each in self.graph.order[first : last + 1] if isinstance(each, Block)]
        promotes = not self.promoted_labels and not any(
            self.graph.is_call(ending) for block in blocks for ending in block.endings
        )
        if promotes:
            self.promoted = promotable(self.layout, [(block, self._weight(block)) for block in blocks])
            self.way_out, self.promoted_labels = f"$out{first}", range(first, last + 1)
            self.lines += [
                f"(local.set {self.local(spot.local, 8 * spot.length)} {spot.load()})"
                for spot in self.promoted
            ]
            self.write_backs[self.way_out] = " ".join(
                spot.store(f"(local.get {spot.local})") for spot, written in self.promoted.items() if written
            )
        self.lines.append(f"loop $again{first}_{last}")
        self._sequence(loop.items)
        self.lines.append("end")
        if promotes:
            self.promoted, self.way_out, self.promoted_labels = {}, "$out", range(0)

    def _weight(self, block: Block) -> int:
        return self.counts.get(block.location, 0) + (1 << 2 * min(self.graph.depth_of[block], 5))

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
        if len(doors) > 2:
            self.lines.append(f"(br_if $to{firsts[0]} (i32.lt_u {label} (i32.const {doors[1]})))")
            del doors[0], starts[0]
        if len(doors) > MOST_DOORS_SEARCHED and starts[-1] - starts[0] <= LONGEST_TABLE:
            table = " ".join(f"$to{door}" for door, end in pairwise(starts) for _ in range(door, end))
            self.lines.append(f"(br_table {table} (i32.sub {label} (i32.const {doors[0]})))")
        else:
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
        before = "" if label in self.promoted_labels else self.write_backs.get(self.way_out, "")
        guide = f"(local.set $label (i32.const {label}))"
        for items, firsts, last in reversed(self.open):
            if firsts[0] <= label <= last:
                index = bisect_right(firsts, label) - 1
                if label > self.labels[self.current]:
                    return f"{before}{'' if items[index] is target else guide}(br $to{firsts[index]})"
                if items[index] is target:
                    return f"{before}{guide}(br $again{firsts[0]}_{last})"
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
        self.block(vertex.path)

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
        elif self.graph.is_call(ending):
            self._call_procedure(ending.exit, targets)
        elif targets:
            self.lines += [spend(ending.exit.steps), self._jump(targets[0])]
        else:
            self._leave(ending.exit, ending.status if isinstance(ending, op.Leave) else ELSEWHERE)

    def _dispatch(self, dispatch: op.Dispatch, targets: list[Vertex]) -> None:
        self.lines.append(f"(local.set $target {self.unsigned(dispatch.target)}) {spend(dispatch.steps)}")
        self.lines += [self._if_target_is(target) for target in targets if isinstance(target, Block)]
        site = self.sites.setdefault(dispatch.site, len(self.sites))
        self.lines.append(f"(local.set $status (i32.const {site << SITE_SHIFT | ELSEWHERE}))")
        shares_switch = targets and isinstance(targets[0], Switch)
        self.lines.append(
            self._jump(targets[0]) if shares_switch else self._leave_to_target(dispatch.context)
        )

    def _call_procedure(self, exit: op.Exit, sites: list[Vertex]) -> None:
        """However the callee ends, the state is complete: go on if it stands where the call comes back."""
        number, label = self.addresses[exit.location]
        self.lines += [
            f"(call $f{number} (i32.const {label}) (i32.sub (local.get $budget) (i32.const {exit.steps})))",
            "local.set $target local.set $status local.set $budget",
        ]
        for site in sites:
            assert isinstance(site, Block)
            pc, *context = site.location
            tests = [f"({self.pc_type}.ne (local.get $target) ({self.pc_type}.const {pc}))"]
            for register, number in zip(self.layout.machine.context, context, strict=True):
                kind = type_of(register.bits)
                tests.append(
                    f"({kind}.ne {register_spot(self.layout, register).load()} ({kind}.const {number}))"
                )
            self.lines += [
                "block",
                *(f"{test} {UNLIKELY} br_if 0" for test in tests),
                self._jump(site),
                "end",
            ]
        self.lines.append("(br $out)")

    # Leaving

    def exit_label(self, exit: op.Exit, status: int) -> str:
        return self.exits.setdefault((exit, status, self.way_out), f"$exit{len(self.exits)}")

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
        return " ".join([*stores, f"(br {self.way_out})"])


def spend(steps: int) -> str:
    return f"(local.set $budget (i32.sub (local.get $budget) (i32.const {steps})))" if steps else ""
