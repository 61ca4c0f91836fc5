"""What the page shows of a machine, as JSON."""

import time
from collections.abc import Iterable

from isakit.debug.messages import Json
from isakit.debug.views import Reading
from isakit.errors import refuse
from isakit.isa import Display
from isakit.program import SourceLine
from isakit.web.driver import Driver
from isakit.web.folder import Folder

MEMORY_SHOWN, ROW = 96, 8  # cells
CALLS_SHOWN = 12
SLOTS_SHOWN = 20
# While the program runs, working out the heat may take this share of the time.
HEAT_SHARE = 0.03


class View:
    def __init__(self, driver: Driver, folder: Folder) -> None:
        self._driver, self._debugger, self._vm = driver, driver.debugger, driver.vm
        files = dict.fromkeys(line.file for line in self._vm.program.lines.values())
        self._names = {file: folder.name_of(file) for file in files}
        self._memory_start, self._follows_stores = 0, True
        self._heat: Json = {}
        self._heat_due = 0.0

    @property
    def files(self) -> list[str]:
        return list(self._names.values())

    def show_memory(self, address: int | None) -> None:
        """None has the window follow the program's stores."""
        size = self._vm.memory.size
        if address is not None and not 0 <= address < size:
            raise refuse(f"the memory goes from 0 to {size - 1}, so it has no address {address}")
        self._follows_stores = address is None
        self._memory_start = self._memory_start if address is None else address

    def breakpoints(self) -> dict[str, list[int]]:
        """The lines that they have landed on."""
        lines = self._vm.program.lines
        landed: dict[str, list[int]] = {name: [] for name in self.files}
        for point in self._debugger.points.breakpoints():
            line = lines[point.positions[0]]
            landed[self._names[line.file]].append(line.number)
        return landed

    def describe(self) -> Json:
        driver, vm, views, pause = self._driver, self._vm, self._debugger.views, self._debugger.pause
        calls = views.frames(CALLS_SHOWN) if vm.inspector.depth else []
        return {
            "state": driver.state,
            "isBusy": driver.is_busy,
            "detail": explanation(pause.message) if driver.state in ("fault", "limit") else "",
            "steps": vm.steps,
            "earliest": vm.inspector.earliest,
            "furthest": vm.inspector.furthest,
            "place": None if vm.inspector.is_halted else self._place(views.line()),
            "instruction": "" if vm.inspector.is_halted else views.instruction(vm.inspector.position).text,
            "groups": self._groups(),
            "calls": [{"name": call.name, "place": self._place(call.line)} for call in calls],
            "depth": vm.inspector.depth,
            "frame": self._debugger.focus.frame,
            "memory": self._memory(),
            "transcript": driver.transcript.parts(),
            "heat": self._current_heat(),
        }

    def _place(self, line: SourceLine | None) -> Json | None:
        return {"file": self._names[line.file], "line": line.number} if line else None

    def _memory(self) -> Json:
        views, memory = self._debugger.views, self._vm.memory
        if self._driver.is_racing:  # Nobody could follow the changes, and finding them is slow.
            bits, start = self._vm.program.description.memory.bits, self._memory_start
            numbered = enumerate(memory[start : start + MEMORY_SHOWN], start)
            cells = [Reading(f"cell[{address}]", value, bits, False, address) for address, value in numbered]
        else:
            self._follow_stores()
            cells = views.memory(self._memory_start, MEMORY_SHOWN)
        return {"size": memory.size, "page": MEMORY_SHOWN, "cells": values(cells)}

    def _follow_stores(self) -> None:
        views, window = self._debugger.views, range(self._memory_start, self._memory_start + MEMORY_SHOWN)
        if self._follows_stores and not views.changed_cells(1, window):
            for address in views.changed_cells(1):
                self._memory_start = address - address % ROW

    def _groups(self) -> list[Json]:
        views = self._debugger.views
        groups: list[Json] = [{"title": "Registers", "note": "", "values": values(views.registers())}]
        if self._vm.program.variables:
            variables, frame = values(views.variables()), views.frames(self._debugger.focus.frame + 1)[-1]
            note = f"of {frame.name}" if variables else "none here"
            groups.insert(0, {"title": "Variables", "note": note, "values": variables})
        for stack in views.stacks():
            slots = stack.slots[::-1][:SLOTS_SHOWN] if stack.is_stack else without_unused(stack.slots)
            note = f"{len(slots)} of {stack.length:,}" if len(slots) < stack.length else ""
            if stack.is_stack:
                note = f"{stack.length:,} deep" if stack.length else "empty"
            groups.append({"title": stack.name, "note": note, "values": values(slots)})
        return groups

    def _current_heat(self) -> Json:
        started = time.monotonic()
        if self._driver.state != "running" or started >= self._heat_due:
            costs = {line: cost.steps for line, cost in self._debugger.profile().by_line().items() if line}
            lines: dict[str, list[tuple[int, int]]] = {}
            for line, steps in costs.items():
                lines.setdefault(self._names[line.file], []).append((line.number, steps))
            self._heat = {"lines": lines, "hottest": max(costs.values(), default=0)}
            self._heat_due = started + (time.monotonic() - started) / HEAT_SHARE
        return self._heat


def planes_of(cells: bytes, display: Display) -> bytes:
    """Half the bytes: every cell's first, then every second; and every last, if any is negative."""
    stride = len(cells) // (display.width * display.height)
    first, second, last = (cells[byte % stride :: stride] for byte in (0, 1, -1))
    return first + second + (b"" if last.isascii() else last)


def values(readings: Iterable[Reading]) -> list[Json]:
    """A value goes as text, since JavaScript's numbers do not hold 64 bits."""
    return [
        {"name": name, "value": str(value), "bits": bits, "isChanged": is_changed, "address": address}
        for name, value, bits, is_changed, address in readings
    ]


def without_unused(slots: list[Reading]) -> list[Reading]:
    """A long register file, up to the end of the last row that holds anything."""
    used = max((index + 1 for index, slot in enumerate(slots) if slot.value), default=0)
    return slots if len(slots) <= SLOTS_SHOWN else slots[: used - used % ROW + ROW]


def explanation(message: str) -> str:
    """The page shows a fault's place itself."""
    return message.rpartition("fault: ")[2]
