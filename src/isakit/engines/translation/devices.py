"""The console, the clock and the display, for code that is generated and so cannot call Python."""

from abc import abstractmethod
from typing import NoReturn

from isakit.engines.translation.operations import Call
from isakit.isa import Value, constant, select
from isakit.isa.processor import Processor
from isakit.isa.values import Known, NotKnown, Signed
from isakit.state import runtime
from isakit.state.console import room_for_string
from isakit.state.layout import Layout

LONGEST_NUMBER = len(str(-(1 << 63)))
NEWLINE, RETURN = b"\n\r"


def least(first: Value, second: Value) -> Value:
    return select(first < second, first, second)


class Devices(Processor):
    """They work on buffers in the state, and leave all else to the Python interpreter."""

    layout: Layout
    marks_pages: bool
    shows_frames: bool
    is_watched: bool
    # A line cannot be taken back, so it is stored only when its instruction can no longer fail.
    line: Call | None

    @abstractmethod
    def guard(self, condition: Value) -> None:
        """Give up on this instruction unless the condition holds."""

    @abstractmethod
    def _call(self, routine: str, result_bits: tuple[int, ...], *arguments: Value) -> tuple[Value, ...]: ...

    @abstractmethod
    def _expose_memory(self) -> None:
        """A routine is about to use the main memory, which this instruction must not have stored to."""

    @abstractmethod
    def steps_done(self) -> Value: ...

    def _require_input(self, is_there: Value) -> None:
        self.guard(is_there)

    def write_byte(self, value: Value | int) -> None:
        byte = value.resize(8) if isinstance(value, Value) else value & 0xFF
        self.store(self[runtime.OUTPUT_END], byte, runtime.OUTPUT)
        self[runtime.OUTPUT_END] += 1

    def write_number(self, value: Value | Signed) -> None:
        end = self[runtime.OUTPUT_END]
        self.guard(end < self.sizes[runtime.OUTPUT] - LONGEST_NUMBER)
        is_signed = Known(int(isinstance(value, Signed)), 32)
        [self[runtime.OUTPUT_END]] = self._call("write_number", (32,), end, value.resize(64), is_signed)

    def _cells_from(self, address: Value) -> tuple[Value, Value, Value]:
        """Those that a routine may use."""
        if self.line:
            raise NotKnown
        self._expose_memory()
        return room_for_string(self.layout, address, self._checked(self.machine.memory, address, 1))

    def write_string(self, address: Value, *, low_bytes: bool = False) -> None:
        cells = self._cells_from(address)
        top = Known(0 if low_bytes else 56, 64)  # the lowest bit of the highest byte that may be written
        end, is_done = self._call("write_string", (32, 1), self[runtime.OUTPUT_END], *cells, top)
        self.guard(is_done)
        self[runtime.OUTPUT_END] = end

    def write_bytes(self, address: Value | int, count: Value) -> None:
        start, most, mask = self._cells_from(address if isinstance(address, Value) else constant(address, 64))
        end, count = self[runtime.OUTPUT_END], count.resize(64)
        self.guard(count <= least(most, self.sizes[runtime.OUTPUT] - end.resize(64)))
        [self[runtime.OUTPUT_END]] = self._call("write_bytes", (32,), end, start, count, mask)

    def read_byte(self, bits: int) -> Value:
        at = self[runtime.INPUT_AT]
        is_there = at < self[runtime.INPUT_END]
        self._require_input(is_there | self[runtime.INPUT_IS_ALL])
        self[runtime.INPUT_AT] = at + is_there.resize(at.bits)
        return select(is_there, self.load(at, memory=runtime.INPUT).resize(bits), -1)

    def has_input(self) -> Value:
        is_there, is_late = self[runtime.INPUT_AT] < self[runtime.INPUT_END], self[runtime.INPUT_IS_LATE]
        # The interpreter must see a lack of input, to tell looking for it from waiting for it.
        self.guard(is_there | is_late | self[runtime.INPUT_IS_ALL])
        return is_there & ~is_late

    def read_number(self, bits: int) -> Value:
        window = self[runtime.INPUT_AT], self[runtime.TEXT_END], self[runtime.INPUT_IS_ALL]
        number, end, is_read = self._call("read_number", (64, 16, 1), *window)
        self._require_input(is_read | (end != self[runtime.TEXT_END]))
        self.guard(is_read)
        self[runtime.INPUT_AT] = end
        return number.resize(bits)

    def skip_space(self) -> None:
        [at] = self._call("skip_blanks", (16,), self[runtime.INPUT_AT], self[runtime.TEXT_END])
        self._require_input(at < self[runtime.TEXT_END])
        self[runtime.INPUT_AT] = at + (self.load(at, memory=runtime.INPUT) == NEWLINE).resize(at.bits)

    def read_string(self, address: Value, room: Value | None = None) -> Value:
        at, end = self[runtime.INPUT_AT], self[runtime.TEXT_END]
        [newline] = self._call("find_newline", (16,), at, end)
        self._require_input(newline < end)
        has_return = (newline != at) & (self.load(newline - 1, memory=runtime.INPUT) == RETURN)
        length = (newline - at).resize(64) - has_return.resize(64)
        if room is None:
            self._store_input(address, length + 1, length, Known(0, 32))
        else:
            count = least(room.resize(64), length + 2)
            tail = select(count == length + 2, Known(NEWLINE, 32), 0)
            self._store_input(address, count, least(length, count - 1), tail)
        self[runtime.INPUT_AT] = newline + 1
        return length.resize(address.bits)

    def read_into(self, address: Value, most: Value) -> Value:
        at, end, wanted = self[runtime.INPUT_AT], self[runtime.INPUT_END], most.resize(64)
        end = at + least(select(at < end, end - at, 0).resize(64), wanted).resize(at.bits)
        [newline] = self._call("find_newline", (16,), at, end)
        count = (newline - at).resize(64) + (newline != end).resize(64)
        self._require_input((newline != end) | (count == wanted) | self[runtime.INPUT_IS_ALL])
        self._store_input(address, count, count, Known(0, 32))
        self[runtime.INPUT_AT] = at + count.resize(at.bits)
        return count.resize(most.bits)

    def _store_input(self, address: Value, count: Value, copied: Value, tail: Value) -> None:
        """Fill so many cells with the next bytes of input, as many as are `copied`, the tail and a zero."""
        memory = self.machine.memory
        # A watch would miss the routine's stores.
        if self.is_watched or memory.bits < 8:
            raise NotKnown
        start, most, mask = self._cells_from(address)
        self.guard(count <= most)
        if memory is self.machine.code:
            self.guard(~self._call("touches_code", (1,), start, count, mask)[0])
        area = self.layout.areas[memory]
        if self.marks_pages and area.first_page is not None:
            rest = select(count == 0, count, count - 1)
            first, last = ((each & mask) % area.cells for each in (start, start + rest))
            self.guard((rest >> area.page_shift == 0) & (last - first == rest))
            self._store(runtime.DIRTY, (first >> area.page_shift) + area.first_page, Known(1, 8))
        text = self[runtime.INPUT_AT], copied.resize(32), tail
        self.line = Call("store_input", (), (*text, start, count, mask))

    def milliseconds(self, *, after_step: bool = False) -> Value:
        if self.realtime:
            return self[runtime.NOW]
        return (self.steps_done() + int(after_step)) // self.machine.steps_per_millisecond

    def show_frame(self) -> None:
        if self.shows_frames:
            self.outside()
        self[runtime.FRAMES] += 1

    def warn(self, text: str, *shown: Value) -> None:
        key = runtime.fingerprint(text, shown)
        self.guard(self.load(key % self.sizes[runtime.WARNED], memory=runtime.WARNED) == key)

    def outside(self) -> NoReturn:
        raise NotKnown

    def halt(self, *, is_step: bool = True) -> None:
        self.outside()

    def pause(self) -> None:
        self.outside()
