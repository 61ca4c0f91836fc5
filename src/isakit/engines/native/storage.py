"""Where native code keeps registers and cells: in the state's buffers, or in WebAssembly's locals."""

from collections import Counter
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from isakit.engines.native.expressions import type_of
from isakit.engines.translation import operations as op
from isakit.engines.translation.operations import Block
from isakit.isa import Memory, Register
from isakit.state.layout import Layout

# More than the host has registers for would only be moved to and from its stack.
# Those of a whole procedure are fewer, since they are stored and loaded at each call.
MOST_LOCALS, PROCEDURE_LOCALS = 10, 5
# Each is a store whenever the loop is entered, and a comparison at the next checkpoint.
MOST_MARKED_AHEAD = 12
ZERO = "(i32.const 0)"


class Spot(NamedTuple):
    """Some bytes of the state."""

    buffer: int
    offset: int
    length: int

    @property
    def local(self) -> str:
        return f"$at{self.buffer}_{self.offset}_{self.length}"

    def load(self, index: str | None = None) -> str:
        suffix = f"{8 * self.length}_u" if self.length < 4 else ""
        return f"({type_of(8 * self.length)}.load{suffix} {self.buffer} offset={self.offset} {index or ZERO})"

    def store(self, code: str, index: str | None = None) -> str:
        suffix = 8 * self.length if self.length < 4 else ""
        place = f"{self.buffer} offset={self.offset} {index or ZERO}"
        return f"({type_of(8 * self.length)}.store{suffix} {place} {code})"


@lru_cache(maxsize=256)
def register_spot(layout: Layout, register: Register) -> Spot:
    return Spot(0, 8 * layout.slots[register], 4 if register.bits <= 32 else 8)


@lru_cache(maxsize=256)
def cell_spot(layout: Layout, memory: Memory, index: int, cells: int) -> Spot:
    area = layout.areas[memory]
    return Spot(area.buffer, area.offset + index * area.cell_bytes, cells * area.cell_bytes)


# The spots that locals stand in for, and whether each is written to.
Promoted = dict[Spot, bool]


def loads_of(promoted: Promoted) -> str:
    return " ".join(f"(local.set {spot.local} {spot.load()})" for spot in promoted)


def stores_of(promoted: Promoted) -> str:
    return " ".join(spot.store(f"(local.get {spot.local})") for spot, written in promoted.items() if written)


def promotable(layout: Layout, blocks: Iterable[tuple[Block, int]], most: int, held: Promoted) -> Promoted:
    """The spots that are worth a local beside those that are `held` in one, up to `most` in all.

    A local can only stand in for what the blocks reach under one fixed name. Each block comes with a weight.
    """
    uses: Counter[Spot] = Counter()
    written: set[Spot] = set()
    ranges: set[Spot] = set()
    for block, weight in blocks:
        for operation in block.operations:
            spot, is_fixed = reach_of(layout, operation)
            if spot and is_fixed:
                uses[spot] += weight
                if isinstance(operation, (op.Write, op.Store)):
                    written.add(spot)
            elif spot:
                ranges.add(spot)
    for spot in overlapping([*uses, *ranges]).union(held):
        del uses[spot]
    return {spot: spot in written for spot, weight in uses.most_common(most - len(held)) if weight}


def markable_ahead(layout: Layout, blocks: Iterable[tuple[Block, int]], usual: range) -> set[int]:
    """The pages to mark before a loop, which spares its busiest stores that can reach only a few.

    A store to the main memory that can reach many will probably stay within the `usual` ones.
    """
    uses: Counter[range] = Counter()
    for block, weight in blocks:
        for operation in block.operations:
            if isinstance(operation, op.Store):
                pages = pages_in_reach(layout, operation.access)
                is_wide = len(pages) > MOST_MARKED_AHEAD and operation.access.memory is layout.machine.memory
                uses[usual if is_wide else pages] += weight
    marked: set[int] = set()
    for pages, _ in uses.most_common():
        if len(pages) <= MOST_MARKED_AHEAD and len(marked.union(pages)) <= MOST_MARKED_AHEAD:
            marked.update(pages)
    return marked


def pages_in_reach(layout: Layout, access: op.Access) -> range:
    """The flags in DIRTY of which a store must set one."""
    return layout.areas[access.memory].flags_of(range(access.lowest, access.end - access.cells + 1))


def reach_of(layout: Layout, operation: op.Operation) -> tuple[Spot | None, bool]:
    """The bytes that an operation may read or write, and whether it is always just these."""
    if isinstance(operation, (op.Read, op.Write)):
        return register_spot(layout, operation.register), True
    if isinstance(operation, op.Accessing):
        access = operation.access
        count = access.end - access.lowest if access.span else access.cells
        index = layout.areas[access.memory].first_index(access.lowest, count)
        return cell_spot(layout, access.memory, index, count), access.span is None
    if isinstance(operation, op.Call) and operation.routine in ("write_string", "write_bytes", "store_input"):
        return cell_spot(layout, layout.machine.memory, 0, layout.areas[layout.machine.memory].cells), False
    return None, False


def overlapping(spots: list[Spot]) -> set[Spot]:
    found: set[Spot] = set()
    furthest = Spot(-1, 0, 0)
    for spot in sorted(spots):
        end = furthest.offset + furthest.length if furthest.buffer == spot.buffer else 0
        if spot.offset < end:
            found.update((spot, furthest))
        if spot.offset + spot.length > end:
            furthest = spot
    return found
