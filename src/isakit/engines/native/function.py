"""A procedure as one WebAssembly function: (label, budget) -> (budget left, status, program counter).

The label picks the block to start at. However the function ends, it leaves the rest of the state in memory.
"""

from collections.abc import Mapping

from isakit.engines.native.expressions import type_of
from isakit.engines.native.graph import Graph, Switch, Vertex
from isakit.engines.native.nesting import NestingWriter
from isakit.engines.native.paths import UNLIKELY
from isakit.engines.native.profile import SITE_SHIFT
from isakit.engines.native.storage import register_spot
from isakit.engines.session import Session
from isakit.engines.translation import operations as op
from isakit.engines.translation.operations import Block
from isakit.state.buffers import Location
from isakit.state.runtime import ELSEWHERE, SHORT


class FunctionWriter(NestingWriter):
    """`addresses` gives the function and label of each entry of the region. `sites` grows as it writes."""

    def __init__(
        self,
        session: Session,
        graph: Graph,
        counts: Mapping[Location, int],
        addresses: Mapping[Location, tuple[int, int]],
        sites: dict[Location | None, int],
    ) -> None:
        super().__init__(session, graph, counts)
        self.addresses, self.sites = addresses, sites
        self.exits: dict[tuple[op.Exit, int, str], str] = {}
        self.pc_type = type_of(session.machine.pc.bits)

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

    # Blocks and their endings

    def _vertex(self, vertex: Vertex) -> None:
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
        expected = [target for target in targets if isinstance(target, Block)]
        self.lines += map(self._if_target_is, sorted(expected, key=self._weight, reverse=True))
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
