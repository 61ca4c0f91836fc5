"""The native code of one VM: compiling regions, entering them in the directory, and taking them out."""

from isakit.engines.native.directory import Directory
from isakit.engines.native.function import FunctionWriter
from isakit.engines.native.graph import Graph
from isakit.engines.native.sandbox import FUNCTIONS, Module, Sandbox
from isakit.engines.probes import Session
from isakit.engines.state import Location
from isakit.engines.translation.regions import Region


class Unit:
    """A compiled region. `entries` gives, by location, its label and the budget that it needs."""

    module: Module

    def __init__(self, region: Region, number: int, is_single: bool) -> None:
        self.region, self.number, self.is_single = region, number, is_single
        self.entries: dict[Location, tuple[int, int]] = {}
        self.sites: list[Location | None] = []
        self.is_outdated = False
        # Steps interpreted because a run ended or began between its entries.
        self.steps_adrift = 0


class Library:
    def __init__(self, session: Session) -> None:
        self.layout, self.world = session.state.layout, session.world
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
        graph = Graph(region, is_connected=not is_single)
        writer = FunctionWriter(self.layout, graph, uses_locals=not is_single)
        unit.module = self.sandbox.compile_function(writer.text(), unit.number)
        unit.sites = writer.sites
        unit.entries = {block.location: (writer.labels[block], graph.needs[block]) for block in graph.entries}
        return unit

    def add(self, unit: Unit) -> None:
        self.sandbox.install(unit.module)
        self.units[unit.region] = self.by_number[unit.number] = unit
        for location in unit.entries:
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
