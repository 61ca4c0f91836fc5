"""What the page shows of a machine, as JSON."""

import time

from isakit.debug.messages import Json
from isakit.debug.terms import compute
from isakit.debug.views import Reading
from isakit.isa import Machine
from isakit.program import SourceLine
from isakit.running.pixels import colour_numbers
from isakit.web.driver import WRITE, Driver
from isakit.web.folder import Folder
from isakit.web.values import Values, as_json
from isakit.web.window import Window

CALLS_SHOWN = 12
# While the program runs, working out the heat may take this share of the time.
HEAT_SHARE = 0.03


class View:
    def __init__(self, driver: Driver, folder: Folder) -> None:
        self._driver, self._debugger, self._vm = driver, driver.debugger, driver.vm
        files = dict.fromkeys(line.file for line in self._vm.program.lines.values())
        self._names = {file: folder.name_of(file) for file in files}
        self._values, self.window = Values(driver.debugger), Window(driver.debugger)
        self._heat: Json = {}
        self._heat_due = 0.0

    @property
    def files(self) -> list[str]:
        return list(self._names.values())

    def breakpoints(self) -> dict[str, list[int]]:
        """The lines that they have landed on."""
        lines = self._vm.program.lines
        landed: dict[str, list[int]] = {name: [] for name in self.files}
        for point in self._driver.breakpoints:
            line = lines[point.positions[0]]
            landed[self._names[line.file]].append(line.number)
        return landed

    def describe(self) -> Json:
        driver, vm, views = self._driver, self._vm, self._debugger.views
        calls = views.frames(CALLS_SHOWN) if vm.inspector.depth else []
        return {
            "state": driver.state,
            "isBusy": driver.is_busy,
            "detail": self._detail(),
            "steps": vm.steps,
            "earliest": vm.inspector.earliest,
            "furthest": vm.inspector.furthest,
            "place": self._current_place(),
            "position": None if vm.inspector.is_halted else vm.inspector.position,
            "instruction": "" if vm.inspector.is_halted else views.instruction(vm.inspector.position).text,
            "groups": self._values.groups(),
            "variables": self._values.variables(marks_changes=not driver.is_racing),
            "watches": self._watches(),
            "calls": [{"name": call.name, "place": self._place(call.line)} for call in calls],
            "depth": vm.inspector.depth,
            "frame": self._debugger.focus.frame,
            "memory": self.window.describe(self._values.stack_pointers(), driver.is_racing),
            "isDrawn": driver.has_drawn(),
            "transcript": [self._without_folder(*part) for part in driver.transcript.parts()],
            "heat": self._current_heat(),
        }

    def _without_folder(self, kind: str, text: str) -> tuple[str, str]:
        for file, name in self._names.items() if kind == "report" else ():
            text = text.replace(file, name)
        return kind, text

    def _place(self, line: SourceLine | None) -> Json | None:
        return {"file": self._names[line.file], "line": line.number} if line else None

    def _current_place(self) -> Json | None:
        """With the columns of the instruction, where a line has several."""
        vm, line = self._vm, self._debugger.views.line()
        place = None if vm.inspector.is_halted else self._place(line)
        columns = vm.program.columns.get(vm.inspector.position)
        if place and columns and not self._driver.by_line and not self._debugger.focus.frame:
            place |= {"column": columns.start + 1, "endColumn": columns.stop + 1}
        return place

    def _detail(self) -> str:
        state, pause = self._driver.state, self._debugger.pause
        if state in ("watch", WRITE):
            return "; ".join(str(change).replace("->", "→") for change in pause.changes)
        # The page shows a fault's place itself.
        return pause.message.rpartition("fault: ")[2] if state in ("fault", "limit") else ""

    def _watches(self) -> list[Json]:
        watches = []
        for point in self._driver.watchpoints:
            term, cells = point.probe.term, point.cells or range(0)
            reading = Reading(point.target, compute(self._vm, term.read), term.bits, False)
            watches.append(as_json([reading])[0] | {"cells": [cells.start, cells.stop]})
        return watches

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


def planes_of(cells: bytes, machine: Machine) -> bytes:
    """Half the bytes: every cell's first, then every second; and every last, if any is negative.

    With a palette there is one plane, of its colours' numbers.
    """
    assert machine.display
    if machine.display.palette:
        return colour_numbers(cells, machine)
    stride = len(cells) // machine.display.cells
    first, second, last = (cells[byte % stride :: stride] for byte in (0, 1, -1))
    return first + second + (b"" if last.isascii() else last)
