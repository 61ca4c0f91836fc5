"""The window on the memory."""

from isakit.debug import Debugger
from isakit.debug.messages import Json
from isakit.debug.terms import word_of
from isakit.debug.views import Reading
from isakit.errors import refuse
from isakit.web.values import ROW, as_json

VALUES_SHOWN = 96


class Window:
    def __init__(self, debugger: Debugger) -> None:
        self._debugger, self._vm, self._machine = debugger, debugger.vm, debugger.program.description
        self._word, self._size, self._follows_stores = word_of(self._machine)[0], 1, True
        regions = sorted(self._vm.memory.map.regions)
        self._regions = [range(start, start + cells) for start, cells, _ in regions]
        # The last segment holds the data, where that lies apart from the code.
        program = debugger.program
        self._start = program.segments[-1].origin if self._machine.code is self._machine.memory else 0

    def _region_of(self, address: int) -> range:
        for region in self._regions:
            if address in region:
                return region
        extent = ", ".join(f"{region.start} to {region.stop - 1}" for region in self._regions)
        shown = self._vm.memory.map if len(self._regions) > 1 else extent
        raise refuse(f"the memory goes from {shown}, so it has no address {address}")

    def move_to(self, address: int | None) -> None:
        """None has it follow the program's stores."""
        if address is not None:
            self._region_of(address)
        self._follows_stores = address is None
        self._start = self._start if address is None else address

    def turn(self, is_forward: bool) -> None:
        """By a page, and on into the next region."""
        page, here = VALUES_SHOWN * self._size, self._region_of(self._start)
        if is_forward:
            starts = [self._start + page] * (self._start + page in here)
            starts += [region.start for region in self._regions if region.start > self._start]
        else:
            starts = [max(self._start - page, here.start)] * (self._start > here.start)
            starts += [
                max(each.stop - page, each.start) for each in self._regions[::-1] if each.stop <= here.start
            ]
        self.move_to(starts[0] if starts else self._start)

    def show_words(self, by_words: bool) -> None:
        self._size = self._word if by_words else 1

    def describe(self, stack_pointers: dict[str, int], is_racing: bool) -> Json:
        """While a program races, nobody could follow the changes, and finding them is slow."""
        machine, memory, size = self._machine, self._vm.memory, self._size
        if self._follows_stores and not is_racing:
            self._follow_stores()
        region = self._region_of(self._start)
        start = max(min(self._start, region.stop - size), region.start)
        count = min(VALUES_SHOWN, (region.stop - start) // size)
        if is_racing and size == 1:
            cells = enumerate(memory[start : start + count], start)
            readings = [Reading(f"cell[{at}]", value, machine.memory.bits, False, at) for at, value in cells]
        else:
            readings = self._debugger.views.words(start, count, size)
        marks = [("stack", name, address) for name, address in (stack_pointers | self._frame_base()).items()]
        if machine.code is machine.memory:
            names, counter = self._debugger.code.names, self._vm.inspector.position // machine.slots
            marks += [("counter", "PC", counter)]
            marks += [("label", names[at], at) for at in range(start, start + count * size) if at in names]
        values: list[Json] = [value | {"marks": []} for value in as_json(readings)]
        for kind, name, address in marks:
            if 0 <= (index := (address - start) // size) < len(values):
                values[index]["marks"].append([kind, name])
        return {"hasWords": self._word > 1, "cells": values}

    def _frame_base(self) -> dict[str, int]:
        """A compiler's stack pointer is the register that it counts variables from."""
        variables = self._vm.program.variables[:1]
        return {each.register: self._vm.registers[each.register] for each in variables if each.register}

    def _follow_stores(self) -> None:
        views, size = self._debugger.views, self._size
        if not views.changed_cells(1, range(self._start, self._start + VALUES_SHOWN * size)):
            for word in views.changed_words(1):
                assert word.address is not None
                row = word.address - word.address // size % ROW * size
                self._start = max(row, self._region_of(word.address).start)
