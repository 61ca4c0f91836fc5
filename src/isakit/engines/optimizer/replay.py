"""Copying blocks onto the end of one trace, where each builds on what those before it have worked out.

Constants fold, stores feed loads, guards merge, and writes that a later block overwrites are never made.
"""

from isakit.engines.optimizer.ranges import outside, range_of
from isakit.engines.optimizer.speculation import Purpose, Speculation
from isakit.engines.translation import operations as op
from isakit.engines.translation.facts import not_both, span_of, split
from isakit.engines.translation.operations import Span
from isakit.engines.translation.trace import Cells, Trace
from isakit.engines.translation.writer import missing_nodes
from isakit.isa import Register, Value, select
from isakit.isa.values import TRUE, Graph, Known, Node, combine
from isakit.state.buffers import Location
from isakit.state.layout import Layout
from isakit.state.runtime import REFUSED


class Copies(dict[Value, Value]):
    """What the values of one block have become in one copy of it."""

    def of(self, value: Value) -> Value:
        for node in missing_nodes(value, self):
            self[node] = rebuilt(node, [self.get(each, each) for each in node.operands])
        return self.get(value, value)

    def holds(self, test: Value | Span) -> Value:
        return self.of(test.base) - test.start < test.length if isinstance(test, Span) else self.of(test)


def rebuilt(node: Node, operands: list[Value]) -> Value:
    match node.op:
        case "select":
            return select(*operands)
        case "resize":
            return operands[0].resize(node.bits)
        case "extend":
            return operands[0].signed.resize(node.bits)
        case "bit_length":
            return operands[0].bit_length()
    return combine(node.op, *operands)


class Replay:
    """Makes one new block. A trace's `steps` are those before the block that is being copied onto it."""

    def __init__(self, layout: Layout, location: Location, hoists: bool) -> None:
        self.layout, self.hoists = layout, hoists
        self.root = Trace(Graph(), location, bounds={})  # The blocks bring their guards along.
        self.speculation = Speculation()
        self._registers: dict[Register, Node] = {}
        self._stored: list[Cells] = []
        self._accessed: dict[object, Cells] = {}
        self._has_called = False

    def copy(self, trace: Trace, path: op.Path, copies: Copies) -> op.Fork | op.Ending:
        """Copy a path up to its last operation, and give that as it stands in the original."""
        for operation in path:
            match operation:
                case op.Read():
                    copies[operation.result] = self.read(trace, operation.register)
                case op.Write():
                    trace.write(operation.register, copies.of(operation.value))
                case op.Load():
                    copies[operation.result] = self._load(trace, self._cells(trace, operation.access, copies))
                case op.Store():
                    self._stored.append(cells := self._cells(trace, operation.access, copies))
                    trace.store(cells, copies.of(operation.value))
                case op.Guard():
                    condition = copies.holds(operation.test)
                    if isinstance(condition, Known) and not condition.limit:
                        return op.Leave(operation.exit, REFUSED)
                    self._guard(trace, condition, operation.exit)
                case op.Tally() if operation.condition is TRUE:
                    trace.tally(operation.amounts)
                case op.Tally():
                    trace.path.append(op.Tally(operation.amounts, copies.of(operation.condition)))
                case op.Elapsed():
                    copies[operation.result] = result = trace.graph.leaf(64)
                    trace.path.append(op.Elapsed(result, trace.steps + operation.steps))
                case op.Refund():
                    trace.path.append(op.Refund(copies.of(operation.steps)))
                case op.Call():
                    self._call(trace, operation, copies)
                case op.Attempt():
                    is_sure = all(self._ensure(trace, copies.holds(span)) for span in operation.spans)
                    return self.copy(trace, operation.fast if is_sure else operation.plain, copies)
                case _:
                    return operation
        raise AssertionError("a path has no end")

    def finish(self, trace: Trace, ending: op.Ending, copies: Copies) -> None:
        trace.commit()
        steps = trace.steps + op.steps_of(ending)
        match ending:
            case op.Dispatch(context=context, site=site, link=link, may_return=may_return):
                ending = op.Dispatch(copies.of(ending.target), context, steps, site, link, may_return)
            case op.Goto():
                ending = op.Goto(op.Exit(ending.exit.location, steps), ending.link)
            case op.Leave():
                ending = op.Leave(op.Exit(ending.exit.location, steps), ending.status)
        trace.path.append(ending)

    def read(self, trace: Trace, register: Register) -> Value:
        """All paths share a register's first value, and so the tests on it."""
        if register not in self._registers:
            self._registers[register] = leaf = trace.graph.leaf(register.bits)
            self.speculation.initial[leaf] = op.Read(leaf, register)
        return trace.read(register, self._registers[register])

    def _load(self, trace: Trace, cells: Cells) -> Value:
        is_initial = cells.base is None and cells.key not in trace.contents and not self._has_called
        value = trace.load(cells)
        if is_initial and not any(map(cells.may_overlap, self._stored)):
            assert isinstance(value, Node)
            self.speculation.initial[value] = op.Load(value, cells.access)
        return value

    def _cells(self, trace: Trace, access: op.Access, copies: Copies) -> Cells:
        size = self.layout.areas[access.memory].cells
        address = copies.of(access.span.base) + access.offset if access.span else Known(access.offset, 64)
        base, offset = split(address)
        if base is not None and self.hoists:
            # An address that cannot wrap is a fixed distance from its neighbours.
            modulus = 1 << base.bits
            self._hoist(trace, Span(base, -offset % modulus, min(size - access.cells + 1, modulus)))
        cells = trace.cells(access.memory, size, address, access.cells)
        if self.hoists:
            self._keep_apart(cells)
        return cells

    def _keep_apart(self, cells: Cells) -> None:
        """A pointer seldom points at the variables around it, which then need not be loaded again."""
        for other in self._accessed.values():
            fixed, pointed = (cells, other) if cells.base is None else (other, cells)
            if fixed.base is None and pointed.base is not None and fixed.may_overlap(pointed):
                reach = pointed.access.cells - 1
                meets = Span(pointed.base, fixed.offset - pointed.offset - reach, fixed.access.cells + reach)
                self.speculation.hoist(Purpose.ADDRESS, outside(meets))
        self._accessed[cells.key] = cells

    def _guard(self, trace: Trace, condition: Value, exit: op.Exit) -> None:
        if not self._ensure(trace, condition) and (test := trace.facts.assume(condition)) is not None:
            trace.commit()
            trace.path.append(op.Guard(test, op.Exit(exit.location, trace.steps + exit.steps)))

    def _ensure(self, trace: Trace, condition: Value) -> bool:
        """Whether the condition holds without a test here."""
        if trace.facts.imply(condition):
            return True
        if not self.hoists:
            return False
        if wanted := span_of(condition):
            return self._hoist(trace, wanted)
        tests = not_both(condition)
        return bool(self.speculation.hoist(Purpose.GUARD, range_of(~tests[0] if tests else condition)))

    def _hoist(self, trace: Trace, wanted: Span) -> bool:
        if trace.facts.span_within(wanted):
            return True
        if span := self.speculation.hoist(Purpose.ADDRESS, wanted):
            trace.facts.spans.setdefault(span.base, []).insert(0, span)
        return bool(span)

    def _call(self, trace: Trace, call: op.Call, copies: Copies) -> None:
        # A routine may read and write the memory itself.
        trace.commit()
        trace.contents, self._has_called = {}, True
        results = tuple(trace.graph.leaf(each.bits) for each in call.results)
        trace.path.append(op.Call(call.routine, results, tuple(map(copies.of, call.arguments))))
        copies.update(zip(call.results, results, strict=True))
