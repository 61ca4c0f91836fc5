"""From a region and its profile to WebAssembly."""

from collections.abc import Mapping
from typing import NamedTuple

from isakit.engines.native.function import FunctionWriter, location_locals
from isakit.engines.native.graph import Graph
from isakit.engines.native.storage import register_spot
from isakit.engines.optimizer.diamonds import merge_diamonds
from isakit.engines.optimizer.flow import Flow
from isakit.engines.optimizer.procedures import procedures_of
from isakit.engines.optimizer.profile import Profile
from isakit.engines.optimizer.superblocks import grow_superblocks
from isakit.engines.session import Session
from isakit.engines.translation.regions import Region
from isakit.state.buffers import Location
from isakit.state.layout import Layout

# The label of an entry is the number of its function, above the label within that.
LABEL_BITS = 16


class Code(NamedTuple):
    """`text` holds functions, of which the driver calls `$region`: (label, budget) -> (budget left, status).

    `entries` gives, by location, its label and the budget that it needs. `sites` are the computed jumps
    that a status can name.
    """

    text: str
    entries: dict[Location, tuple[int, int]]
    sites: list[Location | None]


def generate(session: Session, region: Region, counts: Mapping[Location, int]) -> Code:
    """`counts` say about how often each block has run."""
    layout = session.state.layout
    flow = Flow(list(region.seeds), dict(region.blocks), region.targets)
    profile = Profile(flow, counts)
    if profile.hot:
        flow = grow_superblocks(layout, merge_diamonds(layout, flow, profile), profile)
    graphs = [Graph(procedure) for procedure in procedures_of(flow)]
    addresses: dict[Location, tuple[int, int]] = {}
    entries: dict[Location, tuple[int, int]] = {}
    for number, graph in enumerate(graphs):
        for block in graph.entries:
            addresses[block.location] = number, graph.labels[block]
            entries[block.location] = number << LABEL_BITS | graph.labels[block], graph.needs[block]
    sites: dict[Location | None, int] = {None: 0}
    functions = [
        FunctionWriter(session, graph, profile.runs, addresses, sites).text(number, len(graphs) == 1)
        for number, graph in enumerate(graphs)
    ]
    return Code("\n".join([entry_function(layout, len(graphs)), *functions]), entries, list(sites))


def entry_function(layout: Layout, functions: int) -> str:
    machine, numbers, location = layout.machine, range(functions), location_locals(layout.machine)
    label = f"(i32.and (local.get $label) (i32.const {(1 << LABEL_BITS) - 1}))"
    stores = [
        f"local.set {name} {register_spot(layout, register).store(f'(local.get {name})')}"
        for name, register in zip(location, (machine.pc, *machine.context), strict=True)
    ]
    return f"""(func $region (param $label i32) (param $budget i32) (result i32 i32)
        {" ".join(f"(local {name} {kind})" for name, kind in location.items())}
        block $done (result i32 i32 {" ".join(location.values())}) {"block " * functions}
        (br_table {" ".join(map(str, numbers))} (i32.shr_u (local.get $label) (i32.const {LABEL_BITS})))
        {" ".join(f"end (call $f{number} {label} (local.get $budget)) br $done" for number in numbers)}
        end {" ".join(reversed(stores))})"""
