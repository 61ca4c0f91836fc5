"""Superblocks: a hot block grows along its likely ways, around its loop and through its calls."""

from collections import defaultdict
from typing import NamedTuple

from isakit.engines.optimizer.flow import Flow
from isakit.engines.optimizer.profile import Profile
from isakit.engines.optimizer.ranges import range_of
from isakit.engines.optimizer.replay import Copies, Replay
from isakit.engines.optimizer.speculation import Purpose
from isakit.engines.translation import operations as op
from isakit.engines.translation.cycles import reachable
from isakit.engines.translation.operations import Block
from isakit.engines.translation.trace import Trace
from isakit.isa.values import Known
from isakit.state.buffers import Location
from isakit.state.layout import Layout

# In operations copied: for a whole region, and for one superblock.
MOST_COPIED, LARGEST = 700, 200
# In steps. A run that is interrupted within a superblock stays with the baseline until its end.
LONGEST = 400
# Cranelift puts arithmetic off until after the loads, so all that an unrolled loop loads needs registers.
MOST_TURNS, MOST_LOADS = 8, 8
# A way with less chance than this is left to other blocks. A loop is unrolled only along a likely one.
LEAST_CHANCE, LIKELY = 1 / 7, 0.6


def grow_superblocks(layout: Layout, flow: Flow, profile: Profile) -> Flow:
    """The hottest first: loops and subroutines, and then the places at which their superblocks end."""
    heads = flow.loop_heads()
    starts = heads | flow.subroutines()
    grown: dict[Location, Block] = {}
    room, seeds, links = MOST_COPIED, flow.seeds, op.links_out_of(flow.blocks)
    while room > 0 and (waiting := (starts & profile.hot) - grown.keys()):
        start = max(sorted(waiting), key=profile.runs.__getitem__)
        superblock = Superblock(layout, flow, profile, heads, start)
        grown[start] = Block(start, superblock.path())
        room -= superblock.size
        starts |= superblock.ends
        # An entry into the middle of a loop would cost it a test on every turn. Only a return is worth that.
        seeds = [start if seed in superblock.loop and seed[0] not in links else seed for seed in seeds]
    return flow._replace(seeds=seeds).replacing(grown.values())


class Way(NamedTuple):
    """A way through a superblock: the copy that it is in, its chance, and the turns that it may yet make."""

    trace: Trace
    copies: Copies
    chance: float
    turns: int


class Superblock:
    """It stops short of the `heads` of other loops. `ends` are the blocks at which it goes on."""

    def __init__(
        self, layout: Layout, flow: Flow, profile: Profile, heads: set[Location], start: Location
    ) -> None:
        self.flow, self.profile, self.heads, self.start = flow, profile, heads, start
        self.replay = Replay(layout, start, hoists=True)
        self.loop = loop_at(flow, start, heads) if start in heads else set()
        self.size = 0
        self.ends: set[Location] = set()

    def path(self) -> op.Path:
        root = self.replay.root
        self._add_block(Way(root, Copies(), 1, self._turns()))
        return self.replay.speculation.attempt(root.path, self.flow.blocks[self.start].path)

    def _turns(self) -> int:
        """A power of two, as most counts are a multiple of one."""
        body = [each for location in self.loop for each in self.flow.blocks[location].operations]
        loads = sum(isinstance(each, op.Load) and each.access.span is not None for each in body)
        turns = min(MOST_TURNS, LARGEST // len(body), MOST_LOADS // (loads or 1)) if body else 1
        return 1 << max(turns.bit_length() - 1, 0)

    def _add_block(self, way: Way) -> None:
        block = self.flow.blocks[way.trace.location]
        self.size += len(block.operations)
        self._add_path(way, block.path)

    def _add_path(self, way: Way, path: op.Path) -> None:
        trace, copies = way.trace, way.copies
        last = self.replay.copy(trace, path, copies)
        if isinstance(last, op.Fork):
            self._add_fork(way, last)
            return
        # The return from a call that the superblock holds goes to a known address.
        if isinstance(last, op.Dispatch) and isinstance(target := copies.of(last.target), Known):
            last = op.Goto(op.Exit((target.limit, *last.context), last.steps), last.link)
        if isinstance(last, op.Goto) and self._takes_in(way, last.exit.location):
            trace.advance(*last.exit)
            self._add_block(Way(trace, Copies(), way.chance, way.turns - (trace.location in self.heads)))
        else:
            self.replay.finish(trace, last, copies)
            self.ends.update(self.flow.after(last))

    def _takes_in(self, way: Way, location: Location) -> bool:
        is_full = self.size > LARGEST or way.trace.steps > LONGEST
        if is_full or location not in self.flow.blocks or way.chance < LEAST_CHANCE:
            return False
        return location not in self.heads or (
            location == self.start and way.turns > 1 and way.chance > LIKELY
        )

    def _add_fork(self, way: Way, fork: op.Fork) -> None:
        trace, holds = way.trace, way.copies.of(fork.condition)
        likely, unlikely, odds = fork.yes, fork.no, self.profile.odds(trace.location, fork)
        if odds < 1 / 2:
            likely, unlikely, holds, odds = unlikely, likely, ~holds, 1 - odds
        if self._stays(likely) and not self._stays(unlikely):
            odds = 1
        if trace.facts.imply(~holds):
            self._add_path(way, unlikely)
        # All turns but the last need no test, if the counter has far enough to go.
        elif trace.facts.imply(holds) or (
            odds == 1 and way.turns > 1 and self.replay.speculation.hoist(Purpose.COUNT, range_of(holds))
        ):
            self._add_path(way, likely)
        else:
            common, rare = trace.branch(holds), trace.branch(~holds)
            self._add_path(way._replace(trace=common, chance=way.chance * odds), likely)
            self._add_path(way._replace(trace=rare, chance=way.chance * (1 - odds)), unlikely)
            # Where it knows no better, the writer lays `no` out first.
            trace.path.append(op.Fork(~holds, rare.path, common.path))

    def _stays(self, path: op.Path) -> bool:
        endings = (each for each in op.walk(path) if isinstance(each, op.Ending))
        return any(not self.loop.isdisjoint(self.flow.after(ending)) for ending in endings)


def loop_at(flow: Flow, head: Location, heads: set[Location]) -> set[Location]:
    """The blocks on the ways from a head back to itself that pass no other head."""
    ahead = reachable([head], lambda at: flow.successors(at) if at == head or at not in heads else ())
    sources = defaultdict(list)
    for location in ahead - heads | {head}:
        for successor in flow.successors(location):
            sources[successor].append(location)
    return reachable(sources[head], sources.__getitem__)
