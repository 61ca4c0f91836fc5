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
        self._start, self._follows_stores, self._size = 0, True, 1
        if self._machine.memory.regions:  # Its first cells may not exist, and data comes last.
            self._start = debugger.program.segments[-1].origin
        self._word = word_of(self._machine)[0]

    def move_to(self, address: int | None) -> None:
        """None has it follow the program's stores."""
        size = self._vm.memory.size
        if address is not None and not 0 <= address < size:
            raise refuse(f"the memory goes from 0 to {size - 1}, so it has no address {address}")
        if address is not None and self._vm.memory.map.index(address) is None:
            raise refuse(f"the memory has {self._vm.memory.map}, so it has no address {address:#x}")
        self._follows_stores = address is None
        self._start = self._start if address is None else address

    def show_words(self, by_words: bool) -> None:
        self._size = self._word if by_words else 1

    def describe(self, stack_pointers: dict[str, int], is_racing: bool) -> Json:
        """While a program races, nobody could follow the changes, and finding them is slow."""
        machine, memory, size = self._machine, self._vm.memory, self._size
        if self._follows_stores and not is_racing:
            self._follow_stores()
        start, indices = next(memory.map.parts(self._start, memory.size), (memory.size, range(0)))
        start -= max(size - len(indices[:size]), 0)
        if is_racing and size == 1:
            cells = enumerate(memory[start : start + VALUES_SHOWN], start)
            readings = [Reading(f"cell[{at}]", value, machine.memory.bits, False, at) for at, value in cells]
        else:
            readings = self._debugger.views.words(start, VALUES_SHOWN, size)
        marks = [("stack", name, address) for name, address in (stack_pointers | self._frame_base()).items()]
        if machine.code is machine.memory:
            names, counter = self._debugger.code.names, self._vm.inspector.position // machine.slots
            marks += [("counter", "PC", counter)]
            marks += [
                ("label", names[at], at) for at in range(start, start + VALUES_SHOWN * size) if at in names
            ]
        values: list[Json] = [value | {"marks": []} for value in as_json(readings)]
        for kind, name, address in marks:
            if 0 <= (index := (address - start) // size) < len(values):
                values[index]["marks"].append([kind, name])
        return {"size": memory.size, "page": VALUES_SHOWN * size, "hasWords": self._word > 1, "cells": values}

    def _frame_base(self) -> dict[str, int]:
        """A compiler's stack pointer is the register that it counts variables from."""
        variables = self._vm.program.variables[:1]
        return {each.register: self._vm.registers[each.register] for each in variables if each.register}

    def _follow_stores(self) -> None:
        views, size = self._debugger.views, self._size
        if not views.changed_cells(1, range(self._start, self._start + VALUES_SHOWN * size)):
            for word in views.changed_words(1):
                assert word.address is not None
                self._start = word.address - word.address // size % ROW * size
