"""The operations of a block as WebAssembly."""

from abc import abstractmethod

from isakit.engines.native.expressions import ExpressionWriter
from isakit.engines.native.routines import ROUTINES, code_of
from isakit.engines.native.storage import Spot, cell_spot, register_spot
from isakit.engines.translation import operations as op
from isakit.engines.translation.blocks import Block
from isakit.engines.translation.writer import distance_into
from isakit.isa import Value
from isakit.state import runtime
from isakit.state.layout import Layout
from isakit.state.runtime import REFUSED

# Before a branch: lay the code out for its not being taken.
UNLIKELY = r'(@metadata.code.branch_hint "\00")'


class PathWriter(ExpressionWriter):
    def __init__(self, layout: Layout, promoted: dict[Spot, bool]) -> None:
        super().__init__(layout)
        self.promoted = promoted
        # While this is set, writes and guards take effect only if it is true.
        self.only_if = ""
        self._reversed_spans: set[op.Span | None] = set()

    @abstractmethod
    def exit_label(self, exit: op.Exit, status: int) -> str: ...

    @abstractmethod
    def end(self, ending: op.Ending) -> None: ...

    @abstractmethod
    def likelihood(self, path: op.Path) -> int:
        """A rank among the ways of a fork. It is 0 for one that leaves the outermost loop."""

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
                case op.Call():
                    self._call(operation)
                case op.Guard(test, exit):
                    fails = f"(i32.eqz {self.unsigned(self._condition(test))})"
                    fails = f"(i32.and {fails} {self.only_if})" if self.only_if else fails
                    self.lines.append(f"{fails} {UNLIKELY} br_if {self.exit_label(exit, REFUSED)}")
                case op.Fork():
                    self.fork(operation)
                case _:
                    self.end(operation)

    def _call(self, call: op.Call) -> None:
        routine = ROUTINES[call.routine]
        names = [self.local(name, bits) for name, bits in routine.locals.items()]
        for name, argument in zip(names, call.arguments, strict=False):
            self.lines.append(f"(local.set {name} {self.unsigned(argument)})")
        self.lines.append(code_of(routine, self.layout))
        self.lines += [f"local.set {self.name(result)}" for result in reversed(call.results)]

    def _condition(self, test: Value | op.Span) -> Value:
        if isinstance(test, op.Span):
            # The same subtraction serves the test and the address.
            return distance_into(test, test in self._reversed_spans) < test.length
        return test

    def fork(self, fork: op.Fork) -> None:
        # Cranelift lays `else` out first, so the likelier way goes there.
        (rank, rare), (other_rank, common) = sorted(
            ((self.likelihood(way), way) for way in (fork.yes, fork.no)), key=lambda pair: pair[0]
        )
        self.lines.append(self.unsigned(fork.condition if rare is fork.yes else ~fork.condition))
        hint = UNLIKELY if rank == 0 < other_rank else ""
        for is_first in self.each_way():
            self.lines.append(f"{hint} if" if is_first else "else")
            self.path(rare if is_first else common)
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
        is_local = not index and spot in self.promoted
        code = self.raw(value) if value.bits == 8 * spot.length and not is_local else self.unsigned(value)
        if self.only_if:
            code = f"(select {code} {self._read(spot, index)} {self.only_if})"
        if is_local:
            self.lines.append(f"(local.set {spot.local} {code})")
            return
        self.lines.append(spot.store(code, index) if index else spot.store(code))
