"""Superblocks: a hot block grows along its likely ways, around its loop and through its calls."""

from collections import defaultdict
from collections.abc import Mapping

from isakit.engines.optimizer.flow import Block, Flow, reachable
from isakit.engines.optimizer.replay import Copies, Replay
from isakit.engines.translation import operations as op
from isakit.engines.translation.trace import Trace
from isakit.isa.values import Known
from isakit.state.buffers import Location
from isakit.state.layout import Layout

# Of all the blocks' runs, a hot one has this share.
HOT_SHARE = 1 / 200
# In operations copied: for a whole region, for one superblock, and for the turns of an unrolled loop.
MOST_COPIED, LARGEST, LARGEST_UNROLLED = 600, 150, 200
MOST_TURNS = 8
# A way that is taken less often than this is left to the plain blocks.
LEAST_CHANCE = 1 / 5


def grow_superblocks(layout: Layout, flow: Flow, counts: Mapping[Location, int]) -> Flow:
    """The hottest first: loops and subroutines, and then the places at which their superblocks end."""
    heat = {location: counts.get(location, 0) for location in flow.blocks}
    least, heads = max(sum(heat.values()) * HOT_SHARE, 1), flow.loop_heads()
    waiting = heads | flow.subroutines()
    grown: dict[Location, Block] = {}
    room = MOST_COPIED
    while room > 0 and (hot := [each for each in waiting - grown.keys() if heat[each] >= least]):
        location = max(sorted(hot), key=heat.__getitem__)
        superblock = Superblock(layout, flow, counts, heads, location)
        grown[location] = Block(location, superblock.path())
        room -= superblock.size
        waiting |= superblock.ends
    return flow.replacing(grown.values())


class Superblock:
    """It ends at the heads of other loops. `ends` are the blocks at which it goes on."""

    def __init__(
        self,
        layout: Layout,
        flow: Flow,
        counts: Mapping[Location, int],
        heads: set[Location],
        start: Location,
    ) -> None:
        self.flow, self.counts, self.heads, self.start = flow, counts, heads, start
        self.replay = Replay(layout, start, hoists=True)
        self.loop = loop_at(flow, start, heads) if start in heads else set()
        self.size = 0
        self.ends: set[Location] = set()

    def path(self) -> op.Path:
        size, turns = sum(len(self.flow.blocks[each].operations) for each in self.loop), 1
        while self.loop and turns < MOST_TURNS and 2 * turns * size <= LARGEST_UNROLLED:
            turns *= 2
        plain, root = self.flow.blocks[self.start], self.replay.root
        self._add_block(root, plain, 1.0, turns)
        return self.replay.speculation.attempt(root.path, plain.path)

    def _add_block(self, trace: Trace, block: Block, chance: float, turns: int) -> None:
        self.size += len(block.operations)
        self._add_path(trace, block.path, Copies(), chance, turns)

    def _add_path(self, trace: Trace, path: op.Path, copies: Copies, chance: float, turns: int) -> None:
        last = self.replay.copy(trace, path, copies)
        if isinstance(last, op.Fork):
            self._fork(trace, last, copies, chance, turns)
            return
        if isinstance(last, op.Dispatch) and isinstance(target := copies.of(last.target), Known):
            last = op.Goto(op.Exit((target.limit, *last.context), last.steps), last.link)
        if isinstance(last, op.Goto) and self._takes_in(last, chance, turns):
            location, steps = last.exit
            trace.steps += steps - 1
            trace.advance(location)
            self._add_block(
                trace,
                self.flow.blocks[location],
                chance,
                turns - (location == self.start and last.link is None),
            )
            return
        self.replay.finish(trace, last, copies)
        self.ends.update(self.flow.after(last))

    def _takes_in(self, jump: op.Goto, chance: float, turns: int) -> bool:
        location = jump.exit.location
        if location not in self.flow.blocks or chance < LEAST_CHANCE or self.size > LARGEST:
            return False
        return location not in self.heads or (location == self.start and turns > 1 and chance > 0.6)

    def _fork(self, trace: Trace, fork: op.Fork, copies: Copies, chance: float, turns: int) -> None:
        condition, odds = copies.of(fork.condition), self._odds(fork)
        ways = [(odds, condition, fork.yes), (1 - odds, ~condition, fork.no)]
        ways.sort(key=lambda way: -way[0])
        for _, holds, path in ways:
            if trace.facts.imply(holds):
                self._add_path(trace, path, copies, chance, turns)
                return
        odds, holds, path = ways[0]
        # All turns but the last need no test if the counter has far enough to go.
        if odds == 1 and turns > 1 and self.replay.speculation.bound_counter(holds):
            self._add_path(trace, path, copies, chance, turns)
            return
        branches = [trace.branch(holds) for _, holds, _ in ways]
        for branch, (odds, _, path) in zip(branches, ways, strict=True):
            self._add_path(branch, path, copies, chance * odds, turns)
        # Of two ways that seem equally likely to it, the writer lays `no` out first.
        trace.path.append(op.Fork(~holds, branches[1].path, branches[0].path))

    def _odds(self, fork: op.Fork) -> float:
        """The chance of `yes`. A loop is taken to go on for ever."""
        yes, no = (
            [at for each in op.walk(way) if isinstance(each, op.Ending) for at in self.flow.after(each)]
            for way in (fork.yes, fork.no)
        )
        if self.loop.isdisjoint(yes) != self.loop.isdisjoint(no):
            return float(self.loop.isdisjoint(no))
        runs, other_runs = (sum(self.counts.get(location, 0) for location in way) + 1 for way in (yes, no))
        return runs / (runs + other_runs)


def loop_at(flow: Flow, head: Location, heads: set[Location]) -> set[Location]:
    """The blocks on the ways from a head back to itself that pass no other head."""
    ahead = reachable([head], lambda at: flow.successors(at) if at == head or at not in heads else ())
    sources = defaultdict(list)
    for location in ahead - heads | {head}:
        for successor in flow.successors(location):
            sources[successor].append(location)
    return reachable(sources[head], sources.__getitem__)
