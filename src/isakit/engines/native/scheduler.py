"""When code is compiled.

The baseline runs anything, and counts. Now and then the scheduler reads the counts, and compiles one region:

1. Where a run arrives by a jump or a side exit, and the hot count has reached HOT, a region starts.
   All the warm code that it reaches joins it.
2. A unit that has had many side exits is compiled again with it, now that more is known.
   Two units that exit into each other wait until both have had many, and then become one.
3. Each time raises the bar eightfold, and the third time is the last.
4. An entry from which compiled code keeps leaving at once is closed.

The program goes on meanwhile. The new unit gets its entries if the code that it was made from is still there.
"""

from __future__ import annotations

from collections import Counter
from functools import cached_property
from itertools import islice
from typing import TYPE_CHECKING

from isakit.engines.engine import Engine
from isakit.engines.native import jobs, store, tables
from isakit.engines.native.library import Library
from isakit.engines.native.unit import Unit
from isakit.errors import Error
from isakit.isa.state import FORMATS, as_array
from isakit.state.buffers import Location

if TYPE_CHECKING:
    from isakit.engines.native.compiler import Compilation
    from isakit.engines.native.profile import Profile

HOT, WARM = 2000, 8
# For each instruction of a unit. So many side exits take about as long as compiling it.
MANY_EXITS = 2000
MOST_TIMES, BAR = 3, 8
# Without a second core the program pays for compiling, so code must be this many times as hot, and as warm.
# The shortest gap is longer too, so that one compilation takes in more.
PATIENCE, PATIENT_GAPS = 32, 4
# In instructions. Under a watch the program waits while they are translated.
LARGEST_REGION, LARGEST_WATCHED_REGION = 20_000, 600
# Each place that a region starts at is a way into its code, and many of those make Cranelift slow.
MOST_STARTS = 256
# The baseline's steps between two profiles. The gap grows by a quarter while there is nothing to do, and
# is long enough for the records of a profile to be read in a tenth of the time.
SHORTEST_GAP, LONGEST_GAP, GAP_A_RECORD = 1 << 19, 1 << 23, 3000
# Compiling slows the program a little even on a second core. So after a slice with this many compiled steps
# for each of the baseline's, the gap is the longest.
NEARLY_ALL = 100
# Counting can double the time of a step. So once the baseline has done most of the steps for this long, it
# counts only one burst in 15, 15-fold. The weight must be odd, or a jump might never sign its record.
LONG_COLD, BURST, ONE_BURST_IN = 1 << 22, 1 << 19, 15
# Only Python notes what a program writes into its code, so it does this many steps before that is compiled.
SAMPLES = 200
# One of Python's steps counts as this many of the baseline's at its place, and as the square in the gap.
INTERPRETED_WEIGHT = 64
# It takes as long as so many side exits. One into a needed unit counts as those, if it finds no entry there.
INTERPRETED_EXITS = 500


class Scheduler:
    def __init__(self, engine: Engine[Unit], library: Library, baseline: store.Key) -> None:
        self.engine, self.library, self.baseline = engine, library, baseline
        self.session, self.observations = engine.session, engine.observations
        self.times: Counter[Location] = Counter()
        # By the unit that they leave and the one that they land in, which may be the same.
        self.exits: Counter[frozenset[Unit]] = Counter()
        self.closed: dict[Location, Unit] = {}
        # The units that may spare Python some steps. Their entries stay open.
        self.needed: set[Unit] = set()
        self.pending: tuple[Compilation, jobs.Job[Unit]] | None = None
        self.patience, gaps = (1, 1) if jobs.has_second_core() else (PATIENCE, PATIENT_GAPS)
        self.gap = self.shortest_gap = SHORTEST_GAP * gaps
        self.samples_wanted, self.has_sampled = 0, False
        self.last_interpreted = self.session.state.location()
        self.looked_for: store.Key | None = None
        self.cold_steps = self.slow_steps = library.control[tables.SLOW_STEPS] = 0
        self.compiled_steps = library.control[tables.COMPILED_STEPS]

    def tend(self) -> None:
        """Between two slices: start a compilation, or install one that has ended."""
        control = self.library.control
        self.engine.review()
        slow, compiled = control[tables.SLOW_STEPS], control[tables.COMPILED_STEPS]
        new_slow, new_compiled = slow - self.slow_steps, compiled - self.compiled_steps
        self.cold_steps = self.cold_steps + new_slow if new_slow >= new_compiled else 0
        gap = LONGEST_GAP if new_compiled > NEARLY_ALL * new_slow else self.gap
        if self.pending is None and slow >= gap and not self.samples_wanted:
            control[tables.SLOW_STEPS], self.gap = 0, min(self.gap * 5 // 4, LONGEST_GAP)
            if not self.library.is_full and not self._reuse_earlier_run():
                from isakit.engines.native.profile import Profile

                profile = Profile(self.library, WARM)
                self._plan(profile)
                self.gap = max(self.gap, GAP_A_RECORD * profile.records)
        self.slow_steps, self.compiled_steps = control[tables.SLOW_STEPS], compiled
        control[tables.UNIT_IS_READY] = 0
        if self.pending and self.pending[1].is_done():
            self._finish(*self.pending)

    @property
    def weight(self) -> int:
        """What the baseline's next steps count as. While the compiler is at work, it has counts enough."""
        if self.cold_steps < LONG_COLD:
            return 1
        return 0 if self.pending or self.cold_steps // BURST % ONE_BURST_IN else ONE_BURST_IN

    def wait(self, seconds: float) -> None:
        if self.pending:
            self.pending[1].is_done(seconds)

    def count_interpreted(self, location: Location, went_outside: bool) -> None:
        """Compiled code can do some steps that the baseline cannot, since it knows where it is."""
        library, self.last_interpreted = self.library, location
        library.add_count(location, INTERPRETED_WEIGHT)
        library.control[tables.SLOW_STEPS] += INTERPRETED_WEIGHT**2
        if not went_outside and (unit := library.owners.get(location)) and unit not in self.needed:
            self.needed.add(unit)
            for entry in [entry for entry, closed in self.closed.items() if closed is unit]:
                library.open_entry(entry, self.closed.pop(entry))

    def close(self, entry: Location) -> None:
        """Compiled code keeps leaving just after it is entered here, so the baseline had better run on."""
        if (unit := self.library.close_entry(entry)) in self.needed:
            self.library.open_entry(entry, unit)
        else:
            self.closed[entry] = unit
            self.library.take_count(entry)

    def cancel(self) -> None:
        if self.pending:
            self.pending[0].is_cancelled, self.pending = True, None

    def _plan(self, profile: Profile) -> None:
        library, probes = self.library, self.session.probes
        size = LARGEST_WATCHED_REGION if probes.written or probes.changed else LARGEST_REGION
        self._count_exits(profile)
        hot, replaced = self._hot_locations(profile), self._leaky_units(size)
        if not hot and not replaced:
            return
        self.gap = self.shortest_gap
        if jobs.BUSY.locked():
            return
        if self.observations.patched and not self.has_sampled:
            self.samples_wanted, self.has_sampled = SAMPLES, True
            return
        from isakit.engines.native.compiler import Compilation

        taken = {location for location, unit in library.owners.items() if unit not in replaced}
        taken.update(location for location, times in self.times.items() if times >= MOST_TIMES)
        order = Compilation(
            self.session,
            profile,
            replaced=replaced,
            hot=hot,
            taken=taken,
            warm=WARM * self.patience,
            size=size,
        )
        kept, key = [unit for unit in library.numbers if unit not in replaced], self._key()

        def announce(unit: Unit) -> None:
            library.control[tables.UNIT_IS_READY] = 1
            if key and not order.is_cancelled:
                store.save_units(key, [*kept, unit])

        self.pending, self.has_sampled = (order, jobs.Job(order.unit, announce)), False

    def _hot_locations(self, profile: Profile) -> list[Location]:
        """The hottest first."""
        bar, count_of = HOT * self.patience, profile.counts.of
        frequent = {
            at: times for at, times in profile.arrivals.items() if times >= bar and count_of(at) >= bar
        }
        arrivals = dict(Counter(frequent).most_common())
        # For these the hot count alone decides: a step of Python's weighs more than its arrival, and a loop
        # may do without jumps, if the program counter wraps.
        for location in (self.last_interpreted, self.session.state.location()):
            arrivals[location] = bar * BAR**MOST_TIMES
        hot = (
            location
            for location, count in arrivals.items()
            if location not in self.library.owners
            and self._has_passed(min(count, count_of(location)) / bar, self.times[location])
            and self.engine.admit(location)
        )
        return list(islice(hot, MOST_STARTS))

    def _count_exits(self, profile: Profile) -> None:
        """Passing a closed entry counts too."""
        library, present = self.library, self.library.numbers.keys()
        for each in profile.exits:
            owner = library.owners.get(each.location, each.unit)
            self.exits[frozenset({each.unit, owner})] += each.times
            if owner is not each.unit and owner in self.needed and each.location not in library.entered:
                self.exits[frozenset({owner})] += each.times * INTERPRETED_EXITS
        self.needed.intersection_update(present)
        self.closed = {entry: unit for entry, unit in self.closed.items() if unit in present}
        for entry, unit in self.closed.items():
            self.exits[frozenset({unit})] += library.take_count(entry)
        self.exits = Counter({units: exits for units, exits in self.exits.items() if units <= present})

    def _leaky_units(self, room: int) -> list[Unit]:
        """Exits from one unit to another count only if both are leaky, since it takes both to end them."""
        leaky = list(self.library.numbers)
        while len(fewer := self._leaky_among(leaky)) < len(leaky):
            leaky = fewer
        chosen = []
        for unit in fewer:
            if unit.size <= room:
                chosen.append(unit)
                room -= unit.size
        return chosen

    def _leaky_among(self, candidates: list[Unit]) -> list[Unit]:
        """The leakiest first."""
        among, totals = set(candidates), Counter(dict.fromkeys(candidates, 0))
        for units, exits in self.exits.items():
            if units <= among:
                totals.update(dict.fromkeys(units, exits))
        return [unit for unit, exits in totals.most_common() if self._is_leaky(unit, exits)]

    def _is_leaky(self, unit: Unit, exits: int) -> bool:
        many = MANY_EXITS * unit.size
        if exits < many:
            return False
        times = max((self.times[location] for location in unit.instructions), default=MOST_TIMES)
        return self._has_passed(exits * BAR / (many or 1), times)

    @staticmethod
    def _has_passed(heat: float, times: int) -> bool:
        return times < MOST_TIMES and heat >= BAR**times

    def _finish(self, order: Compilation, job: jobs.Job[Unit]) -> None:
        self.pending = None
        try:
            unit = job.result()
        except (Error, MemoryError):  # The process is at a limit, or the description has a mistake.
            self.library.stop_growing()
            return
        self._count(unit)
        if order.session.observations.premises == self.observations.premises and self._fits(unit):
            for old in order.replaced:
                if old in self.library.numbers:
                    self.library.remove(old)
            self._install(unit)

    def _count(self, unit: Unit) -> None:
        self.times.update(unit.instructions)
        self.library.instructions_in_all += unit.size

    def _fits(self, unit: Unit) -> bool:
        """Whether its code is as it was. What is not will be read as it runs the next time."""
        self.observations.patch(unit.assumptions.patches)
        return self.observations.check(unit.assumptions.code)

    def _install(self, unit: Unit) -> None:
        self.engine.rely_on(unit)
        self.library.add(unit)

    # What an earlier run of the program has compiled

    def _key(self) -> store.Key | None:
        """None if the code would hold something of this run alone."""
        session = self.session
        if any(session.probes) or self.engine.interpreter.counts_steps:
            return None
        size = self.engine.interpreter.code_size
        return self.baseline.with_more(self._image_hash, size, self.observations.premises)

    @cached_property
    def _image_hash(self) -> int:
        """It only finds the units. Each is checked against the memory before it is used."""
        from binascii import crc32

        session = self.session
        width = session.state.areas[session.machine.code].cell_bytes
        return crc32(as_array(FORMATS[width], session.image))  # At this width, a large image needs no copy.

    def _reuse_earlier_run(self) -> bool:
        key = self._key()
        if key and key != self.looked_for and not self.library.numbers:
            self.looked_for = key
            for unit in store.saved_units(key):
                if not self.library.is_full and self._fits(unit):
                    self._install(unit)
                    self._count(unit)
            return bool(self.library.numbers)
        return False
