"""What the counts of a run say about a region: which blocks are hot, and which way a fork goes."""

from collections import Counter
from collections.abc import Mapping

from isakit.engines.optimizer.flow import Flow
from isakit.engines.translation import operations as op
from isakit.isa.values import Node
from isakit.state.buffers import Location

# Only hot blocks are worth the optimiser's time: those that run most, and have this share of all runs.
# The share is small, since the counts come from early in the run.
MOST_HOT, HOT_SHARE = 80, 1 / 4000
# If those together have less than this share, the profile is flat, and no block is hot.
LEAST_COVERED = 2 / 3
# Where the counts cannot tell, as when both ways lead to one place: the chance that two values are equal.
EQUAL = 1 / 10


class Profile:
    def __init__(self, flow: Flow, counts: Mapping[Location, int]) -> None:
        self.runs = Counter({location: counts.get(location, 0) for location in flow.blocks})
        total, busiest = self.runs.total(), self.runs.most_common(MOST_HOT)
        is_flat = sum(runs for _, runs in busiest) < total * LEAST_COVERED
        self.hot = {location for location, runs in busiest if runs > total * HOT_SHARE and not is_flat}

    def odds(self, origin: Location, fork: op.Fork) -> float:
        """The chance of `yes`, judged by the rarer way: other blocks may lead to the same places."""
        yes, no = (self._runs_after(way, origin) + 1 for way in (fork.yes, fork.no))
        if yes == no and isinstance(fork.condition, Node) and fork.condition.op == "eq":
            return EQUAL
        rarer, runs = min(yes, no), self.runs[origin]
        chance = rarer / (runs if rarer < runs < yes + no else yes + no)
        return chance if yes < no else 1 - chance

    def _runs_after(self, way: op.Path, origin: Location) -> int:
        """Where a way returns to says nothing of it, so it is taken to be one of two equals."""
        if isinstance(way[-1], op.Dispatch):
            return self.runs[origin] // 2
        return sum(self.runs[each.exit.location] for each in op.walk(way) if isinstance(each, op.Goto))
