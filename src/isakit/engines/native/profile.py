"""What the baseline and the driver have counted, as it stood at one moment."""

from collections import Counter
from collections.abc import Iterator, Mapping
from functools import partial
from itertools import compress, repeat
from struct import Struct
from typing import NamedTuple

from isakit.engines.native import tables
from isakit.engines.native.library import Library
from isakit.engines.native.unit import Unit
from isakit.isa import Machine, Memory
from isakit.state.buffers import Location, zeroed

# A status carries, above its low two bits, the number of the computed jump that left its region.
SITE_SHIFT = 2
# Compiled code expects a jump to go where it has gone at least once in so many times.
RAREST_TARGET = 512
SITE, TARGET = 0, 1


class Counts(Mapping[Location, int]):
    """How often the baseline has done the instruction at a location. It holds those of at least `least`."""

    def __init__(self, table: memoryview, least: int) -> None:
        self.table, self.least = table, least

    def of(self, location: Location) -> int:
        return self.table[tables.counter_of(location, len(self.table))] >> 1

    def frozen(self, machine: Machine, code_end: int) -> "Counts":
        """A copy for the code up to this cell. The program waits for it, and a whole table takes 4 ms."""
        end = code_end << tables.CONTEXT_BITS if machine.context else code_end
        used = slice(None if machine.code.mirrored or machine.code.regions else end)
        table = zeroed(self.table.nbytes, is_brief=False).cast("I")
        table[used] = self.table[used]
        return Counts(table, self.least)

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
    """Jumps are counted since the start, and side exits since the last profile.

    A record may have been counted up by others with the same hash, so the hot counts bound what it says.
    """

    def __init__(self, library: Library, least: int) -> None:
        self.library, self.counts, self.least = library, Counts(library.counts, 1), least
        self._jumps, counts = library.table(tables.JUMPS), library.table(tables.JUMP_COUNTS)
        record_bytes = 8 * tables.record_length(tables.JUMPS, library.layout)
        self._starts = list(compress(range(0, self._jumps.nbytes, record_bytes), counts))
        self._times = list(filter(None, counts))
        # How often a run has arrived at a location by a jump or a side exit.
        self.arrivals: dict[Location, int] = {}
        so_far = self.arrivals.get
        for count, target in zip(self._times, self._ends_of_jumps(TARGET), strict=True):
            self.arrivals[target] = so_far(target, 0) + count
        self.exits: list[Exit] = []
        for times, number, status, *location in self._records(tables.EXITS):
            if unit := library.units.get(number):
                target = tuple(location)
                self.exits.append(Exit(unit, unit.sites[status >> SITE_SHIFT], target, times))
                self.arrivals[target] = so_far(target, 0) + self.counts.of(target)
        self.records = len(self._times) + len(self.exits)
        exits = library.table(tables.EXITS).cast("B")
        exits[:] = bytes(len(exits))

    def detach(self) -> None:
        """Before the run goes on. Most profiles lead to no compilation, and are spared this copy."""
        self._jumps = memoryview(self._jumps.tobytes()).cast("Q")

    def jumps(self, counts: Counts) -> Iterator[tuple[Location, Location]]:
        """The site and the target of each that is not rare."""
        ends = map(self._ends_of_jumps, (SITE, TARGET))
        for count, site, target in zip(self._times, *ends, strict=True):
            times = min(count, runs := counts.of(site), counts.of(target) or runs)
            if times >= self.least and times * RAREST_TARGET >= runs:
                yield site, target

    def computed_exits(self, counts: Counts) -> Iterator[tuple[Location, Location]]:
        """The same of the side exits that are computed jumps."""
        totals: Counter[Location | None] = Counter()
        for each in self.exits:
            totals[each.site] += each.times
        for _, site, target, times in self.exits:
            if site and min(times, counts.of(target) or times) > totals[site] // RAREST_TARGET + 1:
                yield site, target

    def surprises(self) -> Iterator[tuple[str, int, int]]:
        """The calls of `usually` that have been wrong, by the names of `ProbedCpu.next_bet`."""
        return (("usually", here, which) for which, here in self._records(tables.SURPRISES))

    def _ends_of_jumps(self, end: int) -> Iterator[Location]:
        length = self.library.layout.location_length
        return map(Struct(f"{8 * length * end}x{length}Q").unpack_from, repeat(self._jumps), self._starts)

    def _records(self, memory: Memory) -> list[tuple[int, ...]]:
        """Those whose first cell is not zero."""
        table, length = self.library.table(memory), tables.record_length(memory, self.library.layout)
        starts = compress(range(0, table.nbytes, 8 * length), table[::length].tolist())
        return list(map(partial(Struct(f"{length}Q").unpack_from, table), starts))
