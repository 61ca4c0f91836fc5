"""Where each register and memory lies in the flat buffers that hold a machine's state."""

from collections.abc import Mapping
from typing import NamedTuple

from isakit.isa import Machine, Memory, Stack
from isakit.isa.state import cell_bytes_for
from isakit.state import runtime
from isakit.state.addresses import AddressMap

PAGE_BITS = 14
PAGE = 1 << PAGE_BITS
# A snapshot copies a memory up to this size whole; a larger one marks the pages that it writes to.
SMALL_MEMORY = 1 << 18
# WebAssembly's addresses have 32 bits, so a memory past this size gets a buffer to itself.
HUGE_MEMORY = 1 << 30
# Between two memories. If all began at page boundaries, the host would mistake a store to one's first cells
# for a store to another's, and make loads wait.
STAGGER = 7 * 64


class Area(NamedTuple):
    """A memory's place. One that `is_reversed` lies back to front, which makes big-endian words free.

    `first_page` is its first flag in DIRTY, if it marks its pages.
    """

    number: int
    buffer: int
    offset: int
    cells: int
    cell_bytes: int
    is_reversed: bool
    first_page: int | None

    @property
    def length(self) -> int:
        return self.cells * self.cell_bytes

    @property
    def page_shift(self) -> int:
        return PAGE_BITS + 1 - self.cell_bytes.bit_length()

    def flags_of(self, addresses: range) -> range:
        """Those in DIRTY for the pages that hold these cells."""
        if self.first_page is None or not addresses:
            return range(0)
        first, last = addresses.start >> self.page_shift, addresses.stop - 1 >> self.page_shift
        return range(self.first_page + first, self.first_page + last + 1)

    def first_index(self, address: int, cells: int = 1) -> int:
        """Of these cells, the one that lies first in the buffer."""
        return self.cells - address - cells if self.is_reversed else address


class Layout:
    """Buffer 0 starts with the registers, eight bytes each.

    Where the memory for code is as long as the program, the layout `is_elastic`: what depends on that length
    is given more room than it needs, so that most programs find everything at the same offsets.
    Where the main memory has regions, its size counts addresses, and its area has only the cells that exist.
    """

    def __init__(
        self, machine: Machine, sizes: Mapping[Memory, int], regions: AddressMap | None = None
    ) -> None:
        self.machine = machine
        self.memory_map = regions or AddressMap(machine.memory.regions or [range(sizes[machine.memory])])
        self.code_map = (
            self.memory_map if machine.code is machine.memory else AddressMap([range(sizes[machine.code])])
        )
        self.code_start = self.code_map.regions[0].start
        registers = [machine.pc, *machine.context, *runtime.REGISTERS, *machine.stored_registers]
        self.slots = {register: slot for slot, register in enumerate(dict.fromkeys(registers))}
        self.location_length = 1 + len(machine.context)
        self.buffer_lengths = [whole_pages(8 * len(self.slots))]
        self.areas: dict[Memory, Area] = {}
        self.rooms: dict[Memory, int] = {}
        self.is_elastic = machine.code is not machine.memory and machine.code.size is None
        self._pages = 0
        for memory, cells in sizes.items():
            self._place(memory, self.memory_map.cells if memory.regions else cells, is_saved=True)
        self.saved = list(sizes)
        for memory in (runtime.OUTPUT, runtime.INPUT, runtime.WARNED):
            self._place(memory, memory.sizes[0])
        self.code_reach = min(self.code_map.cells, runtime.CODE_REACH)
        # A store of up to eight bytes at the last address reads as many flags.
        self._place(runtime.COMPILED, self.code_reach + 8)
        self._place(runtime.DIRTY, self._pages + 1)
        if machine.memory.regions:
            self._place(runtime.REGIONS_REACHED, runtime.REGIONS_REACHED.sizes[0])
        self.sizes = {memory: area.cells for memory, area in self.areas.items()} | dict(sizes)

    def extended(self, sizes: Mapping[Memory, int]) -> "Layout":
        """The same, with more memories behind."""
        other = object.__new__(Layout)
        vars(other).update(vars(self))
        other.areas, other.rooms, other.buffer_lengths = (
            dict(self.areas),
            dict(self.rooms),
            [*self.buffer_lengths],
        )
        for memory, cells in sizes.items():
            other._place(memory, cells)
        return other

    def _place(self, memory: Memory, cells: int, is_saved: bool = False) -> None:
        cell_bytes = cell_bytes_for(memory.bits)
        by_address = self.machine.code, runtime.COMPILED, runtime.STEP_COUNTS, runtime.TICK_COUNTS
        self.rooms[memory] = ample_for(cells) if self.is_elastic and memory in by_address else cells
        length, buffer, first_page = whole_pages(self.rooms[memory] * cell_bytes), 0, None
        if length > HUGE_MEMORY:
            buffer = len(self.buffer_lengths)
            self.buffer_lengths.append(0)
        else:
            self.buffer_lengths[0] += STAGGER
        if is_saved and length > SMALL_MEMORY and not isinstance(memory, Stack):
            first_page = self._pages
            self._pages += length // PAGE
        is_reversed = is_saved and memory.bits == 8 and memory.byte_order == "big"
        offset = self.buffer_lengths[buffer]
        self.areas[memory] = Area(len(self.areas), buffer, offset, cells, cell_bytes, is_reversed, first_page)
        self.buffer_lengths[buffer] += length


def ample_for(cells: int) -> int:
    return next((room for room in (1 << 15, 1 << 18, 1 << 21, 1 << 24) if room >= cells), cells)


def whole_pages(length: int) -> int:
    return -(-length // PAGE) * PAGE
