"""The `Cpu` of the compilers. To recording and fetching it adds the devices."""

from isakit.engines.translation.fetching import Fetcher
from isakit.engines.translation.operations import Call, Elapsed
from isakit.engines.translation.trace import Trace
from isakit.isa import Memory, Value, select
from isakit.isa.values import Known, NotKnown, Signed
from isakit.state import runtime

LONGEST_NUMBER = len(str(-(1 << 63)))


class Tracer(Fetcher):
    def record(self, trace: Trace) -> None:
        # A line cannot be taken back, so it is stored only when its instruction can no longer fail.
        self.line: Call | None = None
        super().record(trace)
        if self.line:
            trace.overwrite(self.line)

    def _load(self, memory: Memory, address: Value, cells: int) -> Value:
        if self.line and memory is self.machine.memory:
            raise NotKnown
        return super()._load(memory, address, cells)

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
        if self.line or any(cells.access.memory is memory for cells, _, _ in self.stored):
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
        window = self[runtime.INPUT_AT], self[runtime.TEXT_END], self[runtime.INPUT_IS_ALL]
        number, end, is_read = self._call("read_number", (64, 16, 1), *window)
        self.guard(is_read)
        self[runtime.INPUT_AT] = end
        return number.resize(bits)

    def read_string(self, address: Value) -> Value:
        memory = self.machine.memory
        # A watch would miss the routine's stores.
        if self.stored or self.line or self.probes.written or self.probes.changed or memory.bits < 8:
            raise NotKnown
        self.trace.commit()
        area, at = self.state.areas[memory], self[runtime.INPUT_AT]
        start = self._checked(memory, address, 1).resize(32)
        last = Known(min(self.memory_size, 1 << address.bits) - 1, 32)
        length, end, fits = self._call("find_line", (16, 16, 1), at, self[runtime.TEXT_END], start, last)
        self.guard(fits)
        if self.marks_pages and area.first_page is not None:
            self.guard(length >> area.page_shift == 0)
            for cell in (start, start + length.resize(32)):
                self._write(runtime.DIRTY, (cell >> area.page_shift) + area.first_page, Known(1, 8), False)
        self.line = Call("store_line", (), (at, length, start))
        self[runtime.INPUT_AT] = end
        return length.resize(address.bits)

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
