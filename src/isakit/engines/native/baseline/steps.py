"""One step of any program, as sections of code: the probes, the machine's cycle, its instructions."""

from collections.abc import Callable, Iterator
from functools import partial

from isakit.engines.native import tables
from isakit.engines.native.baseline import tree
from isakit.engines.native.baseline.cpu import HAS_JUMPED, POSITION, USUALS
from isakit.engines.native.baseline.nested import NESTED, Nester
from isakit.engines.native.baseline.origin import with_origin
from isakit.isa import Memory, Register, Value
from isakit.isa.values import Known, constant
from isakit.state import runtime

TICKS = Register("ticks at first", 64)


class NotLast(BaseException):
    """The cycle goes on after its instruction, so it cannot jump to code that all its ways share."""


class Stepper(Nester):
    # Of the current way through the cycle: how long it was when it went to the shared code.
    executed_at: int | None
    # Where the cycle executes if its tests are all false. That is the usual way, so it is spared a call.
    first_execute: tuple[int, ...] | None = None

    def sections(self) -> Iterator[tuple[str, tree.Path]]:
        """Each with its label. The first is where a step begins."""
        explore, self.opcode_limits = self.graph.explore, dict[str, int]()
        self.locals.append(TICKS)
        self.after_step = tree.NEXT if self.is_watched or runtime.STEP_COUNTS in self.sizes else tree.END
        try:
            self.is_execute_last = True
            cycle = explore(self._cycle)
        except NotLast:
            self.is_execute_last, self.opcode_limits = False, {}
            cycle = explore(self._cycle)
        yield "", with_origin(cycle, explore(self.note_origin), self.location)
        for label in (tree.EXECUTE, tree.EXECUTE_GIVEN):
            if label in self.opcode_limits:
                yield label, explore(partial(self._shared_instruction, label))
        yield tree.JUMPED, explore(self._note_jump)
        if self.after_step == tree.NEXT:
            yield tree.NEXT, explore(self._probe_after_step)

    def _cycle(self) -> None:
        self[USUALS] = self[NESTED] = 0
        self._before_step()
        self.executed_at = None
        try:
            self.machine.cycle(self)
        finally:
            if self.executed_at not in (None, self.graph.walk.length):
                raise NotLast
        if self.executed_at is None:
            self._store_line()
            self._finish()

    def _execute(self, opcode: Value | int | None) -> None:
        given = constant(opcode, 64) if isinstance(opcode, int) else opcode
        if self.is_in_body:
            self.nest(given)
        else:
            self._execute_in_cycle(given)

    def _execute_in_cycle(self, opcode: Value | None) -> None:
        if self.executed_at is not None:
            raise NotLast
        walk = self.graph.walk
        place = walk.length, *walk.trail
        self.first_execute = self.first_execute or place
        if self.is_execute_last and not (walk.effects or self.line):
            self._go_to_execute(opcode)
        elif place == self.first_execute:
            self.graph.merged(lambda: self.do_instruction(opcode, then=lambda: None))
        else:
            self.nest(opcode)

    def _go_to_execute(self, opcode: Value | None) -> None:
        label = tree.EXECUTE if opcode is None else tree.EXECUTE_GIVEN
        limit = 0 if opcode is None else self.give(opcode).limit
        self.opcode_limits[label] = max(self.opcode_limits.get(label, 0), limit)
        self.go_to(label)
        self.executed_at = self.graph.walk.length
        self.graph.walk.locals.clear()

    def _shared_instruction(self, label: str) -> None:
        opcode = self.given(self.opcode_limits[label]) if label == tree.EXECUTE_GIVEN else None
        self.do_instruction(opcode, then=self._store_line)
        self._finish()

    def _store_line(self) -> None:
        if line := self.line:
            self.graph.emit(lambda: line)
            self.line = None

    def _finish(self) -> None:
        after_jump = tree.END_OR_JUMPED if self.after_step == tree.END else tree.JUMPED
        self.go_to(after_jump if HAS_JUMPED in self.graph.walk.effects else self.after_step)

    # The profile for the compiler, and the user's probes

    def _note_jump(self) -> None:
        if self.holds((weight := self.control(tables.WEIGHT).resize(32)) != 0):
            self._count_jump(weight)
        self.go_to(tree.END_AND_LOOK if self.after_step == tree.END else tree.NEXT)

    def _count_jump(self, weight: Value) -> None:
        source = [*map(self.origin, range(len(self.location)))]
        numbers = [*source, *(self[each].resize(64) for each in self.location)]
        mixed = sum(source[1:], source[0] * 1021 + numbers[len(source)]) * tables.MIX >> tables.MIX_SHIFT
        record = (mixed & tables.mask_of(tables.JUMPS)).resize(32)
        count = self._load(tables.JUMP_COUNTS, record, 1)
        self._store(tables.JUMP_COUNTS, record, count + weight)
        if not self.graph.pick(count % tables.SIGNED_EVERY != 0, (0, 1), is_lopsided=True):
            for offset, number in enumerate(numbers):
                self._store(tables.JUMPS, record * len(numbers) + offset, number)

    def _before_step(self) -> None:
        machine, is_profiled = self.machine, runtime.STEP_COUNTS in self.sizes
        if (locate := machine.locate) and (self.variant.has_breakpoints or is_profiled):
            self.graph.merged(lambda: self._locate(locate))
        if self.variant.has_breakpoints:
            self.graph.merged(self._test_breakpoints)
        if is_profiled and machine.ticks:
            self[TICKS] = self[machine.ticks].resize(64)

    def _test_breakpoints(self) -> None:
        bits = self._load(tables.BREAKPOINTS, self._position() & tables.mask_of(tables.BREAKPOINTS), 1)
        if not self.graph.pick(bits == 0, (0, 1), is_lopsided=True) and self.holds(self[runtime.ARMED]):
            self.guard(bits & tables.ASK_PYTHON == 0)
            self.heed(tables.ON_BREAKPOINT, bits.resize(64))

    def _locate(self, locate: Callable[["Stepper"], Value | int]) -> None:
        position = locate(self)
        self[POSITION] = position.resize(64) if isinstance(position, Value) else position

    def _probe_after_step(self) -> None:
        if self.is_watched:
            self.heed(tables.ON_STEP)
        if runtime.STEP_COUNTS in self.sizes:
            self._count_step()
        self.go_to(tree.END_AND_LOOK)

    def _count_step(self) -> None:
        index, ticks = self._position() - self.layout.code_start * self.machine.slots, self.machine.ticks
        if self.holds((self.control(tables.IS_COUNTING) != 0) & (index < self.sizes[runtime.STEP_COUNTS])):
            self._add(runtime.STEP_COUNTS, index, Known(1, 64))
            if ticks:
                spent = self[ticks] - self[TICKS].resize(ticks.bits)
                self._add(runtime.TICK_COUNTS, index, spent.resize(64))

    def _add(self, counts: Memory, position: Value, amount: Value) -> None:
        self._store(counts, position, self._load(counts, position, 1) + amount)
