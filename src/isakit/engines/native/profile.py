"""What the baseline and the driver have counted, as it stood at one moment."""

from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import compress
from typing import NamedTuple

from isakit.engines.native import tables
from isakit.engines.native.library import Library
from isakit.engines.native.unit import Unit
from isakit.isa import Memory
from isakit.state.buffers import Location

# A status carries, above its low two bits, the number of the computed jump that left its region.
SITE_SHIFT = 2
# Compiled code expects a jump to go where it has gone at least once in so many times.
RAREST_TARGET = 512


class Counts(Mapping[Location, int]):
    """How often the baseline has done the instruction at a location. It holds those of at least `least`."""

    def __init__(self, table: memoryview, least: int) -> None:
        self.table, self.least = table, least

    def of(self, location: Location) -> int:
        return self.table[tables.counter_of(location, len(self.table))] >> 1

    def __getitem__(self, location: Location) -> int:
        if (count := self.of(location)) < self.least:
            raise KeyError(location)
        return count

    def __iter__(self) -> Iterator[Location]:
        raise TypeError("counts are kept by a hash of the location")

    def __len__(self) -> int:
        return len(self.table)


class Exit(NamedTuple):
    """`site` is the computed jump that was taken, if it was one."""

    unit: Unit
    site: Location | None
    location: Location
    times: int


class Profile:
    """Jumps are counted since the start, and side exits since the last profile."""

    def __init__(self, library: Library, least: int) -> None:
        self.library, self.counts, length = library, Counts(library.counts, 1), library.layout.location_length
        self.records = 0
        self.jumps: list[tuple[Location, Location]] = []
        # How often a run has arrived at a location by a jump or a side exit.
        self.arrivals: Counter[Location] = Counter()
        for times, *both in self._records(tables.JUMPS, least):
            site, target = tuple(both[:length]), tuple(both[length:])
            # A record may have been counted up by other jumps.
            if (times := min(times, self.counts.of(site), self.counts.of(target) or times)) >= least:
                self.arrivals[target] += times
                if times * RAREST_TARGET >= self.counts.of(site):
                    self.jumps.append((site, target))
        self.exits: list[Exit] = []
        for times, number, status, *location in self._records(tables.EXITS, 1):
            if unit := library.units.get(number):
                self.exits.append(Exit(unit, unit.sites[status >> SITE_SHIFT], tuple(location), times))
                self.arrivals[tuple(location)] += self.counts.of(tuple(location))
        exits = library.table(tables.EXITS).cast("B")
        exits[:] = bytes(len(exits))

    def surprises(self) -> Iterator[tuple[str, int, int]]:
        """The calls of `usually` that have been wrong, by the names of `ProbedCpu.next_bet`."""
        return (("usually", here, which) for which, here in self._records(tables.SURPRISES, 1))

    def _records(self, memory: Memory, least: int) -> Iterator[list[int]]:
        """Those whose first cell is at least this."""
        table, length = self.library.table(memory), tables.record_length(memory, self.library.layout)
        for start in compress(range(0, len(table), length), table[::length]):
            if table[start] >= least:
                self.records += 1
                yield table[start : start + length].tolist()
