"""The operations of a block as WebAssembly."""

from abc import abstractmethod

from isakit.engines import runtime
from isakit.engines.layout import Layout
from isakit.engines.native.expressions import ExpressionWriter
from isakit.engines.native.storage import Spot, cell_spot, register_spot
from isakit.engines.translation import operations as op
from isakit.engines.translation.blocks import Block
from isakit.engines.translation.writer import distance_into
from isakit.isa import Value


class PathWriter(ExpressionWriter):
    def __init__(self, layout: Layout) -> None:
        super().__init__(layout)
        self.promoted: dict[Spot, bool] = {}
        self.routines: set[str] = set()
        self._reversed_spans: set[op.Span | None] = set()

    @abstractmethod
    def exit_label(self, exit: op.Exit, status: int) -> str: ...

    @abstractmethod
    def end(self, ending: op.Ending) -> None: ...

    def block(self, block: Block) -> None:
        self.names = {}
        accesses = [each.access for each in block.operations if isinstance(each, op.Load | op.Store)]
        self._reversed_spans = {each.span for each in accesses if self.layout.areas[each.memory].is_reversed}
        self.path(block.path)

    def path(self, path: op.Path) -> None:
        for operation in path:
            match operation:
                case op.Read(result, register):
                    self.assign(result, self._read(register_spot(self.layout, register), None))
                case op.Write(register, value):
                    self._write(register_spot(self.layout, register), None, value)
                case op.Load(result, access):
                    self.assign(result, self._read(*self._locate(access)))
                case op.Store(access, value):
                    self._write(*self._locate(access), value)
                case op.Elapsed(result, steps):
                    until = register_spot(self.layout, runtime.UNTIL).load()
                    left = f"(i32.sub (local.get $budget) (i32.const {steps}))"
                    self.assign(result, f"(i64.sub {until} (i64.extend_i32_s {left}))")
                case op.Call(routine, results, arguments):
                    self.routines.add(routine)
                    self.lines.append(f"(call ${routine} {' '.join(map(self.unsigned, arguments))})")
                    self.lines += [f"local.set {self.name(result)}" for result in reversed(results)]
                case op.Guard(test, exit):
                    fails = f"(i32.eqz {self.unsigned(self._condition(test))})"
                    self.lines.append(f"(br_if {self.exit_label(exit, op.REFUSED)} {fails})")
                case op.Fork():
                    self._fork(operation)
                case _:
                    self.end(operation)

    def _condition(self, test: Value | op.Span) -> Value:
        if isinstance(test, op.Span):
            # The same subtraction serves the test and the address.
            return distance_into(test, test in self._reversed_spans) < test.length
        return test

    def _fork(self, fork: op.Fork) -> None:
        self.lines.append(self.unsigned(fork.condition))
        for way in self.each_way():
            self.lines.append("if" if way else "else")
            self.path(fork.yes if way else fork.no)
        self.lines.append("end")

    def _locate(self, access: op.Access) -> tuple[Spot, str | None]:
        spot = cell_spot(self.layout, access.memory, self.first_index(access), access.cells)
        if access.span is None:
            return spot, None
        area = self.layout.areas[access.memory]
        distance = self.index(distance_into(access.span, area.is_reversed))
        return spot, f"(i32.shl {distance} (i32.const {area.cell_bytes.bit_length() - 1}))"

    def _read(self, spot: Spot, index: str | None) -> str:
        if index:
            return spot.load(index)
        return f"(local.get {spot.local})" if spot in self.promoted else spot.load()

    def _write(self, spot: Spot, index: str | None, value: Value) -> None:
        if not index and spot in self.promoted:
            self.lines.append(f"(local.set {spot.local} {self.unsigned(value)})")
            return
        code = self.raw(value) if value.bits == 8 * spot.length else self.unsigned(value)
        self.lines.append(spot.store(code, index) if index else spot.store(code))
