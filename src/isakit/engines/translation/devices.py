"""The console, the clock and the display, for code that is generated and so cannot call Python."""

from abc import abstractmethod
from typing import NoReturn

from isakit.engines.mapping import room_for_string
from isakit.engines.translation.operations import Call
from isakit.isa import Value, select
from isakit.isa.processor import Processor
from isakit.isa.values import Known, NotKnown, Signed
from isakit.state import runtime
from isakit.state.layout import Layout

LONGEST_NUMBER = len(str(-(1 << 63)))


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
    def _steps(self) -> Value: ...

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

    def read_string(self, address: Value) -> Value:
        memory = self.machine.memory
        # A watch would miss the routine's stores.
        if self.is_watched or memory.bits < 8:
            raise NotKnown
        start, _, mask = cells = self._cells_from(address)
        area, at = self.layout.areas[memory], self[runtime.INPUT_AT]
        length, end, fits = self._call("find_line", (16, 16, 1), at, self[runtime.TEXT_END], *cells)
        self._require_input(end - 1 != self[runtime.TEXT_END])
        self.guard(fits)
        if self.marks_pages and area.first_page is not None:
            first, last = ((each & mask) % area.cells for each in (start, start + length.resize(64)))
            self.guard((length >> area.page_shift == 0) & (last - first == length.resize(64)))
            for cell in (first, last):
                self._store(runtime.DIRTY, (cell >> area.page_shift) + area.first_page, Known(1, 8))
        self.line = Call("store_line", (), (at, length, start, mask))
        self[runtime.INPUT_AT] = end
        return length.resize(address.bits)

    def milliseconds(self, *, after_step: bool = False) -> Value:
        if self.realtime:
            return self[runtime.NOW]
        return (self._steps() + int(after_step)) // self.machine.steps_per_millisecond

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
