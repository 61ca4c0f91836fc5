"""The native code of one VM: its sandbox, its compiled units, and the table of their entries."""

from array import array
from collections import Counter

from isakit.engines.native import tables
from isakit.engines.native.sandbox import FUNCTIONS, Sandbox
from isakit.engines.native.unit import Unit
from isakit.isa import Memory
from isakit.isa.state import FORMATS
from isakit.state.buffers import Location, State

# Machine code stays until its VM goes. At so many instructions compiling ends, and the baseline goes on.
MOST_AT_ONCE, MOST_IN_ALL = 60_000, 250_000


class Library:
    def __init__(self, state: State) -> None:
        self.layout = tables.with_tables(state.layout)
        self.sandbox = Sandbox(self.layout.buffer_lengths, state.buffers)
        self.control, self.counts = self.table(tables.CONTROL), self.table(tables.COUNTS)
        self.numbers: dict[Unit, int] = {}
        self.units: dict[int, Unit] = {}
        # By location: the unit that an instruction belongs to, and the one that is entered there.
        self.owners: dict[Location, Unit] = {}
        self.entered: dict[Location, Unit] = {}
        self._next_number, self.instructions_in_all = tables.FIRST_REGION, 0
        self._records: dict[Location, int] = {}
        # The reasons to look, by their index in the hot counts and among the flagged addresses.
        self._flags: Counter[int] = Counter()
        self._address_flags: Counter[int] = Counter()
        self._flagged = self.table(tables.FLAGGED)

    def table(self, memory: Memory) -> memoryview:
        area = self.layout.areas[memory]
        return self.sandbox.buffers[0][area.offset : area.offset + area.length].cast(FORMATS[area.cell_bytes])

    @property
    def is_full(self) -> bool:
        return (
            self._next_number >= FUNCTIONS
            or sum(unit.size for unit in self.numbers) > MOST_AT_ONCE
            or self.instructions_in_all > MOST_IN_ALL
        )

    def stop_growing(self) -> None:
        self._next_number = FUNCTIONS

    def add(self, unit: Unit) -> None:
        number = self.numbers[unit] = self._next_number
        self.units[number] = unit
        self.sandbox.enter(unit.module, number)
        self._next_number += 1
        self.owners |= dict.fromkeys(unit.instructions, unit)
        for location in unit.entries:
            # A copy of another unit's code may be partial, so that unit keeps its entry.
            if location not in self.entered or location in unit.instructions:
                self.open_entry(location, unit)

    def open_entry(self, location: Location, unit: Unit) -> None:
        if self._set_entry(location, self.numbers[unit], *unit.entries[location]):
            self.flag(location, int(location not in self.entered))
            self.entered[location] = unit

    def remove(self, unit: Unit) -> None:
        del self.units[self.numbers.pop(unit)]
        for location in unit.instructions:
            if self.owners.get(location) is unit:
                del self.owners[location]
        for location in unit.entries:
            if self.entered.get(location) is unit:
                self.close_entry(location)

    def close_entry(self, location: Location) -> Unit:
        self._set_entry(location, 0)
        self.flag(location, -1)
        return self.entered.pop(location)

    def flag(self, location: Location, more: int) -> None:
        """The baseline returns to the driver at a location for as long as there are reasons to."""
        index = tables.counter_of(location, len(self.counts))
        self._flags[index] += more
        self.counts[index] = self.counts[index] & ~1 | bool(self._flags[index])
        index = location[0] % len(self._flagged)
        self._address_flags[index] += more
        self._flagged[index] = bool(self._address_flags[index])

    def add_count(self, location: Location, more: int) -> None:
        index = tables.counter_of(location, len(self.counts))
        self.counts[index] = (self.counts[index] + 2 * more) % (1 << 32)

    def take_count(self, location: Location) -> int:
        """Its hot count, which starts again."""
        index = tables.counter_of(location, len(self.counts))
        count, self.counts[index] = divmod(self.counts[index], 2)
        return count

    def _set_entry(self, location: Location, function: int, label: int = 0, need: int = 0) -> bool:
        """False if the table is too crowded. The baseline then runs on to another entry."""
        table, mask = self.table(tables.ENTRIES), tables.mask_of(tables.ENTRIES)
        length = tables.record_length(tables.ENTRIES, self.layout)
        if location not in self._records:
            if len(self._records) > mask * 3 // 4:
                return False
            slot = location[0] + sum(
                each * tables.MIX % (1 << 64) >> tables.MIX_SHIFT for each in location[1:]
            )
            while table[(slot & mask) * length + len(location)]:
                slot += 1
            self._records[location] = (slot & mask) * length
        start = self._records[location]
        table[start : start + length] = array("Q", (*location, 1, function, label, need, tables.FULL_CREDIT))
        return True
