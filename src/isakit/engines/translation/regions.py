"""A region: the blocks that can be reached from some seeds, to be compiled as one function."""

from collections import defaultdict
from collections.abc import Container, Iterable, Sequence
from heapq import heappop, heappush
from typing import NamedTuple

from isakit.engines.state import Location
from isakit.engines.translation.blocks import Block
from isakit.engines.translation.operations import Dispatch, Goto
from isakit.engines.translation.tracer import Assumptions, Tracer

# The location at which a subroutine starts; the empty one for code that no known call leads to.
Routine = Location


class Limits(NamedTuple):
    """How many instructions a region may hold, and up to what size it also takes code that has not run yet."""

    size: int
    unseen: int


class Region:
    """`targets` are the places in it that each computed jump is expected to reach."""

    def __init__(
        self,
        seeds: Sequence[Location],
        blocks: dict[Location, Block],
        targets: dict[Location, list[Location]],
        frontier: list[Location],
    ) -> None:
        self.seeds, self.blocks, self.targets = seeds, blocks, targets
        # Code that has run, and is left out only because the region is full.
        self.frontier = frontier
        self.instructions = {location for block in blocks.values() for location in block.instructions}
        self.assumptions = Assumptions()
        for block in blocks.values():
            self.assumptions.add(block.assumptions)
        self.assumptions.bets.update(targets)


def find_region(
    tracer: Tracer, seeds: Sequence[Location], limits: Limits, compiled: Container[Location] = ()
) -> Region:
    """Grow a region. It stops at `compiled` locations, except within a subroutine that it calls."""
    while True:
        region = Search(tracer, seeds, limits, compiled).region()
        if not mark_patches(region, tracer):
            return region


def single_steps(tracer: Tracer, locations: Iterable[Location]) -> Region:
    """A region in which each instruction is a block."""
    locations = list(locations)
    while True:
        region = Region(locations, {each: Block(tracer, each, (), longest=1) for each in locations}, {}, [])
        if not mark_patches(region, tracer):
            return region


def mark_patches(region: Region, tracer: Tracer) -> bool:
    """True if the region writes to cells that it took as constant, and so must be translated again."""
    for cell in region.assumptions.patches:
        tracer.observations.patch(cell)
    return not region.assumptions.patches.isdisjoint(region.assumptions.code)


class Search:
    """Follows jumps, code that has run first, and matches each return with the calls of its subroutine."""

    def __init__(
        self, tracer: Tracer, seeds: Sequence[Location], limits: Limits, compiled: Container[Location]
    ) -> None:
        self.tracer, self.seeds, self.limits, self.compiled = tracer, seeds, limits, compiled
        self.successors = tracer.observations.successors
        self.blocks: dict[Location, Block] = {}
        self.size = 0
        self.starts: set[Location] = set(seeds)
        self.waiting: list[tuple[int, Location, Routine]] = [(0, seed, ()) for seed in sorted(seeds)]
        self.reached: set[tuple[Location, Routine]] = {(seed, ()) for seed in seeds}
        self.callers: defaultdict[Routine, set[tuple[int, Routine]]] = defaultdict(set)
        self.returns: defaultdict[Routine, list[Dispatch]] = defaultdict(list)
        self.targets: defaultdict[Location, set[Location]] = defaultdict(set)
        self.frontier: dict[Location, None] = {}

    def region(self) -> Region:
        while self.waiting:
            _, location, routine = heappop(self.waiting)
            if location in self.blocks or self._admit(location, routine):
                self._follow(self.blocks[location], routine)
        for location, block in self.blocks.items():
            if not self.blocks.keys().isdisjoint(block.instructions[1:]):
                self.blocks[location] = Block(self.tracer, location, self.blocks)
        targets = {site: sorted(found & self.blocks.keys()) for site, found in self.targets.items()}
        frontier = [location for location in self.frontier if location not in self.blocks]
        return Region(self.seeds, self.blocks, targets, frontier)

    def _admit(self, location: Location, routine: Routine) -> bool:
        if location not in self.seeds:
            has_run = location in self.successors
            if location in self.compiled and not routine:
                return False
            if self.size >= (self.limits.size if has_run else self.limits.unseen):
                if has_run:
                    self.frontier[location] = None
                return False
        self.blocks[location] = block = Block(self.tracer, location, self.starts)
        self.size += len(block.instructions)
        return True

    def _reach(self, location: Location, routine: Routine) -> None:
        if (location, routine) not in self.reached:
            self.reached.add((location, routine))
            self.starts.add(location)
            # A subroutine comes before its caller's later code, so that a full region holds whole ones.
            rank = (1 if routine else 2) if location in self.successors else 3
            heappush(self.waiting, (rank, location, routine))

    def _follow(self, block: Block, routine: Routine) -> None:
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
        for target in self.successors.get(ending.site, ()):
            if target[1:] == ending.context:
                self.targets[ending.site].add(target)
                # Following a subroutine's returns would draw in everyone who ever called it.
                if not (ending.may_return and routine):
                    self._jump(target, ending.link, routine)

    def _return(self, ending: Dispatch, link: int, caller: Routine) -> None:
        target = (link, *ending.context)
        self.targets[ending.site].add(target)
        self._reach(target, caller)
