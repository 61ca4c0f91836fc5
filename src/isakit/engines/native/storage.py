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
MOST_LOCALS = 10


class Spot(NamedTuple):
    """Some bytes of the state."""

    buffer: int
    offset: int
    length: int

    @property
    def local(self) -> str:
        return f"$at{self.buffer}_{self.offset}"

    def load(self, index: str = "(i32.const 0)") -> str:
        suffix = f"{8 * self.length}_u" if self.length < 4 else ""
        return f"({type_of(8 * self.length)}.load{suffix} {self.buffer} offset={self.offset} {index})"

    def store(self, code: str, index: str = "(i32.const 0)") -> str:
        suffix = 8 * self.length if self.length < 4 else ""
        return f"({type_of(8 * self.length)}.store{suffix} {self.buffer} offset={self.offset} {index} {code})"


@lru_cache(maxsize=256)
def register_spot(layout: Layout, register: Register) -> Spot:
    return Spot(0, 8 * layout.slots[register], 4 if register.bits <= 32 else 8)


def cell_spot(layout: Layout, memory: Memory, index: int, cells: int) -> Spot:
    area = layout.areas[memory]
    return Spot(area.buffer, area.offset + index * area.cell_bytes, cells * area.cell_bytes)


def promotable(layout: Layout, blocks: Iterable[tuple[Block, int]]) -> dict[Spot, bool]:
    """The spots that are worth a local, and whether each is written to.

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
                if isinstance(operation, op.Write | op.Store):
                    written.add(spot)
            elif spot:
                ranges.add(spot)
    for spot in overlapping([*uses, *ranges]):
        del uses[spot]
    return {spot: spot in written for spot, weight in uses.most_common(MOST_LOCALS) if weight}


def reach_of(layout: Layout, operation: op.Operation) -> tuple[Spot | None, bool]:
    """The bytes that an operation may read or write, and whether it is always just these."""
    match operation:
        case op.Read(_, register) | op.Write(register, _):
            return register_spot(layout, register), True
        case op.Load(_, access) | op.Store(access, _):
            count = access.end - access.lowest
            index = layout.areas[access.memory].first_index(access.lowest, count)
            return cell_spot(layout, access.memory, index, count), access.span is None
        case op.Call("write_string" | "store_line"):
            return cell_spot(
                layout, layout.machine.memory, 0, layout.areas[layout.machine.memory].cells
            ), False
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
