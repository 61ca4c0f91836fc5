"""A procedure as one WebAssembly function: (label, budget) -> (budget left, status, location).

The label picks the block to start at. However the function ends, it leaves the rest of the state in memory.
"""

from collections.abc import Mapping

from isakit.engines.native.expressions import UNLIKELY, type_of
from isakit.engines.native.graph import Graph, Switch, Vertex
from isakit.engines.native.nesting import NestingWriter
from isakit.engines.native.profile import SITE_SHIFT
from isakit.engines.native.storage import PROCEDURE_LOCALS, loads_of, stores_of
from isakit.engines.session import Session
from isakit.engines.translation import operations as op
from isakit.engines.translation.operations import Block
from isakit.isa import Machine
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
        self.pc_type, self.location = type_of(session.machine.pc.bits), location_locals(session.machine)

    def text(self, number: int, is_alone: bool) -> str:
        """One that `is_alone` in its region spends its time in loops, which choose their own locals."""
        if not is_alone:
            self._promote(self._weighted(self.graph.order), PROCEDURE_LOCALS)
        self.loads, self.stores = loads_of(self.promoted), stores_of(self.promoted)
        self._sequence(self.graph.items)
        for exit, status, way_out in self.exits:
            self.way_out = way_out
            self.lines.append("unreachable end")
            self._leave(exit, status)
        self.lines += [f"unreachable end {stores} (br $out)" for stores in self.write_backs.values()]
        return "\n".join(
            [
                f"(func $f{number} (param $label i32) (param $budget i32)",
                f"(result i32 i32 {' '.join(self.location.values())}) (local $status i32)",
                *(f"(local {name} {kind})" for name, kind in (self.location | self.locals).items()),
                self.loads,
                *(f"block {label}" for label in reversed([*self.exits.values(), *self.write_backs, "$out"])),
                *self.lines,
                f"end {self.stores} (local.get $budget) (local.get $status)",
                *(f"(local.get {name})" for name in self.location),
                ")",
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
        targets = self.graph.targets[ending]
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
            self.stores,
            f"(call $f{number} (i32.const {label}) (i32.sub (local.get $budget) (i32.const {exit.steps})))",
            *(f"local.set {name}" for name in [*reversed(self.location), "$status", "$budget"]),
            self.loads,
        ]
        for site in sites:
            assert isinstance(site, Block)
            tests = [
                f"({kind}.ne (local.get {name}) ({kind}.const {number}))"
                for (name, kind), number in zip(self.location.items(), site.location, strict=True)
            ]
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
        _, *others = self.location.items()
        sets = [
            f"(local.set {name} ({kind}.const {number}))"
            for (name, kind), number in zip(others, context, strict=True)
        ]
        return " ".join([*sets, f"(br {self.way_out})"])


def location_locals(machine: Machine) -> dict[str, str]:
    """The names and types of those that hold the location at which a function ends."""
    context = {f"$context{number}": type_of(each.bits) for number, each in enumerate(machine.context)}
    return {"$target": type_of(machine.pc.bits), **context}


def spend(steps: int) -> str:
    return f"(local.set $budget (i32.sub (local.get $budget) (i32.const {steps})))" if steps else ""
