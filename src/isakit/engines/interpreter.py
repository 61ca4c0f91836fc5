"""One exact step at a time. Faults, halts and everything outside the machine happen here alone."""

from collections.abc import Callable
from typing import NamedTuple, TypeVar

from isakit.engines.observations import MOST_REMEMBERED, PAST_THE_END
from isakit.engines.probes import ProbedCpu
from isakit.engines.session import Session
from isakit.isa import Cpu, Fault, Memory, Outside, Register, Value
from isakit.isa.mistakes import mistake
from isakit.isa.processor import Fetched
from isakit.isa.values import Known, Signed, fit
from isakit.state import runtime
from isakit.state.buffers import Location
from isakit.state.console import InputPending, room_for_string, string_in

Result = TypeVar("Result")

# What stood at an address: where in the buffer, its cells, the program counter after it, and its decoding.
Remembered = tuple[slice, list[int], Value, Fetched | None]
NOTHING: Remembered = slice(0), [], Known(0, 1), None
LONGEST_SLIDE = 1 << 15
SEARCHED_AT_ONCE = 128


class Reason(NamedTuple):
    reason: str
    fault: str | None = None
    message: str = ""


class Stop(Reason):
    """Why a run ended. After a fault, `fault` is its kind and `message` says where and why.

    `exit_code` is what the program gave as it halted. It is no item of the tuple, which callers unpack.
    """

    exit_code: int | None = None


class BreakpointReached(Exception):
    pass


class Interpreter(ProbedCpu):
    """Runs an instruction's body on known numbers, and holds its effects back until it has ended well."""

    def __init__(self, session: Session, remembered: dict[int, Remembered] | None = None) -> None:
        super().__init__(session)
        self.slots, self.code_area = self.state.slots, self.state.areas[self.machine.code]
        self.remembered = {} if remembered is None else remembered
        self.passed_breakpoint_at, self.is_repeating = -1, False
        self._begin()

    def _begin(self) -> None:
        self.here = self.state.registers[0]
        self.written = {}
        self.stored: list[tuple[Memory, int, list[int]]] = []
        self.output = b""
        self.input_position: int | None = None
        self.stop: Stop | None = None
        self.is_step = True
        self.ends_slice = self.shows_frame = self.has_asked = False

    def step(self, until: int) -> Stop | None:
        """Do one step; or more, up to step `until`, if they do nothing."""
        state = self.state
        try:
            before = self._rehearse_step()
        except Fault as fault:
            self.stored, self.output, self.input_position = [], b"", None
            self.written = {each: value for each, value in self.written.items() if each.survives_faults}
            self._commit()
            return Stop("fault", fault.kind, fault.cause)
        except BreakpointReached:
            self.passed_breakpoint_at = state[runtime.STEPS]
            return Stop("breakpoint")
        except InputPending:
            return Stop("input")
        self._commit()
        state.registers[self.slots[runtime.STEPS]] += self.is_step
        self.observations.went(before, state.location())
        if len(self.written) == 1 and not (
            self.stored or self.output or self.input_position or self.ends_slice
        ):
            self._slide(until)
        if self.shows_frame:
            self.world.show_frame()
        if self.output and self.world.output.is_piling_up:
            self.ends_slice = True
        if self.output and self.world.output.is_over_limit:
            return Stop("limit", None, f"the output is longer than {self.world.output.limit:,} bytes")
        return self.stop

    def _rehearse_step(self) -> Location:
        """Give the location at which it began.

        A function that is called for input, a report or a warning may change the machine. The step then
        begins again, so that the change comes before it, as it will in a replay.
        But no handler is asked twice.
        """
        session, self.is_repeating = self.session, False
        while True:
            edits, location = session.edits, self.state.location()
            self._begin()
            try:
                self.do_step()
                if self.here == self.observations.unreached_end:
                    self._pass_the_end()
            except Fault:
                if session.edits == edits or self.has_asked:
                    raise
            if session.edits == edits or self.has_asked:
                return location
            self.is_repeating = True

    def _pass_the_end(self) -> None:
        self.observations.unreached_end = None
        self.observations.lose(PAST_THE_END)
        start = self.code_index(self.here)
        is_empty = not any(self.state.view(self.machine.code)[start : start + self.machine.word_cells])
        if is_empty and runtime.HALTED not in self.written:
            self.world.warn(self.session.past_end)

    def _slide(self, until: int) -> None:
        state, pc = self.state, self.machine.pc
        if count := self.idle_run(min(until - state[runtime.STEPS], LONGEST_SLIDE)):
            state[pc] = (state[pc] + count) % (1 << pc.bits)
            state[runtime.STEPS] += count

    def rehearse(self, action: Callable[[Cpu], Result]) -> Result:
        """Run a function in the machines' language between two instructions, and hold its effects back."""
        self._begin()
        self.position = self.here * self.machine.slots
        return action(self)

    def apply(self, action: Callable[[Cpu], Result]) -> Result:
        result = self.rehearse(action)
        self._commit()
        return result

    def _commit(self) -> None:
        registers, slots = self.state.registers, self.slots
        for register, value in self.written.items():
            registers[slots[register]] = value.limit
        for memory, address, cells in self.stored:
            self.session.store(memory, address, cells)
        if self.output:
            self.world.output.write(self.output)
        if self.input_position is not None:
            self.world.input.seek(self.input_position)

    # State

    def _get(self, register: Register) -> Value:
        if register in self.written:
            return self.written[register]
        if register not in self.slots:
            raise self.unlisted(register)
        return Known(self.state.registers[self.slots[register]], register.bits)

    def _set(self, register: Register, value: Value) -> None:
        if register not in self.slots:
            raise self.unlisted(register)
        self.written[register] = value

    def _load(self, memory: Memory, address: Value, cells: int) -> Value:
        start = address.limit
        number = self.state.load(memory, start, cells)
        for stored_in, first, stored in self.stored:
            if stored_in is memory and first < start + cells and start < first + len(stored):
                for offset in range(max(first - start, 0), min(first + len(stored) - start, cells)):
                    shift = (cells - 1 - offset if memory.byte_order == "big" else offset) * memory.bits
                    number &= ~((1 << memory.bits) - 1 << shift)
                    number |= stored[start + offset - first] << shift
        return Known(number, memory.bits * cells)

    def _write(self, memory: Memory, address: Value, value: Value, is_near_code: bool) -> None:
        is_one_cell = value.bits == memory.bits
        cells = (
            [value.limit] if is_one_cell else list(value.limit.to_bytes(value.bits // 8, memory.byte_order))
        )
        self.stored.append((memory, address.limit, cells))

    def _store_cells(self, address: Value, cells: list[int]) -> None:
        memory, addresses, done = self.machine.memory, 1 << address.bits, 0
        if memory.bits < 8 or self.probes.written:
            super()._store_cells(address, cells)
            return
        while done < len(cells):
            start = address + done % addresses
            index = self._checked(memory, start, 1).limit
            region = self.layout.memory_map.region_at(index)
            room = min(region.first_index + region.cells - index, addresses - start.limit)
            self.stored.append((memory, index, cells[done : done + room]))
            done += room

    def _index_in_regions(self, address: Value, cells: int) -> Value:
        index = self._known_index(address.limit, cells)
        reached, site = self.state.view(runtime.REGIONS_REACHED), self.here & runtime.SITE_MASK
        if not reached[site] & (bit := runtime.bit_of(self.layout.memory_map.number_of(address.limit) or 0)):
            reached[site] |= bit
            self.observations.lose(("regions", self.here))
        return Known(index, max(address.bits, 32))

    def _has_stored_in(self, memory: Memory) -> bool:
        return any(stored_in is memory for stored_in, _, _ in self.stored)

    def _plain_code(self, address: int) -> int:
        if self.stored:
            return super()._plain_code(address)
        return self.state.load(self.machine.code, address, self.machine.word_cells)

    def find_code(self, address: Value | int, mask: int) -> Value:
        if self.machine.word_cells > 1 or self.machine.code.regions or self._has_stored_in(self.machine.code):
            return super().find_code(address, mask)
        words = self.state.view(self.machine.code)
        bits = 8 * words.itemsize
        masks = (mask % (1 << bits)).to_bytes(words.itemsize, "little") * SEARCHED_AT_ONCE
        wanted = int.from_bytes(masks, "little")
        for first in range(int(address), len(words), SEARCHED_AT_ONCE):
            if found := int.from_bytes(words[first : first + SEARCHED_AT_ONCE], "little") & wanted:
                return Known(first + ((found & -found).bit_length() - 1) // bits, 64)
        return Known(self.code_size, 64)

    def _fetch_instruction(self) -> Fetched:
        pc, code = self.machine.pc, self.state.views[self.code_area.number]
        start = self._get(pc).limit
        cells, content, pc_after, fetched = self.remembered.get(start, NOTHING)
        # A store of this step is not in memory yet, and may change the instruction.
        if fetched and code[cells].tolist() == content and not self.stored:
            self.written[pc] = pc_after
        else:
            fetched, pc_after = super()._fetch_instruction(), self.written[pc]
            if fetched[0] and start < pc_after.limit <= self.code_size and not self.stored:
                first = self.code_area.first_index(self.code_index(start), length := pc_after.limit - start)
                cells = slice(first, first + length)
                if len(self.remembered) >= MOST_REMEMBERED:
                    self.remembered.clear()
                self.remembered[start] = cells, code[cells].tolist(), pc_after, fetched
        patched = self.observations.patched
        if patched and not patched.isdisjoint(addresses := self.cells_of(fetched[0], start)):
            self.observations.ran_patched(addresses[0], fetched[0], fetched[1])
        return fetched

    # Decisions and stops

    def holds(self, condition: Value) -> bool:
        return bool(fit(condition, 1).limit)

    def usually(self, condition: Value) -> bool:
        bet = self.next_bet()
        is_true = bool(fit(condition, 1).limit)
        if not is_true and bet not in self.observations.lost_at:
            self.observations.lose(bet)
        return is_true

    def require(self, condition: Value, kind: str, cause: str, *shown: Value) -> None:
        if not fit(condition, 1).limit:
            raise Fault(kind, cause.format(*map(show_address, shown)))

    def halt(self, *, is_step: bool = True) -> None:
        self[runtime.HALTED] = 1
        self.stop, self.is_step = Stop("halt"), is_step

    def exit(self, code: Value | Signed | int, *, is_step: bool = True) -> None:
        self[runtime.HAS_EXIT_CODE], self[runtime.EXIT_CODE] = 1, int(code)
        self.halt(is_step=is_step)

    def pause(self) -> None:
        self[runtime.PAUSED], self[runtime.PAUSED_AT] = 1, self.here
        self[runtime.RESUME_AT] = int(self[self.machine.pc])
        self[self.machine.pc] = self.here
        self.stop = Stop("break")

    def break_if(self, condition: Value) -> None:
        is_new = self.state[runtime.STEPS] != self.passed_breakpoint_at
        if condition.limit and is_new and self.state[runtime.ARMED]:
            raise BreakpointReached

    def watch_if(self, condition: Value) -> None:
        if condition.limit and self.state[runtime.ARMED]:
            self.stop = self.stop or Stop("watch")

    # Devices

    def write_byte(self, value: Value | int) -> None:
        self.output += bytes([int(value) & 0xFF])

    def write_number(self, value: Value | Signed) -> None:
        self.output += b"%d" % int(value)

    def write_string(self, address: Value, *, low_bytes: bool = False) -> None:
        memory = self.machine.memory
        if self._has_stored_in(memory):
            raise mistake("write_string must come before an instruction's stores")
        room = room_for_string(self.layout, address, self._checked(memory, address, 1))
        text, is_ended = string_in(self.state.view(memory), *map(int, room), low_bytes=low_bytes)
        if not is_ended and not memory.mirrored:
            self.fault("bad-address", f"the string at {address.limit} does not end in {memory.name}")
        self.output += text

    def write_bytes(self, address: Value, count: Value) -> None:
        memory = self.machine.memory
        if self.stored or memory.mirrored or memory.bits != 8:
            super().write_bytes(address, count)
        elif count.limit:
            start = int(self._checked(memory, address, count.limit))
            self.output += bytes(self.state.view(memory)[start : start + count.limit])

    def _read(self, read: Callable[[int], tuple[Result, int]]) -> Result:
        position = self.world.input.position if self.input_position is None else self.input_position
        result, self.input_position = read(position)
        return result

    def read_byte(self, bits: int) -> Value:
        return Known(self._read(self.world.input.byte) % (1 << bits), bits)

    def has_input(self) -> Value:
        if int(self[runtime.INPUT_IS_LATE]):
            return Known(0, 1)
        try:
            return Known(int(self._read(self.world.input.has_byte)), 1)
        except InputPending:
            self.world.has_looked_for_input = self.realtime
            raise

    def read_number(self, bits: int) -> Value:
        return Known(self._read(self.world.input.number) % (1 << bits), bits)

    def skip_space(self) -> None:
        self._read(self.world.input.space)

    def milliseconds(self, *, after_step: bool = False) -> Value:
        if self.realtime:
            return self[runtime.NOW]
        return (self[runtime.STEPS] + int(after_step)) // self.machine.steps_per_millisecond

    def show_frame(self) -> None:
        self[runtime.FRAMES] += 1
        if self.realtime or self.world.on_frame:
            self.world.wait_for_display()
            self.ends_slice = self.shows_frame = True

    def warn(self, text: str, *shown: Value) -> None:
        warning = text.format(*map(int, shown)) if shown else text
        if warning not in self.world.warnings:
            self.world.warn(warning)
        key, warned = int(runtime.fingerprint(text, shown)), self.state.view(runtime.WARNED)
        warned[key % len(warned)] = key

    def outside(self) -> Outside:
        self.ends_slice = True
        return self

    def report(self, text: str) -> None:
        if not self.is_repeating:
            self.world.report(text)

    def read_line(self) -> bytes:
        return self._read(self.world.input.line)

    def read_raw(self, most: int) -> bytes:
        return self._read(lambda position: self.world.input.raw(position, most))

    def cells(self, address: int, count: int) -> list[int]:
        start = self._checked(self.machine.memory, address, count).limit
        return self.state.view(self.machine.memory)[start : start + count].tolist()

    def wait(self, milliseconds: int) -> None:
        self.world.wait(milliseconds / 1000)

    def steps(self) -> int:
        return self.state[runtime.STEPS]

    def ask(self, device: str, number: int, *arguments: int) -> int | None:
        self.has_asked = True
        return self.world.ask(device, number, *arguments)


def show_address(value: Value) -> str:
    is_negative = value.bits >= 32 and value.limit >> value.bits - 4 == 0xF
    return str(int(value.signed)) if is_negative else f"{value.limit} ({value.limit:#x})"
