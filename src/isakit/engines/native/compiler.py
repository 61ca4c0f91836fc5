"""One compilation. It changes only its own copy of what is known, so it can run in the background."""

from __future__ import annotations

from typing import TYPE_CHECKING

from isakit.engines.native.profile import Profile
from isakit.engines.native.sandbox import compile_module
from isakit.engines.native.unit import Unit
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
        self.session, self.library = session.copy(), profile.library
        if session.keeps_history:
            self.session.observations.written = session.state.written(session.machine.memory)
        self.profile, self.replaced, self.hot, self.taken = profile, replaced, hot, taken
        self.warm, self.size = warm, size
        profile.detach()
        # The region takes in what is warm now. A moment later, all of a large program might be.
        self.counts = profile.counts.frozen(session.machine, session.observations.code_end)
        self.entries = {location for location, unit in self.library.entered.items() if unit not in replaced}
        self.own = set[Location]().union(*(unit.instructions for unit in replaced))
        self.is_cancelled = False
        self.seeds = [seed for unit in replaced for seed in unit.seeds]
        self.seeds += [
            each.location for each in profile.exits if each.location in self.own and each.unit not in replaced
        ]
        # A watch remembers what it is shown, so it must not be called from two threads.
        self.translated = self._translate() if session.probes.written or session.probes.changed else None

    def _read_profile(self) -> set[Location]:
        """Tell the translator what the run has done, and give the targets of its jumps."""
        profile, observations = self.profile, self.session.observations
        for surprise in profile.surprises():
            observations.lose(surprise)
        jumps = list(profile.jumps(self.counts))
        known = [(site, to) for unit in self.replaced for site, tos in unit.targets.items() for to in tos]
        for site, target in (*jumps, *profile.computed_exits(self.counts), *known):
            observations.went(site, target)
        return {target for _, target in jumps}

    def __contains__(self, location: object) -> bool:
        """Whether the region wants it."""
        if self.is_cancelled:
            raise Cancelled
        return isinstance(location, tuple) and (location in self.own or self.counts.of(location) >= self.warm)

    def _translate(self) -> Region:
        from isakit.engines.translation.blocks import Translator
        from isakit.engines.translation.regions import Scope, find_region

        labels = self._read_profile()
        scope = Scope(self.size, self, MOST_GUESSES, MOST_COPIES, self.taken, self.entries, self.hot, labels)
        return find_region(Translator(self.session, self.session.keeps_history), self.seeds, scope)

    def unit(self) -> Unit:
        from isakit.engines.native.codegen import generate

        region = self.translated or self._translate()
        # The baseline has run on meanwhile, so its counts now say more.
        code = generate(self.session, region, self.profile.counts)
        if self.is_cancelled:
            raise Cancelled
        text = f'{code.text} (export "region" (func $region))'
        module, assumed = compile_module(self.library.layout.buffer_lengths, text), region.assumptions
        own = region.instructions - self.taken
        seeds, targets, size = list(region.seeds), dict(region.targets), len(own) + region.further_ways
        return Unit(module, assumed, own, seeds, targets, code.entries, code.sites, size)
