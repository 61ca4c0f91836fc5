"""Runs native code, and interprets where there is none.

Whatever is slow runs up a debt, counted in interpreted steps. When the debt reaches the price of the
compilation that would end it, that is done: so at most half of the time is ever lost either way.
"""

import gc
from collections import Counter
from collections.abc import Callable, Iterable

from isakit.engines.engine import Engine
from isakit.engines.interpreter import Interpreter, Stop
from isakit.engines.native.directory import CROSSINGS_A_CALL
from isakit.engines.native.function import SITE_SHIFT
from isakit.engines.native.library import Library, Unit
from isakit.engines.session import Session
from isakit.engines.translation.blocks import Translator
from isakit.engines.translation.regions import MOST_TARGETS, Region, Scope, find_region, single_steps
from isakit.state.buffers import Location
from isakit.state.runtime import ELSEWHERE, NATIVE_STEPS, OUTSIDE, SHORT, UNTIL

# In instructions: see Scope.
LARGEST_REGION, FIRST_GUESSES, MOST_COPIES = 40_000, 100, 200
SMALL_PROGRAM = 1000
# A region that was cut short grows with the square of its size: each try that falls short is wasted.
GROWTH_DIVISOR = 4
# A slice is a millisecond or two of native code, or some ten of interpreting.
NATIVE_SLICE, INTERPRETED_SLICE = 1 << 22, 400
# Of any compilation, and of each instruction in it.
BASE_PRICE, INSTRUCTION_PRICE = 24, 3
CROSSINGS_A_STEP = 1500


class NativeEngine(Engine):
    def __init__(self, session: Session, interpreter: Interpreter, is_eager: bool) -> None:
        super().__init__(session, interpreter)
        self.library = Library(session)
        self.until_slot, self.native_slot = self.state.slots[UNTIL], self.state.slots[NATIVE_STEPS]
        self.is_eager = is_eager
        self._start_afresh()

    def _start_afresh(self) -> None:
        self.translator = Translator(self.session, marks_pages=self.session.keeps_history)
        # Since the last compilation: what was interpreted, and where native code wanted an entry.
        self.visits: Counter[Location] = Counter(() if self.is_eager else self.observations.successors.keys())
        self.handovers: set[Location] = set()
        self.debt = BASE_PRICE
        self.compiles_at_once = self.is_eager
        # The units that native code has crossed between, and the debt that this has run up.
        self.neighbours: set[Unit] = set()
        self.crossing_debt = 0
        # The unit between whose entries a run has ended.
        self.adrift: Unit | None = None

    def run(self, until: int) -> Stop | None:
        state, library, registers, slot = self.state, self.library, self.state.registers, self.steps_slot
        self.review()
        end = registers[self.until_slot] = min(until, registers[slot] + NATIVE_SLICE)
        for _ in range(INTERPRETED_SLICE):
            location, status = state.location(), ELSEWHERE
            if location in library.fast or location in library.single or self._compiles(location):
                start = registers[slot]
                status, unit = library.run()
                registers[self.native_slot] += registers[slot] - start
                if registers[slot] == end or (status == SHORT and end < until):
                    self.adrift = unit
                    return None
                if self._note_exit(unit, status) and registers[slot] > start:
                    continue
            stop = self.interpreter.step(end)
            if status == OUTSIDE:
                self.handovers.add(state.location())
            if stop or self.interpreter.ends_slice or registers[slot] == end:
                return stop
            self.review()
        return None

    def _note_exit(self, unit: Unit, status: int) -> bool:
        """Learn from why native code has stopped. False if the next step is the interpreter's."""
        self.adrift = unit if status == SHORT else None
        if status == SHORT:
            self._drift(unit)
            return False
        if status % (1 << SITE_SHIFT) != ELSEWHERE:
            self.debt += 1
            if unit.is_outdated and self.debt >= price_of([unit]):
                self._rebuild([unit])
            return False
        location = self.state.location()
        if site := unit.sites[status >> SITE_SHIFT]:
            self.observations.went(site, location)
            self.review()
        if location in self.library.fast:
            self._cross(unit, self.library.fast[location])
            return True
        self.handovers.add(location)
        return location not in self.library.single or self._compiles(location)

    # When to compile

    def _compiles(self, location: Location) -> bool:
        """Count a step that has no fast code, and compile it if the time has come."""
        if self.adrift and location in self.adrift.region.instructions:
            self._drift(self.adrift)
            return location in self.library.single
        self.adrift = None
        self.debt += 1
        self.visits[location] = visits = self.visits[location] + 1
        begins_block = location in self.handovers or self.interpreter.has_jumped
        is_hot = visits >= (2 if begins_block else 4) and self.debt >= BASE_PRICE
        if (is_hot or self.compiles_at_once) and self.admit(location):
            self._explore([location, *sorted(self.handovers - self.library.fast.keys())])
        return location in self.library.fast

    def _cross(self, origin: Unit, target: Unit) -> None:
        """The driver has stopped after its share of crossings, and this was the last."""
        self.neighbours = {*self.neighbours, origin, target}.intersection(self.library.fast_units())
        self.crossing_debt += CROSSINGS_A_CALL // CROSSINGS_A_STEP
        units = sorted(self.neighbours, key=lambda unit: unit.number)
        if self.crossing_debt >= price_of(units):
            fits = (
                size_of(units) < LARGEST_REGION
                and sum(len(unit.entries) for unit in units) < 2 * MOST_TARGETS
            )
            if fits and (len(units) > 1 or any(unit.is_outdated for unit in units)):
                self._rebuild(units)
            self.neighbours, self.crossing_debt = set(), 0

    def _drift(self, unit: Unit) -> None:
        """Count a step between a unit's entries, and give its stretch of code single steps when that pays."""
        stretch = None if unit.is_single else unit.stretches.get(self.state.location())
        if stretch is None:
            return
        stretch.steps_adrift += 1
        if stretch.steps_adrift >= 2 * BASE_PRICE + INSTRUCTION_PRICE * len(stretch.locations):
            stretch.steps_adrift = 0
            if locations := [each for each in stretch.locations if each not in self.library.single]:
                self._add(lambda: single_steps(self.translator, locations), is_single=True)

    def _explore(self, seeds: list[Location]) -> None:
        """Compile new code: with the rest if that is small or was cut short, else beside it."""
        units, guesses = self.library.fast_units(), FIRST_GUESSES + len(self.visits)
        if any(not unit.region.left_out.isdisjoint(seeds) for unit in units):
            # The more of a program has proved to run, the more of the rest is compiled before it does.
            growing = [unit for unit in units if size_of([unit]) < LARGEST_REGION // 2]
            self._rebuild(growing, seeds, guesses + size_of(units) ** 2 // GROWTH_DIVISOR)
        elif size_of(units) > SMALL_PROGRAM:
            self._rebuild([], seeds, guesses)
        elif self.debt >= price_of(units):
            self._rebuild(units, seeds, guesses)

    def _rebuild(self, units: list[Unit], seeds: Iterable[Location] = (), guesses: int = 0) -> None:
        """Compile one region in place of these, with what has been interpreted lately."""
        library = self.library
        starts = [*(seed for unit in units for seed in unit.region.seeds), *seeds]
        own = set().union(*(unit.region.instructions for unit in units))
        for unit in units:
            library.remove(unit.region)
        others = set().union(*(unit.region.instructions for unit in library.fast_units())) - own
        scope = Scope(LARGEST_REGION, own.union(self.visits), guesses, MOST_COPIES, others, library.fast)
        self._add(lambda: find_region(self.translator, starts, scope), is_single=False)
        self.visits, self.handovers = Counter(), set()
        self.debt, self.compiles_at_once, self.adrift = 0, False, None

    def _add(self, find: Callable[[], Region], is_single: bool) -> None:
        library, world = self.library, self.session.world
        if library.is_full:
            self.forget()
            library.directory.clear()
        # Translating makes a great many objects and no garbage, so collecting would only double its time.
        was_collecting = gc.isenabled()
        gc.disable()
        try:
            unit = world.waiting_for(lambda: library.compile(find(), is_single))
        finally:
            if was_collecting:
                gc.enable()
        self.rely_on(unit.region)
        library.add(unit)

    # Keeping the library right

    def regions(self) -> Iterable[Region]:
        return self.library.units

    def drop(self, region: Region) -> None:
        # Code that has changed once may change again: see what else does before compiling it anew.
        self.debt = min(self.debt, BASE_PRICE - price_of([self.library.units[region]]))
        self.library.remove(region)
        self.adrift = None

    def outdate(self, region: Region) -> None:
        unit = self.library.units[region]
        unit.is_outdated = True
        if unit.is_single:
            self.library.remove(region)

    def forget(self) -> None:
        super().forget()
        self._start_afresh()


def price_of(units: list[Unit]) -> int:
    return BASE_PRICE + INSTRUCTION_PRICE * size_of(units)


def size_of(units: list[Unit]) -> int:
    return sum(len(unit.region.instructions) for unit in units)
