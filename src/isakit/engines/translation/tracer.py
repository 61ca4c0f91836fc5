"""The `Cpu` of the compilers: it runs an instruction's body on unknown values, and records what it does."""

from collections.abc import Hashable

from isakit.engines import runtime
from isakit.engines.probes import ProbedCpu, Session
from isakit.engines.translation.operations import Call, Elapsed
from isakit.engines.translation.trace import Cells, Trace
from isakit.isa import Instruction, Memory, Register, Value, select
from isakit.isa.cpu import Fetched
from isakit.isa.instructions import numbers_in
from isakit.isa.values import Known, NotKnown, Signed, digits_of, fit
from isakit.quick_typing import NoReturn

LONGEST_NUMBER = len(str(-(1 << 63)))
# The interpreter passes over this many empty cells, or more, in one go.
SHORTEST_SLIDE = 200


class Undecided(Exception):
    """The body asks for a condition that can go either way."""

    def __init__(self, condition: Value) -> None:
        self.condition = condition


class BeyondCode(Exception):
    """The instruction lies past all that is taken to be code."""


class Assumptions:
    """What a piece of compiled code relies on.

    It is wrong if one of its `code` cells changes, or if one of the cells that it `patches` is compiled
    as unchanging. It is merely slow if one of its `bets` is lost.
    """

    def __init__(self) -> None:
        self.code: dict[int, int] = {}
        self.patches: set[int] = set()
        self.bets: set[Hashable] = set()

    def add(self, other: "Assumptions") -> None:
        self.code |= other.code
        self.patches |= other.patches
        self.bets |= other.bets


class Tracer(ProbedCpu):
    def __init__(self, session: Session, marks_pages: bool) -> None:
        super().__init__(session)
        self.marks_pages = marks_pages
        self.code_cells = self.state.view(self.machine.code)
        self.located_by = [self.machine.pc, *self.machine.context]
        self.assumptions = Assumptions()

    def record(self, trace: Trace) -> None:
        """Run the instruction at the trace's location. Its effects are left in `written` and `stored`."""
        self.trace, self.here = trace, trace.location[0]
        self.written = {
            register: Known(number, register.bits)
            for register, number in zip(self.located_by, trace.location, strict=True)
        }
        self.stored: list[tuple[Cells, Value, Value]] = []
        self.link: int | None = None
        self.jumped = self.may_return = False
        self.do_step()
        if not self.stored and self.idle_run(SHORTEST_SLIDE) == SHORTEST_SLIDE:
            raise NotKnown

    def guard(self, condition: Value) -> None:
        if isinstance(fit(condition, 1), Known) and not condition.limit:
            raise NotKnown
        self.trace.guard(condition)

    # State

    def _get(self, register: Register) -> Value:
        if register in self.written:
            return self.written[register]
        if register in self.observations.steady:
            return Known(self.observations.steady[register], register.bits)
        if register not in self.state.slots:
            raise self.unlisted(register)
        return self.trace.read(register)

    def _set(self, register: Register, value: Value) -> None:
        if register in self.observations.steady:
            self.guard(value == self.observations.steady[register])
        elif register in self.state.slots:
            self.written[register] = value
        else:
            raise self.unlisted(register)

    def _load(self, memory: Memory, address: Value, cells: int) -> Value:
        wanted = self.trace.cells(memory, self.sizes[memory], address, cells)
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
        if is_near_code and isinstance(address, Known):
            end = min(address.limit + count, self.observations.code_end)
            self.assumptions.patches.update(range(address.limit, end))
        elif is_near_code:
            self.guard(self._load(runtime.COMPILED, address, count) == 0)
        self.stored.append((self.trace.cells(memory, area.cells, address, count), address, value))
        if self.marks_pages and area.first_page is not None:
            page = (address >> area.page_shift).resize(32) + area.first_page
            self._write(runtime.DIRTY, page, Known(1, 8), is_near_code=False)

    # Code, which is taken as constant unless the program writes to it

    def _load_code(self, address: int) -> Value:
        try:
            return Known(self._plain_code(address), self.machine.word_bits)
        except NotKnown:
            return super()._load_code(address)

    def _plain_code(self, address: int) -> int:
        observations, end, word = self.observations, address + self.machine.word_cells, 0
        if end > observations.code_end:
            raise BeyondCode
        while address < end:
            if address in observations.patched:
                raise NotKnown
            self.assumptions.code[address] = cell = self.code_cells[address]
            word, address = word << 8 | cell, address + 1
        return word

    def _fetch_instruction(self) -> Fetched:
        try:
            return super()._fetch_instruction()
        except NotKnown:
            return self._fetch_patched()

    def _fetch_patched(self) -> Fetched:
        """Test for each instruction that has stood here, and take its numbers from memory."""
        machine, first_cell = self.machine, self.here % self.code_size
        self.observations.ran_patched(first_cell, *machine.instructions.identify(self._word_now))
        self.assumptions.bets.add(first_cell)
        *others, last = self.observations.variants[first_cell].items()
        for sample, instruction in [*others, last]:
            length = instruction.length if instruction else 1
            encoded = self._encoding(length)
            is_this = without_numbers(encoded, instruction, sample, machine.instructions.base) == sample
            if sample == last[0]:
                self.guard(is_this)
            if self.holds(is_this):
                self[machine.pc] += length * machine.word_cells
                return instruction, sample, encoded
        raise NotKnown

    def _word_now(self, index: int) -> int:
        machine = self.machine
        address = self._code_address(self.here + index * machine.word_cells)
        return self.state.load(machine.code, address, machine.word_cells)

    def _encoding(self, length: int) -> Value:
        machine = self.machine
        bits = 32 if length * machine.word_bits <= 32 else 64
        encoded = self.code(self.here).resize(bits)
        for index in range(1, length):
            word = self.code(self[machine.pc] + index * machine.word_cells)
            encoded = encoded * machine.instructions.word_size + word.resize(bits)
        return encoded

    # Decisions and control

    def holds(self, condition: Value) -> bool:
        if self.trace.facts.imply(fit(condition, 1)):
            return True
        if self.trace.facts.imply(~condition):
            return False
        raise Undecided(condition)

    def usually(self, condition: Value) -> bool:
        bet = self.next_bet()
        if isinstance(condition, Known) or bet in self.observations.lost_at:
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

    def outside(self) -> NoReturn:
        raise NotKnown

    def halt(self, *, is_step: bool = True) -> None:
        self.outside()

    def pause(self) -> None:
        self.outside()

    # Devices

    def _call(self, routine: str, result_bits: tuple[int, ...], *arguments: Value) -> tuple[Value, ...]:
        # A body runs again for each way of a fork, and must then find the calls that it made before it.
        key = (
            routine,
            self.trace.steps,
            *(each.limit if isinstance(each, Known) else each for each in arguments),
        )
        if key not in self.trace.results:
            self.trace.results[key] = results = tuple(map(self.trace.graph.leaf, result_bits))
            self.trace.path.append(Call(routine, results, arguments))
        return self.trace.results[key]

    def write_byte(self, value: Value | int) -> None:
        byte = value.resize(8) if isinstance(value, Value) else value & 0xFF
        self.store(self[runtime.OUTPUT_END], byte, runtime.OUTPUT)
        self[runtime.OUTPUT_END] += 1

    def write_number(self, value: Value | Signed) -> None:
        end = self[runtime.OUTPUT_END]
        self.guard(end < self.sizes[runtime.OUTPUT] - LONGEST_NUMBER)
        is_signed = Known(int(isinstance(value, Signed)), 32)
        [self[runtime.OUTPUT_END]] = self._call("write_number", (32,), end, value.resize(64), is_signed)

    def write_string(self, address: Value) -> None:
        memory = self.machine.memory
        if any(cells.access.memory is memory for cells, _, _ in self.stored):
            raise NotKnown
        self.trace.commit()
        start = self._checked(memory, address, 1).resize(32)
        last = Known(min(self.memory_size, 1 << address.bits) - 1, 32)
        end, is_done = self._call("write_string", (32, 1), self[runtime.OUTPUT_END], start, last)
        self.guard(is_done)
        self[runtime.OUTPUT_END] = end

    def read_byte(self, bits: int) -> Value:
        at = self[runtime.INPUT_AT]
        is_there = at < self[runtime.INPUT_END]
        self.guard(is_there | self[runtime.INPUT_IS_ALL])
        self[runtime.INPUT_AT] = at + is_there.resize(at.bits)
        return select(is_there, self.load(at, memory=runtime.INPUT).resize(bits), -1)

    def read_number(self, bits: int) -> Value:
        window = self[runtime.INPUT_AT], self[runtime.INPUT_END], self[runtime.INPUT_IS_ALL]
        number, end, is_read = self._call("read_number", (64, 16, 1), *window)
        self.guard(is_read)
        self[runtime.INPUT_AT] = end
        return number.resize(bits)

    def milliseconds(self) -> Value:
        if self.realtime:
            return self[runtime.NOW]
        trace = self.trace
        if trace.steps not in trace.results:
            trace.results[trace.steps] = (trace.graph.leaf(64),)
            trace.path.append(Elapsed(trace.results[trace.steps][0], trace.steps))
        return trace.results[trace.steps][0] // self.machine.steps_per_millisecond

    def show_frame(self) -> None:
        if self.realtime or self.world.on_frame:
            self.outside()
        self[runtime.FRAMES] += 1

    def warn(self, text: str) -> None:
        if text not in self.world.warnings:
            self.assumptions.bets.add(text)
            self.outside()


def without_numbers(encoded: Value, instruction: Instruction | None, sample: int, base: int) -> Value:
    rest = encoded
    for weight, size in numbers_in(instruction, sample) if instruction else ():
        if base.bit_count() == 1:
            rest &= ~Known(weight * (size - 1), encoded.bits)
        else:
            rest -= digits_of(encoded, weight, size) * weight
    return rest
