"""The native code of one VM: compiling regions, entering them in the directory, and taking them out."""

from functools import cached_property

from isakit.engines.native.codegen import generate
from isakit.engines.native.directory import Directory
from isakit.engines.native.sandbox import FUNCTIONS, Module, Sandbox
from isakit.engines.session import Session
from isakit.engines.translation.regions import Region
from isakit.state.buffers import Location

# Single steps are compiled this many at a time: Cranelift is slow on a function with thousands of entries.
STRETCH = 256


class Stretch:
    """Neighbouring instructions, and how often one was interpreted because a run ended or began there."""

    def __init__(self, locations: list[Location]) -> None:
        self.locations, self.steps_adrift = locations, 0


class Unit:
    """A compiled region. `entries` gives, by location, its label and the budget that it needs."""

    module: Module

    def __init__(self, region: Region, number: int, is_single: bool) -> None:
        self.region, self.number, self.is_single = region, number, is_single
        self.entries: dict[Location, tuple[int, int]] = {}
        self.sites: list[Location | None] = []
        self.is_outdated = False

    @cached_property
    def stretches(self) -> dict[Location, Stretch]:
        ordered = sorted(self.region.instructions)
        stretches = [Stretch(ordered[first : first + STRETCH]) for first in range(0, len(ordered), STRETCH)]
        return {location: stretch for stretch in stretches for location in stretch.locations}


class Library:
    def __init__(self, session: Session) -> None:
        self.layout, self.has_run = session.state.layout, session.observations.successors
        self.directory = Directory(self.layout)
        self.sandbox = Sandbox([self.directory.end, *self.layout.buffer_lengths[1:]])
        self.directory.attach(self.sandbox.buffers[0])
        self.drive = self.sandbox.driver(self.directory.driver_text(self.sandbox.imports))
        session.state.move_to(self.sandbox.buffers, owner=self.sandbox)
        self.units: dict[Region, Unit] = {}
        self.by_number: dict[int, Unit] = {}
        self.fast: dict[Location, Unit] = {}
        self.single: dict[Location, Unit] = {}

    @property
    def is_full(self) -> bool:
        return self.directory.is_crowded or len(self.units) >= FUNCTIONS - 1

    def fast_units(self) -> list[Unit]:
        return [unit for unit in self.units.values() if not unit.is_single]

    def run(self) -> tuple[int, Unit]:
        """Run from the state's location, which has an entry. Gives the status, and the unit that ran last."""
        self.drive()
        status, number = self.directory.result
        return status, self.by_number[number]

    def compile(self, region: Region, is_single: bool) -> Unit:
        unit = Unit(region, next(n for n in range(1, FUNCTIONS) if n not in self.by_number), is_single)
        code = generate(self.layout, region, {} if is_single else self.counts(region))
        unit.module = self.sandbox.compile_function(code.text, unit.number)
        unit.sites, unit.entries = code.sites, code.entries
        return unit

    def counts(self, region: Region) -> dict[Location, int]:
        return {location: 1000 for location in region.blocks if location in self.has_run}

    def add(self, unit: Unit) -> None:
        self.sandbox.install(unit.module)
        self.units[unit.region] = self.by_number[unit.number] = unit
        for location in unit.entries:
            # A copy of another unit's code may be partial, so that unit keeps its entry.
            if unit.is_single or location not in self.fast or location in unit.region.seeds:
                self._enter(location, unit)

    def _enter(self, location: Location, unit: Unit) -> None:
        label, need = unit.entries[location]
        if unit.is_single:
            self.single[location] = unit
            self.directory.set_single(location, unit.number, label)
        else:
            self.fast[location] = unit
            self.directory.set_fast(location, unit.number, label, need)

    def remove(self, region: Region) -> None:
        unit = self.units.pop(region)
        del self.by_number[unit.number]
        owners = self.single if unit.is_single else self.fast
        for location in unit.entries:
            if owners.get(location) is unit:
                del owners[location]
                (self.directory.set_single if unit.is_single else self.directory.set_fast)(location, 0)
