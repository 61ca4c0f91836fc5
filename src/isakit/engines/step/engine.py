"""Interprets a program, and compiles the parts that repeat to Python."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING

from isakit.engines.engine import Engine
from isakit.engines.interpreter import Interpreter, Remembered, Stop
from isakit.engines.observations import MOST_REMEMBERED
from isakit.engines.session import Session
from isakit.state.buffers import Location
from isakit.state.runtime import ELSEWHERE, SHORT, UNTIL

if TYPE_CHECKING:
    from isakit.engines.step.python_code import Function
    from isakit.engines.translation.regions import Region
else:  # Quoting the name would cost every start a call of `compile`.
    Region = object

# In interpreted steps: compiling one instruction, and importing the compiler.
HOT, COMPILER_PRICE = 8, 450
# A program that is run again, as a grader does, will be run many times.
HOT_AGAIN = 2
# Its other inputs will take other ways, so this many instructions that have yet to run are compiled too.
GUESSES_AGAIN = 16
# In instructions. At the second number all are dropped, which bounds the memory.
LARGEST_REGION, MOST_COMPILED = 60, 25_000
# Work is counted in compiled steps; a slice of it takes a few milliseconds.
SLICE, CALL_COST, INTERPRETED_COST, COMPILING_COST = 10_000, 10, 100, 250
SHORTEST_COMPILED_RUN = 16


class Compiled:
    def __init__(self, region: Region, function: Function, settings: Hashable) -> None:
        self.region, self.function, self.settings = region, function, settings


class Repertoire:
    """What the VMs of one program have decoded and compiled, so that the next one need not."""

    def __init__(self) -> None:
        self.decoded: dict[int, Remembered] = {}
        self.heat: Counter[object] = Counter()
        self.compiled: dict[Location, Compiled] = {}


class Warm:
    """The locations that have been interpreted this often, or compiled."""

    def __init__(self, repertoire: Repertoire, heat: int) -> None:
        self.repertoire, self.heat = repertoire, heat

    def __contains__(self, location: object) -> bool:
        return location in self.repertoire.compiled or self.repertoire.heat[location] >= self.heat


class StepEngine(Engine[Region]):
    # Of all VMs in this process.
    cold_steps = 0

    def __init__(self, session: Session, interpreter: Interpreter, repertoire: Repertoire) -> None:
        super().__init__(session, interpreter)
        self.repertoire = repertoire
        self.hot, self.guesses = (HOT_AGAIN, GUESSES_AGAIN) if repertoire.heat else (HOT, 0)
        self.entries: dict[Location, tuple[Function, int, Region]] = {}
        self.installed: set[Region] = set()
        self.work = self.compiled_instructions = 0

    def run(self, until: int) -> Stop | None:
        state, interpreter, entries, slot = self.state, self.interpreter, self.entries, self.steps_slot
        registers, until_slot = state.registers, state.slots[UNTIL]
        self.review()
        slice_end = self.work + SLICE
        while (left := until - registers[slot]) and self.work < slice_end:
            location = state.location()
            entry = entries.get(location) or (left >= SHORTEST_COMPILED_RUN and self._warm(location))
            if entry:
                budget = min(left, SLICE)
                registers[until_slot] = end = registers[slot] + budget
                unused, status = entry[0](entry[1], budget, registers, state.views)
                registers[slot] = end - unused
                self.work += budget - unused + CALL_COST
                if (status == ELSEWHERE and unused < budget) or (status == SHORT and budget < left):
                    continue
                if registers[slot] == until:
                    break
            self.work += INTERPRETED_COST
            if (stop := interpreter.step(until)) or interpreter.ends_slice:
                return stop
            self.review()
        return None

    def _warm(self, location: Location) -> tuple[Function, int, Region] | None:
        repertoire = self.repertoire
        compiled = repertoire.compiled.get(location)
        if compiled is None or not self._fits(compiled):
            if len(repertoire.heat) >= MOST_REMEMBERED:
                repertoire.heat.clear()
            repertoire.heat[location] = heat = repertoire.heat[location] + 1
            StepEngine.cold_steps += 1
            if heat < self.hot or self.cold_steps < COMPILER_PRICE or not self.admit(location):
                return None
            repertoire.heat[location] = 0
            compiled = self._compile(location)
        region = compiled.region
        self.rely_on(region)
        self.installed.add(region)
        for number, start in enumerate(region.blocks):
            self.entries[start] = compiled.function, number, region
        return self.entries[location]

    def _compile(self, location: Location) -> Compiled:
        from isakit.engines.step.python_code import compile_region
        from isakit.engines.translation.blocks import Translator
        from isakit.engines.translation.regions import Scope, find_region

        if self.compiled_instructions >= MOST_COMPILED:
            self.forget()
            self.compiled_instructions, self.repertoire.compiled = 0, {}
        scope = Scope(LARGEST_REGION, Warm(self.repertoire, self.hot // 2), self.guesses)
        region = find_region(Translator(self.session, marks_pages=True), [location], scope)
        compiled = Compiled(region, compile_region(region, self.state.layout), self._settings())
        self.repertoire.compiled |= dict.fromkeys(region.blocks, compiled)
        self.compiled_instructions += (size := len(region.instructions) + region.further_ways)
        self.work += COMPILING_COST * size
        return compiled

    def _settings(self) -> Hashable:
        """All that a translation depends on, apart from the code itself."""
        world = self.session.world
        is_plain = not (any(self.session.probes) or world.handlers or world.on_frame)
        return (self.observations.premises, world.realtime, bool(world.on_report)) if is_plain else object()

    def _fits(self, compiled: Compiled) -> bool:
        code = compiled.region.assumptions.code
        return compiled.settings == self._settings() and self.observations.is_unchanged(code)

    def regions(self) -> Iterable[Region]:
        return self.installed

    def drop(self, region: Region) -> None:
        self.installed.remove(region)
        for location in region.blocks:
            if location in self.entries and self.entries[location][2] is region:
                del self.entries[location]

    def outdate(self, region: Region) -> None:
        self.drop(region)
        for location in region.blocks:
            self.repertoire.compiled.pop(location, None)
