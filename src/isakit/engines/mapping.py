"""Accesses to a memory with regions, and where a string may lie in any memory.

The interpreters note which regions each instruction has reached. Most reach one alone, and compiled code
guards that they go on doing so, which costs what the bounds of a plain memory cost.
"""

from collections.abc import Sequence

from isakit.isa import Value, constant, select
from isakit.isa.values import FALSE, Known
from isakit.state.addresses import Region
from isakit.state.layout import Layout


def placed(address: Value, cells: int, regions: Sequence[Region]) -> tuple[Value, Value]:
    """The index of the first of these cells, and whether one of the regions holds them all."""
    address = address.resize(max(address.bits, 32))
    index: Value | None = None
    is_inside: Value = FALSE
    for region in regions:
        is_here, here = region.holds(address, cells), address - region.start + region.first_index
        index = here if index is None else select(is_here, here, index)
        is_inside = is_here if is_inside is FALSE else is_inside | is_here
    assert index is not None
    return index, is_inside


def room_for_string(layout: Layout, address: Value, index: Value) -> tuple[Value, Value, Value]:
    """The cells that a string at this address and index may take, as `console.runs_in` wants them."""
    memory = layout.machine.memory
    size, addresses = layout.sizes[memory], 1 << address.bits
    if memory.mirrored:
        return address.resize(64), Known(min(size, addresses), 64), Known(addresses - 1, 64)
    start = index.resize(64)
    most = last_of_region(start, layout.memory_map.regions) + 1 - start
    if addresses < size:
        in_reach = addresses - address.resize(64)
        most = select(in_reach < most, in_reach, most)
    return start, most, constant(-1, 64)


def last_of_region(index: Value, regions: Sequence[Region]) -> Value:
    """The index at which the region of this one ends. The regions are in the order of their indices."""
    first, *others = regions
    last: Value = Known(first.cells - 1, index.bits)
    for _, length, first_index in others:
        last = select(index < first_index, last, first_index + length - 1)
    return last
