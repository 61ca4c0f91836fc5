"""The operations of a block as WebAssembly."""

from abc import abstractmethod
from collections.abc import Hashable, Iterator

from isakit.engines.native.expressions import UNLIKELY, ExpressionWriter
from isakit.engines.native.routines import ROUTINES, code_of
from isakit.engines.native.storage import Promoted, Spot, cell_spot, pages_in_reach, register_spot
from isakit.engines.session import Session
from isakit.engines.translation import operations as op
from isakit.engines.translation.facts import not_both
from isakit.engines.translation.writer import address_of, distance_into
from isakit.isa import Value
from isakit.isa.values import Node
from isakit.state import runtime
from isakit.state.runtime import REFUSED


class PathWriter(ExpressionWriter):
    def __init__(self, session: Session) -> None:
        super().__init__(session.state.layout)
        self.marks_pages, self.tallies = session.keeps_history, session.tallies
        # The block's stores whose pages are yet to be marked on this way.
        self._unmarked: dict[Hashable, list[op.Access]] = {}
        self.promoted: Promoted = {}
        # The pages that were marked before the loop that is being written.
        self.marked: set[int] = set()
        self.usual_cells = session.observations.written
        self.usual_pages = self.layout.areas[session.machine.memory].flags_of(self.usual_cells)
        self._reversed_spans: set[op.Span | None] = set()

    @abstractmethod
    def exit_label(self, exit: op.Exit, status: int) -> str: ...

    @abstractmethod
    def end(self, ending: op.Ending) -> None: ...

    @abstractmethod
    def likelihood(self, path: op.Path) -> int:
        """A rank among the ways of a fork. It is 0 for one that leaves the outermost loop."""

    def block(self, block: op.Block) -> None:
        self.names = {}
        accesses = [each.access for each in block.operations if isinstance(each, op.Accessing)]
        self._reversed_spans = {each.span for each in accesses if self.layout.areas[each.memory].is_reversed}
        self._unmarked = {}
        for each in block.operations if self.marks_pages else ():
            if isinstance(each, op.Store) and not self._is_marked(each.access):
                self._unmarked.setdefault(self._neighbourhood(each.access), []).append(each.access)
        self.path(block.path)

    def each_way(self) -> Iterator[bool]:
        for way in super().each_way():
            before = dict(self._unmarked)
            yield way
            self._unmarked = before

    def _is_marked(self, access: op.Access) -> bool:
        return all(page in self.marked for page in pages_in_reach(self.layout, access))

    def _neighbourhood(self, access: op.Access) -> Hashable:
        """Stores that share this start within half a page, so the lowest one's flag covers them all."""
        return access.memory, access.span, 2 * access.lowest >> self.layout.areas[access.memory].page_shift

    def _mark_page(self, access: op.Access) -> None:
        near = self._unmarked.pop(self._neighbourhood(access), ())
        lowest = min(near, key=lambda each: each.lowest, default=None)
        if lowest and (page := self.page_of(lowest)) is not None:
            mark, usual = self.mark(self.index(page)), self.usual_cells
            if lowest.memory is self.layout.machine.memory and self._are_usual_pages_marked():
                is_usual = self.unsigned(address_of(lowest) - usual.start < len(usual))
                mark = f"(i32.eqz {is_usual}) {UNLIKELY} if {mark} end"
            self.lines.append(mark)

    def _are_usual_pages_marked(self) -> bool:
        return bool(self.usual_pages) and all(page in self.marked for page in self.usual_pages)

    def mark(self, page: str) -> str:
        return cell_spot(self.layout, runtime.DIRTY, 0, 1).store("(i32.const 1)", page)

    def path(self, path: op.Path) -> None:
        for operation in path:
            match operation:
                case op.Read() | op.Load() if operation.result in self.names:
                    pass  # A hoisted test has read it.
                case op.Read():
                    self._read(operation.result, register_spot(self.layout, operation.register))
                case op.Write():
                    self._write(operation.value, register_spot(self.layout, operation.register))
                case op.Load():
                    self._read(operation.result, *self._locate(operation.access))
                case op.Store():
                    self._write(operation.value, *self._locate(operation.access))
                    if self._unmarked:
                        self._mark_page(operation.access)
                case op.Guard():
                    self._branch_unless(operation.test, self.exit_label(operation.exit, REFUSED))
                case op.Tally():
                    number = self.tallies.number_of(operation.amounts)
                    spot = cell_spot(self.layout, runtime.TALLIES, number, 1)
                    times = self.unsigned(operation.condition.resize(64))
                    self.lines.append(spot.store(f"(i64.add {spot.load()} {times})"))
                case op.Fork():
                    self.fork(operation)
                case op.Attempt():
                    self._attempt(operation)
                case op.Refund():
                    self.lines.append(
                        f"(local.set $budget (i32.add (local.get $budget) {self.raw(operation.steps)}))"
                    )
                case op.Elapsed():
                    until = register_spot(self.layout, runtime.UNTIL).load()
                    left = f"(i32.sub (local.get $budget) (i32.const {operation.steps}))"
                    self.assign(operation.result, f"(i64.sub {until} (i64.extend_i32_s {left}))")
                case op.Call():
                    self._call(operation)
                case _:
                    self.end(operation)

    def _call(self, call: op.Call) -> None:
        routine = ROUTINES[call.routine]
        names = [self.local(name, bits) for name, bits in routine.locals.items()]
        for name, argument in zip(names, call.arguments, strict=False):
            self.lines.append(f"(local.set {name} {self.unsigned(argument)})")
        self.lines.append(code_of(routine, self.layout))
        self.lines += [f"local.set {self.name(result)}" for result in reversed(call.results)]

    def _branch_unless(self, test: Value | op.Span, label: str) -> None:
        if isinstance(test, op.Span):
            # The same subtraction serves the test and the address.
            test = distance_into(test, test in self._reversed_spans and test.base.bits <= 32) < test.length
        if tests := not_both(test):
            first, second = map(self.unsigned, tests)
            self.lines.append(f"{first} {UNLIKELY} if (br_if {label} {second}) end")
        else:
            self.lines.append(f"(i32.eqz {self.unsigned(test)}) {UNLIKELY} br_if {label}")

    def _attempt(self, attempt: op.Attempt) -> None:
        for is_fast in self.each_way():
            self.lines.append("block $plain" if is_fast else "end")
            for span in attempt.spans if is_fast else ():
                self._branch_unless(span, "$plain")
            self.path(attempt.fast if is_fast else attempt.plain)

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
        distance = self.index(distance_into(access.span, area.is_reversed, is_inside=True))
        return spot, f"(i32.shl {distance} (i32.const {area.cell_bytes.bit_length() - 1}))"

    def _read(self, result: Node, spot: Spot, index: str | None = None) -> None:
        if index or spot not in self.promoted:
            self.assign(result, spot.load(index))
            return
        self.assign(result, f"(local.get {spot.local})")
        if self.promoted[spot] and result.bits == 8 * spot.length < 32:
            self.untidy.add(result)

    def _write(self, value: Value, spot: Spot, index: str | None = None) -> None:
        """A store cuts off what does not fit its spot, so a local that stands for one need not."""
        code = self.raw(value) if value.bits == 8 * spot.length else self.unsigned(value)
        is_local = not index and spot in self.promoted
        self.lines.append(f"(local.set {spot.local} {code})" if is_local else spot.store(code, index))
