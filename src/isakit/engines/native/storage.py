"""Where native code keeps registers and cells: in the state's buffers, or in WebAssembly's locals."""

from collections.abc import Iterable
from typing import NamedTuple

from isakit.engines.layout import Layout
from isakit.engines.native.expressions import type_of
from isakit.engines.translation import operations as op
from isakit.isa import Memory, Register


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


def register_spot(layout: Layout, register: Register) -> Spot:
    return Spot(0, 8 * layout.slots[register], 4 if register.bits <= 32 else 8)


def cell_spot(layout: Layout, memory: Memory, index: int, cells: int) -> Spot:
    area = layout.areas[memory]
    return Spot(area.buffer, area.offset + index * area.cell_bytes, cells * area.cell_bytes)


def promotable(layout: Layout, operations: Iterable[op.Operation]) -> dict[Spot, bool]:
    """What these operations reach only under one fixed name, so that a local can stand in for it;
    and of each, whether they write to it.
    """
    spots: dict[Spot, bool] = {}
    shared: list[Spot] = []
    for operation in operations:
        match operation:
            case op.Read(_, register) | op.Write(register, _):
                spot = register_spot(layout, register)
            case op.Load(_, access) | op.Store(access, _):
                count = access.end - access.lowest
                spot = cell_spot(
                    layout,
                    access.memory,
                    layout.areas[access.memory].first_index(access.lowest, count),
                    count,
                )
                if access.span:
                    shared.append(spot)
                    continue
            case op.Call("write_string"):
                shared.append(
                    cell_spot(layout, layout.machine.memory, 0, layout.sizes[layout.machine.memory])
                )
                continue
            case _:
                continue
        spots[spot] = spots.get(spot, False) or isinstance(operation, op.Write | op.Store)
    clashing = overlapping([*spots, *set(shared)]) | set(shared)
    return {spot: is_written for spot, is_written in spots.items() if spot not in clashing}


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
