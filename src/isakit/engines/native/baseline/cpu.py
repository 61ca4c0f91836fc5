"""A `Cpu` that knows neither the program nor where in it it is."""

from collections.abc import Callable
from functools import partial
from typing import cast

from isakit.engines.call_chain import CallChainCpu
from isakit.engines.mapping import placed
from isakit.engines.native import tables
from isakit.engines.native.baseline import tree
from isakit.engines.native.baseline.explorer import Explorer
from isakit.engines.native.baseline.stand_ins import AnyNumber, AnyRegister
from isakit.engines.native.variant import Variant
from isakit.engines.translation.devices import Devices
from isakit.engines.translation.operations import Call
from isakit.isa import Memory, Place, Register, Value, View, select
from isakit.isa.values import Known, Node, NotKnown, fit
from isakit.state import runtime
from isakit.state.layout import Layout
from isakit.state.reports import header_of

# These live in WebAssembly's locals alone, as the program counter and the context do while it runs.
BUDGET, POSITION = Register("budget", 32), Register("position", 64)
USUALS = Register("calls of usually", 32)
# What a way has done, as far as later code depends on it.
HAS_JUMPED, HAS_STORED, HAS_WRITTEN = "has jumped", "has stored to the main memory", "has written output"


class BaselineCpu(CallChainCpu, Devices):
    def __init__(self, layout: Layout, variant: Variant) -> None:
        self.layout, self.variant, self.graph = layout, variant, Explorer()
        machine, sizes = layout.machine, dict(layout.rooms)
        self.location = [machine.pc, *machine.context]
        self.locals = [*self.location, BUDGET, POSITION, USUALS]
        self.prelude: tree.Path = []
        if layout.is_elastic:
            size = self.graph.bounded(64, sizes[machine.code])
            self.prelude.append(tree.Load(size, tables.CONTROL, Known(tables.CODE_SIZE, 32)))
            sizes[machine.code] = cast(int, AnyNumber(size, self.guard))
        if machine.memory.regions:
            sizes[machine.memory] = layout.sizes[machine.memory]
        super().__init__(machine, sizes)
        self.reporting, self.realtime = variant.reporting, variant.realtime
        self.shows_frames, self.marks_pages = variant.shows_frames, variant.marks_pages
        self.is_watched = variant.is_watched
        self.handlers = {device: dict.fromkeys(numbers) for device, numbers in variant.attached}

    @property
    def here(self) -> int:  # type: ignore[override]
        return cast(int, AnyNumber(self.origin(0).resize(self.machine.pc.bits), self.guard))

    def origin(self, index: int) -> Value:
        """Of the location at which the step began. The host has too few registers to hold that."""
        return self._load(tables.ORIGIN, Known(index, 32), 1)

    def note_origin(self) -> None:
        for index, register in enumerate(self.location):
            self._store(tables.ORIGIN, Known(index, 32), self[register].resize(64))

    @property
    def line(self) -> Call | None:
        return self.graph.walk.line

    @line.setter
    def line(self, call: Call | None) -> None:
        self.graph.walk.line = call

    def note(self, effect: str) -> None:
        self.graph.walk.effects |= {effect}

    def go_to(self, label: str) -> None:
        self.graph.emit(lambda: tree.Goto(label))

    def guard(self, condition: Value, label: str = tree.BAIL) -> None:
        if isinstance(fit(condition, 1), Node):
            if not self.graph.walk.numbers.get(condition):
                self.graph.emit(lambda: tree.Guard(condition, label))
        elif not condition.limit:
            raise NotKnown

    # Registers

    def is_numbered(self, thing: object) -> bool:
        """Whether it is a register that can be reached by the number of its slot."""
        return type(thing) is Register and thing in self.layout.slots and thing not in self.location

    def register(self, register: Register | View) -> Place:
        if self.is_numbered(register):
            register = AnyRegister(
                Known(self.layout.slots[cast(Register, register)], 32), register.bits, None, self.layout.slots
            )
        return super().register(register)

    def _is_local(self, register: Register) -> bool:
        if isinstance(register, AnyRegister) or self.is_numbered(register):
            return False
        if register not in self.layout.slots and register not in self.locals:
            raise self.unlisted(register)
        return True

    def __setitem__(self, register: Register | View, value: Value | int) -> None:
        super().__setitem__(register, value.fitted(register.bits) if isinstance(value, AnyNumber) else value)

    def _get(self, register: Register) -> Value:
        graph, is_local = self.graph, self._is_local(register)
        if is_local and register in graph.walk.locals:
            return graph.walk.locals[register]
        value = graph.emit(lambda: tree.Read(graph.leaf(register.bits), register)).result
        if is_local:
            graph.walk.locals[register] = value
        return value

    def _set(self, register: Register, value: Value) -> None:
        if self._is_local(register):
            self.graph.walk.locals[register] = value
        self.graph.emit(lambda: tree.Write(register, value))
        if register is runtime.OUTPUT_END and runtime.REPORTS in self.sizes:
            self.note(HAS_WRITTEN)
        if isinstance(register, AnyRegister):  # Writing them back is cheaper than telling them apart.
            for each in self.machine.stored_registers:
                if each.hardwired:
                    self._set(each, Known(each.initial, each.bits))

    # Memory

    def _checked(self, memory: Memory, address: Value | int, cells: int) -> Value:
        if isinstance(address, AnyNumber):
            address = address.operands[0]
        if not isinstance(size := self.sizes.get(memory), AnyNumber):
            return super()._checked(memory, address, cells)
        wide = address.resize(64) if isinstance(address, Value) else Known(address % (1 << 64), 64)
        wide = wide % size.operands[0] if memory.mirrored else wide
        self.guard(size > wide)
        if cells > 1:
            self.guard(size > wide + (cells - 1))
        return wide

    def _index_in_regions(self, address: Value, cells: int, is_noted: bool = True) -> Value:
        def find() -> Value:
            for number, region in enumerate(self.layout.memory_map.regions):
                index, is_inside = placed(address, cells, [region])
                if self.holds(is_inside):
                    if is_noted:
                        site = self.origin(0).resize(32) & runtime.SITE_MASK
                        reached = self._load(runtime.REGIONS_REACHED, site, 1)
                        self._store(runtime.REGIONS_REACHED, site, reached | runtime.bit_of(number))
                    return index
            raise NotKnown

        return self.graph.merged(find)

    def _index(self, memory: Memory, address: Value, cells: int) -> Value:
        index, size = address.resize(32), self.layout.rooms[memory] if memory.regions else self.sizes[memory]
        if not self.layout.areas[memory].is_reversed:
            return index
        return (size.fitted(32) if isinstance(size, AnyNumber) else size) - cells - index

    def _load(self, memory: Memory, address: Value, cells: int) -> Value:
        if self.line and memory is self.machine.memory:
            raise NotKnown
        graph, index = self.graph, self._index(memory, address, cells)
        return graph.emit(lambda: tree.Load(graph.leaf(memory.bits * cells), memory, index)).result

    def _store(self, memory: Memory, address: Value, value: Value) -> None:
        area, cells = self.layout.areas[memory], value.bits // memory.bits
        if isinstance(value, AnyNumber) and cells > 1:
            raise NotKnown
        if memory is self.machine.memory:
            if self.line:
                raise NotKnown
            self.note(HAS_STORED)
            if self.is_watched:
                self.heed(tables.ON_STORE, address.resize(64), value.resize(64), Known(cells, 64))
        if memory is self.machine.code:
            is_past_code = address.resize(64) >= self.control(tables.CODE_END)
            self._expect(is_past_code, partial(self._require_uncompiled, address, cells))
        index = self._index(memory, address, cells)
        self.graph.emit(lambda: tree.Store(memory, index, value))
        if self.marks_pages and area.first_page is not None:
            page = (address.resize(64) >> area.page_shift) + area.first_page
            self._store(runtime.DIRTY, page, Known(1, 8))

    def _require_uncompiled(self, address: Value, cells: int) -> None:
        self.guard(self._load(runtime.COMPILED, address, cells) == 0)

    def control(self, cell: int) -> Value:
        return self.load(cell, memory=tables.CONTROL)

    def charge(self, steps: Value) -> None:
        """For work as long as so many steps: the baseline returns that much sooner, so slices stay short."""
        taken = select(steps < self[BUDGET], steps, self[BUDGET] - 1)
        self[BUDGET] -= taken
        self.cell(tables.BASELINE_UNTIL, tables.CONTROL).value -= taken.resize(64)

    def heed(self, function: int, *arguments: Value) -> None:
        """Bail out if a probe would stop the run."""
        graph = self.graph
        stops = graph.emit(lambda: tree.Ask(graph.leaf(1), function, arguments)).result
        self.guard(~(stops & self[runtime.ARMED]))

    # Decisions and control

    def holds(self, condition: Value) -> bool:
        return bool(int(fit(condition, 1)))

    def usually(self, condition: Value) -> bool:
        """The compiler is told of a surprise under the name that `ProbedCpu.next_bet` gives it."""
        self[USUALS] += 1
        if isinstance(fit(condition, 1), Known) or not isinstance(condition, Node):
            return bool(condition.limit)
        if is_true := bool(self.graph.number_of(condition, is_lopsided=True)):
            return is_true
        here, which = self.origin(0), self[USUALS].resize(64)
        record = (here + which * 1201 & tables.mask_of(tables.SURPRISES)) * 2
        self._store(tables.SURPRISES, record, which)
        self._store(tables.SURPRISES, record + 1, here)
        return False

    def _expect(self, condition: Value, otherwise: Callable[[], None]) -> None:
        self.graph.merged(lambda: None if self.usually(condition) else otherwise())

    def require(self, condition: Value, kind: str, cause: str, *shown: Value) -> None:
        self.guard(condition)

    def jump(self, target: Value | int) -> None:
        self.note(HAS_JUMPED)
        super().jump(target)

    def _position(self) -> Value:
        return self[POSITION] if self.machine.locate else self.origin(0)

    # Devices

    def _call(self, routine: str, result_bits: tuple[int, ...], *arguments: Value) -> tuple[Value, ...]:
        graph = self.graph
        graph.walk.locals.clear()  # They are read anew, so that none outlives the call.
        return graph.emit(lambda: Call(routine, tuple(map(graph.leaf, result_bits)), arguments)).results

    def _expose_memory(self) -> None:
        if HAS_STORED in self.graph.walk.effects:
            raise NotKnown

    def write_report(self, text_of: Callable[..., str], *values: Value) -> None:
        """Compiled code leaves this to the baseline: making the text takes far longer than coming here."""
        queue, kinds = runtime.REPORTS, self.machine.reports
        if queue in self.sizes and text_of in kinds and HAS_WRITTEN not in self.graph.walk.effects:
            header = Known(header_of(kinds.index(text_of), len(values)), 64)
            cells, depth = [header, self[runtime.OUTPUT_END], *values], self[queue.depth]
            self.guard(depth <= self.sizes[queue] - len(cells))
            for offset, cell in enumerate(cells):
                self._store(queue, depth + offset, cell.resize(64))
            self[queue.depth] = depth + len(cells)
        else:
            super().write_report(text_of, *values)

    def _require_input(self, is_there: Value) -> None:
        self.guard(is_there, tree.STARVE)

    def steps_done(self) -> Value:
        return self.control(tables.BASELINE_UNTIL) - self[BUDGET].resize(64)
