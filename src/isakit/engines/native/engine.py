"""Runs native code, and has Python do the steps that only it can."""

from collections.abc import Callable, Iterable
from time import perf_counter
from typing import TYPE_CHECKING

from isakit.engines.engine import Engine
from isakit.engines.interpreter import Interpreter, Stop
from isakit.engines.native import store, tables
from isakit.engines.native.jobs import BUSY, Job
from isakit.engines.native.library import Library
from isakit.engines.native.sandbox import Module, compile_module
from isakit.engines.native.scheduler import Scheduler
from isakit.engines.native.unit import Unit
from isakit.engines.native.variant import Variant
from isakit.engines.session import Session
from isakit.state.console import InputPending
from isakit.state.runtime import NATIVE_STEPS, UNTIL

if TYPE_CHECKING:
    from isakit.engines.native.breakpoints import BreakpointTable

# A slice is a millisecond or two of native code, within these numbers of steps, or some five of Python.
SLICE_SECONDS, SHORTEST_SLICE, NATIVE_SLICE, INTERPRETED_SLICE = 0.001, 1 << 18, 1 << 23, 200
# Of those, the baseline does at most so many.
SLOW_SLICE, LONGEST_SLOW_SLICE = 1 << 19, 1 << 22
# For a baseline, and for a compilation that the run cannot do without.
WAITING_SECONDS, STALLED_SECONDS = 0.01, 0.04
NOWHERE = (1 << 64) - 1


class NativeEngine(Engine[Unit]):
    driver: Callable[[], None]

    def __init__(self, session: Session, interpreter: Interpreter) -> None:
        super().__init__(session, interpreter)
        self.library = library = Library(self.state)
        self.state.move_to(library.sandbox.buffers, owner=library.sandbox)
        self.until_slot, self.native_slot = self.state.slots[UNTIL], self.state.slots[NATIVE_STEPS]
        self.control, self.pace = library.control, SHORTEST_SLICE
        self.control[tables.SLOW_SLICE] = SLOW_SLICE
        self.control[tables.CODE_SIZE] = self.interpreter.code_size
        if self.observations.unreached_end is not None:
            library.flag((self.observations.unreached_end,), +1)
        # The baseline that is installed, one that is being built, and a scheduler once one is ready.
        self.installed: store.Key | None = None
        self.building: Job[Module] | None = None
        self.is_awaited = True
        self.scheduler: Scheduler | None = None
        self.breakpoints: BreakpointTable | None = None

    def is_ready(self, may_go_on: bool = False) -> bool:
        """Get the baseline for the present settings. False if that takes more than a moment.

        If the run `may_go_on` without it, that moment is spent only on one that `is_awaited`.
        """
        if self.scheduler:
            return True
        library, probes, variant = self.library, self.session.probes, Variant(self.session)
        key = store.baseline_key(library.layout, variant)
        if key != self.installed:
            module = None if self.building else store.ready_baseline(key)
            if module is None:
                if not self.building:
                    # Only a built-in machine's is kept for later runs. And jobs must not pile up.
                    self.is_awaited = key.is_built_in or BUSY.locked()
                    self.building = Job(lambda: store.build_baseline(library.layout, variant))
                job, self.is_awaited = self.building, self.is_awaited or not may_go_on
                if not job.is_done(WAITING_SECONDS if self.is_awaited else 0):
                    return False
                self.building, module = None, job.result()
            self.driver, self.installed = library.sandbox.runner(module), key
        if variant.is_watched:
            from isakit.engines.native.baseline.stops import watches_text

            text = watches_text(library.layout, variant, probes)
            library.sandbox.install(compile_module(library.layout.buffer_lengths, text))
        self._set_breakpoints(variant)
        self.control[tables.IS_COUNTING] = not probes.is_uncounted
        self.scheduler = Scheduler(self, library, key)
        return True

    def _set_breakpoints(self, variant: Variant) -> None:
        if self.breakpoints:
            self.breakpoints.clear()
            self.breakpoints = None
        if wanted := self.session.probes.breakpoints:
            from isakit.engines.native.breakpoints import BreakpointTable

            self.breakpoints = BreakpointTable(self.library, variant, wanted)

    def run(self, until: int) -> Stop | None:
        if not self.is_ready():
            return None
        assert self.scheduler
        scheduler, registers = self.scheduler, self.state.registers
        scheduler.tend()
        started = perf_counter()
        end = registers[self.until_slot] = min(
            until, registers[self.steps_slot] + min(self.pace, NATIVE_SLICE)
        )
        self.control[tables.MAY_END_EARLY] = end < until
        patched = len(self.observations.patched)
        for _ in range(INTERPRETED_SLICE):
            self.review()
            if scheduler.samples_wanted:
                scheduler.samples_wanted, status = scheduler.samples_wanted - 1, None
            else:
                status = self._drive(scheduler.weight)
            if status == tables.DONE:
                if end < until:
                    self._adjust_pace(perf_counter() - started)
                return None
            if status == tables.WASTEFUL:
                scheduler.close(self.state.location())
                continue
            if self.session.world.output.is_half_full:  # With room in the buffer, the step may be native.
                self.session.world.output.write()
                return None
            try:
                if status == tables.STARVED and self.session.world.input.replenish():
                    continue
            except InputPending:
                return Stop("input")
            location = self.state.location()
            stop = self.interpreter.step(end)
            if status is not None:
                scheduler.count_interpreted(location, went_outside=self.interpreter.ends_slice)
            if self.breakpoints:
                self.breakpoints.count_interpreted()
            if stop or self.interpreter.ends_slice or registers[self.steps_slot] == end:
                return stop
        if status == tables.STARVED:  # Input comes in such small pieces that compiling would gain nothing.
            self.control[tables.SLOW_STEPS] = 0
        elif len(self.observations.patched) == patched:  # Overwriting code needs Python only once a cell.
            # The run is hardly moving, and needs Python as much as the compiler does that might end that.
            scheduler.wait(STALLED_SECONDS)
        return None

    def _adjust_pace(self, seconds: float) -> None:
        """While a compiler runs, each return to Python waits for it to let go, so slices grow longer."""
        assert self.scheduler
        control, is_compiling = self.control, self.scheduler.pending is not None
        longer = min(control[tables.SLOW_SLICE] * 3 // 2, LONGEST_SLOW_SLICE)
        control[tables.SLOW_SLICE] = longer if is_compiling else SLOW_SLICE
        if is_compiling and self.pace <= LONGEST_SLOW_SLICE:
            self.pace = max(self.pace, longer)
        elif seconds < SLICE_SECONDS:
            self.pace = min(2 * self.pace, NATIVE_SLICE)
        elif seconds > 2 * SLICE_SECONDS:
            self.pace = max(self.pace // 2, SHORTEST_SLICE)

    def _drive(self, weight: int) -> int:
        control, observations, registers = self.control, self.observations, self.state.registers
        control[tables.CODE_END] = observations.code_end
        control[tables.HAS_BOUNDS] = bool(observations.bounds)
        unreached, start = observations.unreached_end, registers[self.steps_slot]
        control[tables.UNREACHED_END] = NOWHERE if unreached is None else unreached
        control[tables.WEIGHT] = weight
        control[tables.UNCOUNTED_END] = 0 if weight else control[tables.UNREACHED_END]
        control[tables.UNCOUNTED_FLOOR] = NATIVE_SLICE if weight else 0
        self.driver()
        registers[self.native_slot] += registers[self.steps_slot] - start
        return control[tables.STATUS]

    # Keeping the library right

    def regions(self) -> Iterable[Unit]:
        return self.library.numbers

    def drop(self, region: Unit) -> None:
        self.library.remove(region)

    def outdate(self, region: Unit) -> None:
        """Its side exits will show whether that matters."""

    def reconfigure(self) -> None:
        self.forget()
        if self.scheduler:
            self.scheduler.cancel()
        self.scheduler = self.building = None
