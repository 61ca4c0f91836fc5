"""From a region and its profile to WebAssembly."""

from collections.abc import Mapping
from typing import NamedTuple

from isakit.engines.native.function import FunctionWriter
from isakit.engines.native.graph import Graph
from isakit.engines.native.storage import promotable
from isakit.engines.translation.regions import Region
from isakit.state.buffers import Location
from isakit.state.layout import Layout


class Code(NamedTuple):
    """`text` holds functions, of which the driver calls `$region`: (label, budget) -> (budget left, status).

    `entries` gives, by location, its label and the budget that it needs. `sites` are the computed jumps
    that a status can name.
    """

    text: str
    entries: dict[Location, tuple[int, int]]
    sites: list[Location | None]


def generate(layout: Layout, region: Region, counts: Mapping[Location, int]) -> Code:
    """`counts` say about how often each block has run."""
    graph = Graph(region, is_connected=True)
    writer = FunctionWriter(layout, graph, promotable(layout, graph.weighted_blocks(counts)))
    text = writer.text()
    entries = {block.location: (writer.labels[block], graph.needs[block]) for block in graph.entries}
    return Code(text, entries, writer.sites)
