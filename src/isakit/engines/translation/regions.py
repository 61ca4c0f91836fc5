"""A region: the blocks that can be reached from some seeds, to be compiled as one function."""

from collections import defaultdict
from collections.abc import Collection, Container, Sequence
from heapq import heappop, heappush
from typing import NamedTuple

from isakit.engines.engine import Assumptions
from isakit.engines.translation.blocks import Translation, Translator
from isakit.engines.translation.cycles import is_cycle, reachable, strongly_connected
from isakit.engines.translation.operations import Dispatch, Goto, links_out_of
from isakit.state.buffers import Location

# The location at which a subroutine starts; the empty one for code that no known call leads to.
Routine = Location
# Of one computed jump. Cranelift's time grows with the square of the doors into one run of code.
MOST_TARGETS = 2048


class Scope(NamedTuple):
    """What a region takes in, `size` instructions at most: the `wanted` code, then `guesses` instructions
    that may never run, then `copies` of those that are `compiled` elsewhere. It ends at others' `entries`.
    While there is room, those of the `candidates` that it has not reached become further seeds.
    Blocks end at the known `labels`, which spares translating them again when a jump to one is found.
    """

    size: int
    wanted: Container[Location]
    guesses: int = 0
    copies: int = 0
    compiled: Container[Location] = ()
    entries: Container[Location] = ()
    candidates: Sequence[Location] = ()
    labels: Collection[Location] = ()


WANTED, GUESS, COPY = range(3)


class Region:
    """`targets` are the places in it that each computed jump is expected to reach."""

    def __init__(
        self,
        seeds: Sequence[Location],
        blocks: dict[Location, Translation],
        targets: dict[Location, list[Location]],
    ) -> None:
        self.seeds, self.blocks, self.targets = seeds, blocks, targets
        self.instructions = {location for block in blocks.values() for location in block.instructions}
        self.further_ways = sum(block.further_ways for block in blocks.values())
        self.assumptions = Assumptions()
        for block in blocks.values():
            self.assumptions.add(block.assumptions)
        self.assumptions.bets.update(targets)


def find_region(translator: Translator, seeds: Sequence[Location], scope: Scope) -> Region:
    while True:
        region = Search(translator, seeds, scope).region()
        if translator.accepts(region.assumptions):
            return region


class Search:
    """Follows jumps, wanted code first, and matches each return with the calls of its subroutine."""

    def __init__(self, translator: Translator, seeds: Sequence[Location], scope: Scope) -> None:
        self.translator, self.seeds, self.scope = translator, dict.fromkeys(seeds), scope
        self.blocks: dict[Location, Translation] = {}
        self.size = 0
        self.covered: set[Location] = set()
        self.room = {WANTED: scope.size, GUESS: scope.guesses, COPY: scope.copies}
        self.starts: set[Location] = {*seeds, *scope.labels}
        self.waiting: list[tuple[int, Location, Routine]] = [(0, seed, ()) for seed in sorted(seeds)]
        self.reached: set[tuple[Location, Routine]] = {(seed, ()) for seed in seeds}
        self.callers: defaultdict[Routine, set[tuple[int, Routine]]] = defaultdict(set)
        self.returns: defaultdict[Routine, list[Dispatch]] = defaultdict(list)
        self.targets: defaultdict[Location, set[Location]] = defaultdict(set)

    def region(self) -> Region:
        self._search()
        for candidate in self.scope.candidates:
            if candidate not in self.covered and self.size < self.scope.size:
                self.seeds[candidate] = None
                self.reached.discard((candidate, ()))
                self._reach(candidate, ())
                self._search()
        # A block that runs on into one found after it would hold that one's code a second time.
        self.blocks = {each: self.translator.block(each, self.blocks.keys()) for each in self.blocks}
        blocks = self._without_guessed_loops() if self.scope.guesses else self.blocks
        targets = {site: sorted(found & blocks.keys()) for site, found in self.targets.items()}
        # A call that may leave the region needs an entry to come back to.
        links = links_out_of(blocks)
        self.seeds |= dict.fromkeys(each for each in blocks if each[0] in links)
        return Region(list(self.seeds), blocks, targets)

    def _without_guessed_loops(self) -> dict[Location, Translation]:
        """A loop is compiled well only with a profile, so one that has yet to run is left for later."""
        guessed = {each for each in self.blocks if self._kind(each) == GUESS} - self.seeds.keys()
        edges = {each: [to for to in self._after(each) if to in guessed] for each in guessed}
        loops = {each for group in strongly_connected(edges) if is_cycle(group, edges) for each in group}
        if not loops:
            return self.blocks
        live = reachable(self.seeds, lambda each: (self._after(each) & self.blocks.keys()) - loops)
        return {location: block for location, block in self.blocks.items() if location in live}

    def _after(self, location: Location) -> set[Location]:
        endings = self.blocks[location].endings
        jumps = {ending.exit.location for ending in endings if isinstance(ending, Goto)}
        return jumps.union(*(self.targets[ending.site] for ending in endings if isinstance(ending, Dispatch)))

    def _search(self) -> None:
        while self.waiting:
            _, location, routine = heappop(self.waiting)
            if location in self.blocks or self._admit(location, routine):
                self._follow(self.blocks[location], routine)

    def _kind(self, location: Location) -> int:
        return COPY if location in self.scope.compiled else WANTED if location in self.scope.wanted else GUESS

    def _admit(self, location: Location, routine: Routine) -> bool:
        kind = self._kind(location)
        # A subroutine is worth a copy even if it has an entry, since calling it then stays a mere jump.
        is_taken = location in self.scope.entries and not routine
        if (is_taken or self.size >= self.scope.size or self.room[kind] <= 0) and location not in self.seeds:
            return False
        self.blocks[location] = block = self.translator.block(location, self.starts)
        self.covered.update(block.instructions)
        self.size += (size := len(block.instructions) + block.further_ways)
        self.room[kind] -= size
        return True

    def _reach(self, location: Location, routine: Routine) -> None:
        if (location, routine) not in self.reached:
            self.reached.add((location, routine))
            self.starts.add(location)
            # A subroutine comes before its caller's later code, so that a full region holds whole ones.
            rank = (1 if routine else 2) + (0 if self._kind(location) == WANTED else 2)
            heappush(self.waiting, (rank, location, routine))

    def _follow(self, block: Translation, routine: Routine) -> None:
        for ending in block.endings:
            if isinstance(ending, Goto):
                self._jump(ending.exit.location, ending.link, routine)
            elif isinstance(ending, Dispatch):
                self._dispatch(ending, routine)

    def _jump(self, target: Location, link: int | None, routine: Routine) -> None:
        self._reach(target, routine if link is None else target)
        if link is not None:
            self.callers[target].add((link, routine))
            for ending in self.returns[target]:
                self._return(ending, link, routine)

    def _dispatch(self, ending: Dispatch, routine: Routine) -> None:
        self.targets.setdefault(ending.site, set())
        if ending.may_return and routine:
            self.returns[routine].append(ending)
            for link, caller in self.callers[routine]:
                self._return(ending, link, caller)
        for target in sorted(self.translator.observations.successors.get(ending.site, ()))[:MOST_TARGETS]:
            if target[1:] == ending.context:
                self.targets[ending.site].add(target)
                # Following a subroutine's returns would draw in everyone who ever called it.
                if not (ending.may_return and routine):
                    self._jump(target, ending.link, routine)

    def _return(self, ending: Dispatch, link: int, caller: Routine) -> None:
        target = (link, *ending.context)
        self.targets[ending.site].add(target)
        self._reach(target, caller)
