"""Running an instruction's body on unknown values, and recording what it does to the state."""

from isakit.engines.engine import Assumptions
from isakit.engines.mapping import placed
from isakit.engines.probes import ProbedCpu
from isakit.engines.session import Session
from isakit.engines.translation.facts import split
from isakit.engines.translation.trace import Cells, Trace
from isakit.isa import Memory, Register, Value, select
from isakit.isa.values import Known, NotKnown, fit
from isakit.state import runtime

# The interpreter passes over this many empty cells, or more, in one go.
SHORTEST_SLIDE = 200
# Of one instruction. Each of its loads may have to choose among all the stores before it.
MOST_STORES = 40
# Of the decisions within one instruction, on all its ways together. The interpreter does the other ways.
MOST_FORKS = 48


class Recorder(ProbedCpu):
    def __init__(self, session: Session, marks_pages: bool) -> None:
        super().__init__(session)
        self.marks_pages = marks_pages
        self.code_cells = self.state.view(self.machine.code)
        self.located_by = [self.machine.pc, *self.machine.context]
        self.assumptions = Assumptions()
        self.regions_reached: dict[int, int] = {}
        self.untried: list[Trace] = []

    def record(self, trace: Trace) -> None:
        """Run the instruction at the trace's location. Its effects are left in `written` and `stored`.

        At a fork, `trace` becomes the way on which the condition holds, and the other joins the `untried`.
        """
        self.trace, self.here = trace, trace.location[0]
        self.written = {}
        for index, register in enumerate(self.located_by):
            self.written[register] = Known(trace.location[index], register.bits)
        self.stored: list[tuple[Cells, Value, Value]] = []
        self.tallied: list[tuple[tuple[Memory, int], int]] = []
        self.link: int | None = None
        self.jumped = self.may_return = False
        self.work = 0
        self.do_step()
        if len(self.written) == 1 and not self.stored and self.idle_run(SHORTEST_SLIDE) == SHORTEST_SLIDE:
            raise NotKnown

    def guard(self, condition: Value) -> None:
        if type(fit(condition, 1)) is not Known:
            self.trace.guard(condition)
        elif not condition.limit:
            raise NotKnown

    # State

    def _get(self, register: Register) -> Value:
        if register in self.written:
            return self.written[register]
        if register.steady and register in self.observations.bounds:
            return Known(register.initial, register.bits)
        if register not in self.state.slots:
            raise self.unlisted(register)
        return self.trace.read(register)

    def _set(self, register: Register, value: Value) -> None:
        self._count_work()
        if register.steady and register in self.observations.bounds:
            self.guard(value == register.initial)
        elif register in self.state.slots:
            self.written[register] = value
        else:
            raise self.unlisted(register)

    def _index_in_regions(self, address: Value, cells: int) -> Value:
        regions = self.layout.memory_map.regions
        if not isinstance(address, Known):
            # A body runs again for the other way of a fork, and the program may have run on meanwhile.
            now = self.state.view(runtime.REGIONS_REACHED)[self.here & runtime.SITE_MASK]
            reached = self.regions_reached.setdefault(self.here, now)
            regions = [
                each for number, each in enumerate(regions) if reached & runtime.bit_of(number)
            ] or regions
            self.assumptions.bets.add(("regions", self.here))
        index, is_inside = placed(address, cells, regions)
        self.guard(is_inside)
        return index

    def _load(self, memory: Memory, address: Value, cells: int) -> Value:
        wanted = self.trace.cells(memory, self.state.areas[memory].cells, address, cells)
        if not self.stored:
            return self.trace.load(wanted)
        earlier = [each for each in self.stored if each[0].may_overlap(wanted)]
        if earlier and earlier[-1][0].key == wanted.key:
            return earlier[-1][2]
        value = self.trace.load(wanted)
        for stored, stored_address, stored_value in earlier:
            if cells > 1 or stored.access.cells > 1:
                raise NotKnown
            value = select(address.resize(64) == stored_address.resize(64), stored_value, value)
        return value

    def _write(self, memory: Memory, address: Value, value: Value, is_near_code: bool) -> None:
        area, count = self.state.areas[memory], value.bits // memory.bits
        if len(self.stored) == MOST_STORES:
            raise NotKnown
        if is_near_code and isinstance(address, Known):
            end = min(address.limit + count, self.observations.code_end)
            self.assumptions.patches.update(range(address.limit, end))
        elif is_near_code:
            self.guard(self._load(runtime.COMPILED, address, count) == 0)
        self.stored.append((self.trace.cells(memory, area.cells, address, count), address, value))

    def _add(self, counts: Memory, index: int, after: Value, before: Value) -> None:
        (base, end), (other_base, start) = split(after), split(before)
        if base is not other_base:
            super()._add(counts, index, after, before)
        elif end != start:
            self.tallied.append(((counts, index), (end - start) % (1 << after.bits)))

    # Decisions and control

    def holds(self, condition: Value) -> bool:
        self._count_work()
        if self.trace.facts.imply(fit(condition, 1)):
            return True
        if self.trace.facts.imply(~condition):
            return False
        if next(self.trace.forks) >= MOST_FORKS:
            raise NotKnown
        self.trace, other_way = self.trace.fork(condition, self.written)
        self.untried.append(other_way)
        return True

    def usually(self, condition: Value) -> bool:
        self._count_work()
        bet = self.next_bet()
        if type(fit(condition, 1)) is Known:
            return bool(condition.limit)
        if bet in self.observations.lost_at:
            return self.holds(condition)
        self.assumptions.bets.add(bet)
        self.guard(condition)
        return True

    def require(self, condition: Value, kind: str, cause: str, *shown: Value) -> None:
        self.guard(condition)

    def break_if(self, condition: Value) -> None:
        self.guard(~(condition & self[runtime.ARMED]))

    watch_if = break_if

    def jump(self, target: Value | int) -> None:
        self.jumped = True
        super().jump(target)

    def call(self, target: Value | int) -> None:
        self.link = self[self.machine.pc].limit
        super().call(target)

    def ret(self, target: Value | int) -> None:
        self.may_return = True
        super().ret(target)

    def call_or_ret(self, target: Value | int) -> None:
        self.may_return = not isinstance(target, int | Known)
        self.link = None if self.may_return else self[self.machine.pc].limit
        super().call_or_ret(target)
