"""One compilation. It has a copy of all that it needs, so it can run in the background."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from typing import TYPE_CHECKING

from isakit.engines.native.profile import RAREST_TARGET, Counts, Profile
from isakit.engines.native.sandbox import compile_module
from isakit.engines.native.unit import Premises, Unit
from isakit.engines.session import Session
from isakit.state.buffers import Location

if TYPE_CHECKING:
    from isakit.engines.translation.regions import Region

# In instructions: see Scope.
MOST_GUESSES, MOST_COPIES = 100, 200


class Cancelled(Exception):
    pass


class Compilation:
    """Compiles the `replaced` units again as one, with the `hot` locations and the warm code that they reach.

    Code that is `taken` is at most copied in small pieces.
    """

    def __init__(
        self,
        session: Session,
        profile: Profile,
        *,
        replaced: list[Unit],
        hot: list[Location],
        taken: set[Location],
        warm: int,
        size: int,
    ) -> None:
        self.session, self.library, self.layout = session.copy(), profile.library, session.state.layout
        self.replaced, self.hot, self.taken, self.warm, self.size = replaced, hot, taken, warm, size
        self.counts = Counts(memoryview(profile.counts.table.tobytes()).cast("I"), 1)
        self.entries = {location for location, unit in self.library.entered.items() if unit not in replaced}
        self.own = set[Location]().union(*(unit.instructions for unit in replaced))
        self.labels = {target for _, target in profile.jumps}
        self.is_cancelled = False
        observations = self.session.observations
        for surprise in profile.surprises():
            observations.lose(surprise)
        for site, target in self._jumps(profile):
            observations.went(site, target)
        self.seeds = [seed for unit in replaced for seed in unit.seeds]
        self.seeds += [
            each.location for each in profile.exits if each.location in self.own and each.unit not in replaced
        ]
        # A watch remembers what it is shown, so it must not be called from two threads.
        self.translated = self._translate() if session.probes.written or session.probes.changed else None

    def _jumps(self, profile: Profile) -> Iterable[tuple[Location, Location]]:
        yield from profile.jumps
        totals: Counter[Location | None] = Counter()
        for each in profile.exits:
            totals[each.site] += each.times
        for each in profile.exits:
            if each.site and each.times > totals[each.site] // RAREST_TARGET + 1:
                yield each.site, each.location
        for unit in self.replaced:
            yield from ((site, target) for site, targets in unit.targets.items() for target in targets)

    def __contains__(self, location: object) -> bool:
        """Whether the region wants it."""
        if self.is_cancelled:
            raise Cancelled
        return isinstance(location, tuple) and (location in self.own or self.counts.of(location) >= self.warm)

    def _translate(self) -> Region:
        from isakit.engines.translation.blocks import Translator
        from isakit.engines.translation.regions import Scope, find_region

        scope = Scope(
            self.size, self, MOST_GUESSES, MOST_COPIES, self.taken, self.entries, self.hot, self.labels
        )
        return find_region(Translator(self.session, self.session.keeps_history), self.seeds, scope)

    def unit(self) -> Unit:
        from isakit.engines.native.codegen import generate

        region = self.translated or self._translate()
        code = generate(self.layout, region, self.counts)
        if self.is_cancelled:
            raise Cancelled
        text = f'{code.text} (export "region" (func $region))'
        module, assumed = compile_module(self.library.layout.buffer_lengths, text), region.assumptions
        premises = Premises(assumed.code, assumed.patches, assumed.bets)
        own = region.instructions - self.taken
        return Unit(module, premises, list(region.seeds), own, dict(region.targets), code.entries, code.sites)
