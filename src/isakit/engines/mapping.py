"""Accesses to a memory with regions.

The interpreters note which regions each instruction has reached. Most reach one alone, and compiled code
guards that they go on doing so, which costs what the bounds of a plain memory cost.
"""

from collections.abc import Sequence

from isakit.isa import Value, select
from isakit.isa.values import FALSE
from isakit.state.addresses import Region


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
