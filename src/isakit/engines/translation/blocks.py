"""A block: the instructions from one location up to the first that branches or jumps."""

from collections.abc import Container
from collections.abc import Set as AbstractSet

from isakit.engines.engine import Assumptions
from isakit.engines.session import Session
from isakit.engines.translation.fetching import BeyondCode
from isakit.engines.translation.operations import (
    Block,
    Dispatch,
    Goto,
    Leave,
    steps_of,
)
from isakit.engines.translation.trace import Trace
from isakit.engines.translation.tracer import Tracer
from isakit.isa import Fault
from isakit.isa.values import Graph, Known, NotKnown
from isakit.state.buffers import Location
from isakit.state.runtime import ELSEWHERE, OUTSIDE

LONGEST_BLOCK = 64


class Translation(Block):
    """A block as it comes from the code. It also ends before any of `starts`, where another block begins."""

    def __init__(self, tracer: Tracer, location: Location, starts: Container[Location]) -> None:
        self.instructions: list[Location] = []
        self.assumptions = tracer.assumptions = Assumptions()
        trace = Trace(Graph(), location, tracer.observations.bounds)
        while True:
            self.instructions.append(trace.location)
            if not extend(trace, tracer):
                break
            if trace.location in starts or trace.steps == LONGEST_BLOCK:
                trace.path.append(Goto(trace.commit(), None))
                break
        self.translated_at = tracer.observations.losses
        trace.graph.nodes.clear()  # A large program's blocks are kept, and this index is a third of them.
        super().__init__(location, trace.path)
        # Each of these costs as much to compile as an instruction, so it counts as one in every limit.
        self.further_ways = max(len(self.endings) - 2, 0)
        self.most_steps = max(map(steps_of, self.endings))


class Translator:
    """Translates a block once, and again only if it has gone out of date."""

    def __init__(self, session: Session, marks_pages: bool) -> None:
        self.tracer, self.observations = Tracer(session, marks_pages), session.observations
        self.blocks: dict[Location, Translation] = {}

    def block(self, location: Location, starts: AbstractSet[Location]) -> Translation:
        block = self.blocks.get(location)
        if not (block and starts.isdisjoint(block.instructions[1:]) and self._is_current(block)):
            block = self.blocks[location] = Translation(self.tracer, location, starts)
        return block

    def _is_current(self, block: Translation) -> bool:
        lost_at = self.observations.lost_at
        has_lost = any(lost_at.get(bet, 0) > block.translated_at for bet in block.assumptions.bets)
        return not has_lost and self.observations.is_unchanged(block.assumptions.code)

    def accepts(self, assumptions: Assumptions) -> bool:
        """False if some code writes to cells that it took as constant. They no longer will be."""
        self.observations.patch(assumptions.patches)
        return assumptions.patches.isdisjoint(assumptions.code)


def extend(trace: Trace, tracer: Tracer) -> bool:
    """Translate one more instruction, along each of its ways. False if that ended the path."""
    untried = tracer.untried = [trace]
    while untried:
        goes_on = extend_one_way(untried.pop(), tracer)
        if (way := tracer.trace) is trace:
            return goes_on
        if goes_on:
            way.path.append(Goto(way.commit(), None))
    return False


def extend_one_way(start: Trace, tracer: Tracer) -> bool:
    site = start.location
    try:
        tracer.record(start)
        pc, *context = map(tracer.written.pop, tracer.located_by)
        known_context = tuple(map(int, context))
    except (Fault, NotKnown, BeyondCode) as obstacle:
        trace = tracer.trace
        # Leaving for elsewhere without a step done would come straight back here.
        is_elsewhere = isinstance(obstacle, BeyondCode) and trace.steps > 0
        trace.path.append(Leave(trace.commit(), ELSEWHERE if is_elsewhere else OUTSIDE))
        return False
    trace = tracer.trace
    for register, value in tracer.written.items():
        trace.write(register, value)
    for cells, _, value in tracer.stored:
        trace.store(cells, value)
    if tracer.tallied:
        trace.tally(tracer.tallied)
    if tracer.line:
        trace.overwrite(tracer.line)
    trace.advance((pc.limit, *known_context))
    if not isinstance(pc, Known):
        steps = trace.commit().steps
        trace.path.append(Dispatch(pc, known_context, steps, site, tracer.link, tracer.may_return))
        return False
    if tracer.jumped:
        trace.path.append(Goto(trace.commit(), tracer.link))
    return not tracer.jumped
