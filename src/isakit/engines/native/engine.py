"""Runs native code, interprets where there is none, and compiles when that has cost as much as compiling would."""

from collections import Counter
from collections.abc import Iterable

from isakit.engines.engine import Engine
from isakit.engines.interpreter import Interpreter, Stop
from isakit.engines.native.function import SITE_SHIFT
from isakit.engines.native.library import Library, Unit
from isakit.engines.probes import Session
from isakit.engines.runtime import NATIVE_STEPS, UNTIL
from isakit.engines.state import Location
from isakit.engines.translation.operations import ELSEWHERE, OUTSIDE, SHORT
from isakit.engines.translation.regions import Limits, Region, find_region, single_steps
from isakit.engines.translation.tracer import Tracer

LIMITS = Limits(size=400, unseen=120)
# A slice is a millisecond or two of native code, or some ten of interpreting.
NATIVE_SLICE, INTERPRETED_SLICE = 1 << 22, 400
# Prices, in interpreted steps: of any compilation, and of each instruction in it.
BASE_PRICE, INSTRUCTION_PRICE = 24, 6


class NativeEngine(Engine):
    def __init__(self, session: Session, interpreter: Interpreter) -> None:
        super().__init__(session, interpreter)
        self.library = Library(session)
        self.until_slot, self.native_slot = self.state.slots[UNTIL], self.state.slots[NATIVE_STEPS]
        self.visits: Counter[Location] = Counter()
        # Where native code has left off for want of an entry, and which unit did.
        self.handovers: dict[Location, Unit] = {}
        self.debt = BASE_PRICE
        self.is_first = True
        self.adrift: Unit | None = None

    def run(self, until: int) -> Stop | None:
        state, library, registers = self.state, self.library, self.state.registers
        self.review()
        for _ in range(INTERPRETED_SLICE):
            location, status, unit = state.location(), ELSEWHERE, None
            if location in library.fast or location in library.single or self._compiles(location):
                start = registers[self.steps_slot]
                registers[self.until_slot] = end = min(until, start + NATIVE_SLICE)
                library.drive()
                registers[self.native_slot] += registers[self.steps_slot] - start
                status, unit = library.directory.result[0], library.by_number[library.directory.result[1]]
                if registers[self.steps_slot] == end or (status == SHORT and end < until):
                    self.adrift = unit
                    return None
                if self._hands_over(unit, status) and registers[self.steps_slot] > start:
                    continue
            if (stop := self.interpreter.step()) is None and unit and status == OUTSIDE:
                self.handovers[state.location()] = unit
            if stop or self.interpreter.went_outside or registers[self.steps_slot] == until:
                return stop
            self.review()
        return None

    def _hands_over(self, unit: Unit, status: int) -> bool:
        """Note why native code has stopped. True if it only lacks an entry to go on at."""
        self.adrift = unit if status == SHORT else None
        self.debt += status != SHORT
        if status % (1 << SITE_SHIFT) != ELSEWHERE:
            self._charge_for_drift()
            self._renew(unit)
            return False
        location = self.state.location()
        self.handovers[location] = unit
        if site := unit.sites[status >> SITE_SHIFT]:
            self.observations.went(site, location)
            self.review()
        return location not in self.library.single

    # When to compile

    def _compiles(self, location: Location) -> bool:
        """Count a step that has no native code, and compile it if the time has come."""
        if self.adrift and location in self.adrift.region.instructions:
            self._charge_for_drift()
            return location in self.library.single
        self.adrift = None
        self.debt += 1
        self.visits[location] += 1
        is_hot = self.visits[location] >= 2 and self._is_a_start(location)
        if not (is_hot or self.is_first):
            return False
        origin = self.handovers.get(location)
        origin = origin if origin and origin.region in self.library.units and not origin.is_single else None
        # Code that is passed to and fro belongs in one function, if that has room.
        grows = origin if origin and (origin.is_outdated or not origin.region.frontier) else None
        if self.debt < price_of(grows) or not self.admit(location):
            return False
        if grows:
            self._compile([*grows.region.seeds, location], replacing=grows)
        else:
            self._compile([location, *(origin.region.frontier if origin else ())])
        return location in self.library.fast

    def _is_a_start(self, location: Location) -> bool:
        """Whether a region that begins here would not begin in the middle of a block."""
        return location in self.handovers or self.interpreter.has_jumped or self.visits[location] >= 4

    def _renew(self, unit: Unit) -> None:
        if unit.is_outdated and self.debt >= price_of(unit):
            self._compile(list(unit.region.seeds), replacing=unit)

    def _charge_for_drift(self) -> None:
        unit, library = self.adrift, self.library
        if unit is None or unit.is_single:
            return
        unit.steps_adrift += 1
        if unit.steps_adrift >= price_of(unit):
            unit.steps_adrift = 0
            if locations := unit.region.instructions - library.single.keys():
                self._add(single_steps(self._tracer(), sorted(locations)), is_single=True)

    def _compile(self, seeds: list[Location], replacing: Unit | None = None) -> None:
        if replacing and replacing.region in self.library.units:
            self.drop(replacing.region)
        seeds = [seed for seed in dict.fromkeys(seeds) if seed not in self.library.fast] or seeds
        self._add(find_region(self._tracer(), seeds, LIMITS, self.library.fast), is_single=False)
        self.debt, self.is_first = 0, False
        self.visits.clear()

    def _add(self, region: Region, is_single: bool) -> None:
        library = self.library
        if library.is_full:
            self.forget()
            library.directory.clear()
        self.rely_on(region)
        wanted = {location for unit in library.units.values() for location in unit.region.frontier}
        library.add(library.compile(region, wanted, is_single))

    def _tracer(self) -> Tracer:
        return Tracer(self.session, marks_pages=self.session.keeps_history)

    # Keeping the library right

    def regions(self) -> Iterable[Region]:
        return self.library.units

    def drop(self, region: Region) -> None:
        self.library.remove(region)
        self.adrift = None

    def outdate(self, region: Region) -> None:
        unit = self.library.units[region]
        unit.is_outdated = True
        if unit.is_single:
            self.drop(region)

    def forget(self) -> None:
        super().forget()
        self.is_first, self.debt = True, BASE_PRICE


def price_of(unit: Unit | None) -> int:
    return BASE_PRICE + (INSTRUCTION_PRICE * len(unit.region.instructions) if unit else 0)
