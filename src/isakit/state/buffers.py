"""A machine's state in flat buffers, which Python and native code both work on in place."""

import mmap
from collections.abc import Iterable, Iterator, Sequence

from isakit.errors import refuse
from isakit.isa import Memory, Register, Stack
from isakit.isa.state import FORMATS, as_array
from isakit.state import runtime
from isakit.state.layout import PAGE, Area, Layout, whole_pages

LONGEST_CLEARED = 1 << 20

# The program counter, and the registers of `Machine.context`: all that compiled code takes for granted.
Location = tuple[int, ...]
Page = tuple[int, int]
Snapshot = dict[Page, bytes]
# Pages that lie side by side: their buffer, their start and their end.
Run = tuple[int, int, int]


def zeroed(length: int, is_brief: bool) -> memoryview:
    """Pages that cost nothing until they are touched. For a brief use, clearing a few is quicker."""
    if is_brief and length <= LONGEST_CLEARED:
        return memoryview(bytearray(length))
    try:
        return memoryview(mmap.mmap(-1, length, access=mmap.ACCESS_COPY))
    except OSError as error:
        raise refuse(f"this process cannot reserve {length:,} bytes of memory: {error.strerror}") from None


class State:
    def __init__(self, layout: Layout, is_brief: bool = False) -> None:
        self.layout, self.slots, self.areas = layout, layout.slots, layout.areas
        self.last_snapshot: Snapshot = {}
        self._changed: set[Page] = set()
        self._bind([zeroed(length, is_brief) for length in layout.buffer_lengths], owner=None)
        for register, slot in self.slots.items():
            self.registers[slot] = register.initial

    def _bind(self, buffers: list[memoryview], owner: object) -> None:
        # The views do not keep foreign memory alive; holding its owner does.
        self.buffers, self._owner = buffers, owner
        self.registers = buffers[0][: 8 * len(self.slots)].cast("Q")
        self.views = [
            buffers[area.buffer][area.offset : area.offset + area.length].cast(FORMATS[area.cell_bytes])
            for area in self.areas.values()
        ]

    def __getitem__(self, register: Register) -> int:
        return self.registers[self.slots[register]]

    def __setitem__(self, register: Register, number: int) -> None:
        self.registers[self.slots[register]] = number

    def location(self) -> Location:
        return tuple(self.registers[: self.layout.location_length])

    def view(self, memory: Memory) -> memoryview:
        """The memory's cells by address, to read."""
        area = self.areas[memory]
        return self.views[area.number][::-1] if area.is_reversed else self.views[area.number]

    def load(self, memory: Memory, address: int, cells: int = 1) -> int:
        area = self.areas[memory]
        view, index = self.views[area.number], area.first_index(address, cells)
        return view[index] if cells == 1 else int.from_bytes(view[index : index + cells], "little")

    def store(self, memory: Memory, address: int, numbers: Sequence[int]) -> None:
        """Write cells in the order of their addresses."""
        area, count = self.areas[memory], len(numbers)
        if not count:
            return
        if count == 1 and area.first_page is None:
            self.views[area.number][area.first_index(address)] = numbers[0]
            return
        cells = as_array(FORMATS[area.cell_bytes], numbers[::-1] if area.is_reversed else numbers)
        index = area.first_index(address, count)
        self.views[area.number][index : index + count] = cells
        if area.first_page is not None:
            dirty = self.view(runtime.DIRTY)
            for flag in area.flags_of(range(address, address + count)):
                dirty[flag] = 1

    def used(self, memory: Memory) -> list[range]:
        """The addresses of the memory's pages that are not all zero."""
        area, per_page = self.areas[memory], PAGE // self.areas[memory].cell_bytes
        pages = (range(start, min(start + per_page, area.cells)) for start in range(0, area.cells, per_page))
        view, zeros = self.view(memory), bytes(PAGE)
        return [cells for cells in pages if not zeros.startswith(bytes(view[cells.start : cells.stop]))]

    def written(self, memory: Memory) -> range:
        """The addresses from the first to the last page that has been written to since the first snapshot."""
        area = self.areas[memory]
        pages = self._changed.union(self._pages_that_may_differ())
        if not (firsts := [first for _, first in pages_within(area, pages)]):
            return range(0)
        first, end = min(firsts), min(max(firsts) + PAGE // area.cell_bytes, area.cells)
        return range(area.cells - end, area.cells - first) if area.is_reversed else range(first, end)

    def move_to(self, buffers: list[memoryview], owner: object) -> None:
        """Go on in other buffers, which `owner` keeps alive. They are zeroed, or begin with these."""
        pages = {*self.last_snapshot, *self._pages_that_may_differ()}
        for memory, end in (
            (runtime.OUTPUT, self[runtime.OUTPUT_END]),
            (runtime.INPUT, max(self[runtime.INPUT_END], self[runtime.TEXT_END])),
            (runtime.DIRTY, self.areas[runtime.DIRTY].length),
        ):
            pages.update(pages_in([run_of(self.areas[memory], 0, end)]))
        for buffer, offset in pages:
            buffers[buffer][offset : offset + PAGE] = self.buffers[buffer][offset : offset + PAGE]
        self._bind(buffers, owner)

    def snapshot(self) -> Snapshot:
        """The pages in use. Those that have not changed are shared with the snapshot before."""
        pages = dict(self.last_snapshot)
        for page in set(self._pages_that_may_differ()):
            buffer, offset = page
            content = bytes(self.buffers[buffer][offset : offset + PAGE])
            if content != pages.get(page):
                pages[page] = content
                if self.last_snapshot:
                    self._changed.add(page)
        self._settle(pages)
        return pages

    def restore(self, snapshot: Snapshot) -> None:
        last = self.last_snapshot
        pages = {page for page in last.keys() | snapshot.keys() if last.get(page) is not snapshot.get(page)}
        self._put_back(snapshot, pages.union(self._pages_that_may_differ()))
        # The stacks' depths have just changed, and with them the pages that count.
        self._put_back(snapshot, set(pages_in(self._stack_runs())))
        self._settle(snapshot)

    def _put_back(self, snapshot: Snapshot, pages: set[Page]) -> None:
        for buffer, offset in pages:
            self.buffers[buffer][offset : offset + PAGE] = snapshot.get((buffer, offset)) or bytes(PAGE)

    def _settle(self, snapshot: Snapshot) -> None:
        self.last_snapshot = snapshot
        dirty = self.view(runtime.DIRTY)
        dirty[:] = bytes(len(dirty))

    def _pages_that_may_differ(self) -> Iterator[Page]:
        return pages_in(self.runs_that_may_differ())

    def runs_that_may_differ(self) -> Iterator[Run]:
        """From the last snapshot."""
        yield 0, 0, whole_pages(8 * len(self.slots))
        yield from self._stack_runs()
        for memory in self.layout.saved:
            area = self.areas[memory]
            if area.first_page is not None:
                yield from self._dirty_runs(area, area.first_page)
            elif not isinstance(memory, Stack):
                yield run_of(area, 0, area.length)

    def _stack_runs(self) -> Iterator[Run]:
        for memory in self.layout.saved:
            if isinstance(memory, Stack):
                yield run_of(self.areas[memory], 0, self[memory.depth] * self.areas[memory].cell_bytes)

    def _dirty_runs(self, area: Area, first_page: int) -> Iterator[Run]:
        """A flag stands for its page and the next, so one mark does for a wide store or a row of them."""
        flags = bytes(self.view(runtime.DIRTY)[first_page : first_page - (-area.length // PAGE)]) + b"\0"
        end = 0
        while (start := flags.find(1, end)) >= 0:
            end = flags.find(0, start)
            yield run_of(area, start * PAGE, min((end + 1) * PAGE, area.length))


def pages_within(area: Area, pages: Iterable[Page]) -> Iterator[tuple[Page, int]]:
    """Those that belong to a memory, in the order of its addresses, each with its first cell's index."""
    for buffer, offset in sorted(pages, reverse=area.is_reversed):
        if buffer == area.buffer and 0 <= offset - area.offset < area.length:
            yield (buffer, offset), (offset - area.offset) // area.cell_bytes


def run_of(area: Area, start: int, end: int) -> Run:
    """The pages that hold these bytes of a memory, counted in the order of its addresses."""
    if area.is_reversed:
        start, end = area.length - end, area.length - start
    return area.buffer, area.offset + start - start % PAGE, area.offset + whole_pages(end)


def pages_in(runs: Iterable[Run]) -> Iterator[Page]:
    return ((buffer, offset) for buffer, start, end in runs for offset in range(start, end, PAGE))
