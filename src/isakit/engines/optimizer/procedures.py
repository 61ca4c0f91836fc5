"""Cuts a large region into procedures, which call one another as the host's own functions do.

The host then predicts their returns, and compiles each apart, in time that grows only with their number.
Routines that share code or call each other in a circle stay together, where a call is a mere jump.
"""

from collections import defaultdict
from typing import NamedTuple

from isakit.engines.optimizer.flow import Flow
from isakit.engines.translation import operations as op
from isakit.engines.translation.cycles import strongly_connected
from isakit.state.buffers import Location

# In blocks. Up to this size, keeping registers in the host's across calls gains more.
SMALL_REGION = 120
# Of procedures that call one another, so that the host's stack cannot overflow.
DEEPEST_CALL = 32

Edges = dict[Location, list[Location]]


class Procedure(NamedTuple):
    """`calls` gives, by the callee and the return address of each call out of it, where that comes back."""

    flow: Flow
    calls: dict[tuple[Location, int], list[Location]]


class Call(NamedTuple):
    origin: Location
    callee: Location
    link: int
    comes_back_to: list[Location]


def procedures_of(flow: Flow) -> list[Procedure]:
    if len(flow.blocks) <= SMALL_REGION:
        return [Procedure(flow, {})]
    calls = calls_in(flow)
    procedures = [
        Procedure(Flow([], {location: flow.blocks[location] for location in group}, flow.targets), {})
        for group in groups_of(ties(flow, calls))
    ]
    owners = {location: procedure for procedure in procedures for location in procedure.flow.blocks}
    entries = list(flow.seeds)
    for call in calls:
        if owners[call.origin] is not owners[call.callee]:
            owners[call.origin].calls[call.callee, call.link] = call.comes_back_to
            entries += [call.callee, *call.comes_back_to]
    for location in dict.fromkeys(entries):
        owners[location].flow.seeds.append(location)
    return procedures


def calls_in(flow: Flow) -> list[Call]:
    endings = (ending for block in flow.blocks.values() for ending in block.endings)
    by_address: defaultdict[int, list[Location]] = defaultdict(list)
    for location in dict.fromkeys(
        to for ending in endings if may_return(ending) for to in flow.after(ending)
    ):
        by_address[location[0]].append(location)
    return [
        Call(origin, jump.exit.location, jump.link, by_address[jump.link])
        for origin, jump in flow.jumps()
        if jump.link is not None
    ]


def may_return(ending: op.Ending) -> bool:
    return isinstance(ending, op.Dispatch) and ending.may_return


def ties(flow: Flow, calls: list[Call]) -> Edges:
    """A graph whose cycles must stay together: a call leads one way, and a jump within a routine both."""
    links = {call.link for call in calls}
    jumps = [(call.origin, target) for call in calls for target in call.comes_back_to]
    jumps += [
        (origin, target)
        for origin, block in flow.blocks.items()
        for ending in block.endings
        if not isinstance(ending, op.Goto) or ending.link is None
        for target in flow.after(ending)
        if not (may_return(ending) and target[0] in links)
    ]
    edges: Edges = {location: [] for location in flow.blocks}
    for origin, target in jumps:
        edges[origin].append(target)
        edges[target].append(origin)
    for call in calls:
        edges[call.origin].append(call.callee)
    return edges


def groups_of(edges: Edges) -> list[list[Location]]:
    """The cycles, of which those that begin too long a chain of calls become one."""
    groups, depths = strongly_connected(edges), dict[Location, int]()
    for group in reversed(groups):
        depth = 1 + max((depths.get(to, 0) for location in group for to in edges[location]), default=0)
        depths |= dict.fromkeys(group, depth)
    outermost = [location for location in edges if depths[location] >= DEEPEST_CALL]
    inner = [group for group in groups if depths[group[0]] < DEEPEST_CALL]
    return [outermost, *inner] if outermost else inner
