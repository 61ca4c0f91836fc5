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


class Procedure(NamedTuple):
    """`calls` gives, by the callee and the return address of each call out of it, where that comes back."""

    flow: Flow
    calls: dict[tuple[Location, int], list[Location]]


def procedures_of(flow: Flow) -> list[Procedure]:
    if len(flow.blocks) <= SMALL_REGION:
        return [Procedure(flow, {})]
    jumps, calls = edges_of(flow)
    # Edges that go both ways make their ends one component.
    edges: dict[Location, list[Location]] = {location: [] for location in flow.blocks}
    for source, target in jumps:
        edges[source].append(target)
        edges[target].append(source)
    for source, callee, _, _ in calls:
        edges[source].append(callee)
    groups = within_depth(strongly_connected(edges), edges)
    procedures = [
        Procedure(Flow([], {at: flow.blocks[at] for at in group}, flow.targets), {}) for group in groups
    ]
    owners = {location: procedure for procedure in procedures for location in procedure.flow.blocks}
    entries = list(flow.seeds)
    for source, callee, link, sites in calls:
        if owners[source] is not owners[callee]:
            owners[source].calls[callee, link] = sites
            entries += [callee, *sites]
    for location in dict.fromkeys(entries):
        owners[location].flow.seeds.append(location)
    return procedures


Call = tuple[Location, Location, int, list[Location]]


def edges_of(flow: Flow) -> tuple[list[tuple[Location, Location]], list[Call]]:
    """The jumps within routines, on which a call goes on where it comes back; and the calls."""
    endings = [(block.location, ending) for block in flow.blocks.values() for ending in block.endings]
    returns = (ending for _, ending in endings if isinstance(ending, op.Dispatch) and ending.may_return)
    at_address: defaultdict[int, list[Location]] = defaultdict(list)
    for location in dict.fromkeys(to for ending in returns for to in flow.after(ending)):
        at_address[location[0]].append(location)
    calls = [
        (source, ending.exit.location, ending.link, at_address[ending.link])
        for source, ending in endings
        if isinstance(ending, op.Goto) and ending.link is not None and ending.exit.location in flow.blocks
    ]
    links = {link for _, _, link, _ in calls}
    jumps = [(source, site) for source, _, _, sites in calls for site in sites]
    for source, ending in endings:
        if isinstance(ending, op.Dispatch):
            jumps += [(source, to) for to in flow.after(ending) if not (ending.may_return and to[0] in links)]
        elif isinstance(ending, op.Goto) and ending.link is None:
            jumps += [(source, to) for to in flow.after(ending)]
    return jumps, calls


def within_depth(groups: list[list[Location]], edges: dict[Location, list[Location]]) -> list[list[Location]]:
    """The groups, callers first, with all those from which calls nest too deep made one."""
    depths: dict[Location, int] = {}
    for group in reversed(groups):
        depth = 1 + max((depths.get(to, 0) for location in group for to in edges[location]), default=0)
        depths |= dict.fromkeys(group, depth)
    outermost = [location for location in edges if depths[location] >= DEEPEST_CALL]
    return [
        group
        for group in (outermost, *groups)
        if group and (group is outermost or depths[group[0]] < DEEPEST_CALL)
    ]
