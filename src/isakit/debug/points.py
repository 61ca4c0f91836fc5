"""Breakpoints and watchpoints, and the probes that they become."""

import itertools
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from isakit.debug.codemap import CodeMap
from isakit.debug.expressions import NAME, parse
from isakit.debug.focus import Focus
from isakit.debug.terms import Scope, Term, compute, number
from isakit.debug.watches import MemoryWatch, ValueWatch
from isakit.errors import Error, cause_of, printable, refuse
from isakit.isa import Stack
from isakit.program import Program
from isakit.running.inspector import Expression
from isakit.running.vm import VM

LINE = re.compile(r"(?:(.+):)?([0-9]{1,18})")
ADDRESS_AND_SLOT = re.compile(r"\*\s*([0-9]{1,18})\.([0-9]{1,2})")
MOST_WATCHED_WORDS = 1 << 20


@dataclass(eq=False)
class Breakpoint:
    """Stops before any of its positions, if its condition holds there."""

    number: int
    location: str
    condition: str | None
    tests: dict[int, Term | None] = field(repr=False)
    is_temporary: bool = False
    is_enabled: bool = True

    @property
    def positions(self) -> list[int]:
        return list(self.tests)


@dataclass(eq=False)
class Watchpoint:
    """Stops at each write to `cells`; or, if it has none, at each change of a value."""

    number: int
    target: str
    condition: str | None
    probe: ValueWatch | MemoryWatch = field(repr=False)
    is_enabled: bool = True

    @property
    def cells(self) -> range | None:
        return self.probe.cells if isinstance(self.probe, MemoryWatch) else None


Point = Breakpoint | Watchpoint


class Points:
    """All of a debugger's points, which share one row of numbers."""

    def __init__(self, vm: VM, code: CodeMap, focus: Focus) -> None:
        self._vm, self._code, self._focus, self._machine = vm, code, focus, vm.program.description
        self._points: dict[int, Point] = {}
        self._numbers = itertools.count(1)

    def __iter__(self) -> Iterator[Point]:
        return iter(list(self._points.values()))

    def __getitem__(self, point_number: int) -> Point:
        if point_number not in self._points:
            numbers = ", ".join(map(str, self._points))
            only = f", only {numbers}" if numbers else ""
            raise refuse(f"there is no breakpoint or watchpoint {point_number}{only}")
        return self._points[point_number]

    def breakpoints(self) -> list[Breakpoint]:
        return [point for point in self if isinstance(point, Breakpoint)]

    def delete(self, point: Point | int) -> None:
        del self._points[self[point if isinstance(point, int) else point.number].number]

    def add_breakpoint(
        self, location: str | int, condition: str | None = None, *, is_temporary: bool = False
    ) -> Breakpoint:
        tests = self._tests(self.locate(location), condition)
        point = Breakpoint(next(self._numbers), str(location), condition or None, tests, is_temporary)
        self._points[point.number] = point
        return point

    def add_watchpoint(self, target: str | int, condition: str | None = None) -> Watchpoint:
        point = self.watchpoint(target, condition)
        point.number = next(self._numbers)
        self._points[point.number] = point
        return point

    def adopt(self, others: "Points") -> list[str]:
        """Take over the points of the program's last version, and say which have no place in this one."""
        self._numbers, lost = others._numbers, []
        for point in others:
            try:
                if isinstance(point, Watchpoint):
                    point.probe = self.watchpoint(point.target, point.condition).probe
                else:
                    point.location = others._location_in(self._vm.program, point)
                    point.tests = self._tests(self.locate(point.location), point.condition)
                self._points[point.number] = point
            except Error as error:
                lost.append(f"point {point.number} is deleted: {cause_of(error)}")
        return lost

    def _location_in(self, program: Program, point: Breakpoint) -> str:
        """A label stays a label. Any other breakpoint follows its line, wherever an edit has moved that."""
        line, sources = self._code.lines.get(point.positions[0]), self._vm.program.sources
        if line is None or point.location in self._vm.program.labels or line.file not in program.sources:
            return point.location
        return f"{line.file}:{moved_line(line.number, sources[line.file], program.sources[line.file])}"

    def set_condition(self, point: Point, condition: str | None) -> None:
        if isinstance(point, Breakpoint):
            point.tests = self._tests(point.positions, condition)
        else:
            point.probe = self._probe(point.probe.term, point.cells, condition)
        point.condition = condition or None

    def locate(self, location: str | int) -> list[int]:
        """The positions of `LINE`, `FILE:LINE`, `LABEL` or `*ADDRESS`. An int is an address."""
        text = f"*{location}" if isinstance(location, int) else location.strip()
        code, machine = self._code, self._machine
        if line := LINE.fullmatch(text):
            return code.positions_of_line(line[1], int(line[2]))
        if text in self._vm.program.labels or NAME.fullmatch(text):
            return [code.past_prologue(code.position_of_label(text))]
        if (slotted := ADDRESS_AND_SLOT.fullmatch(text)) and int(slotted[2]) < machine.slots:
            address, slot = int(slotted[1]), int(slotted[2])
        else:
            address, slot = compute(self._vm, parse(text.removeprefix("*"), self._focus.scope()).read), 0
        size = machine.code.sizes[-1] if machine.code.mirrored else self._vm.inspector.code.size
        if not 0 <= address < size:
            raise refuse(f"address {address} is outside {machine.code.name}: 0 to {size - 1}")
        if machine.code.regions and self._vm.memory.map.index(address) is None:
            raise refuse(f"address {address:#x} is outside {machine.code.name}: {self._vm.memory.map}")
        return [address * machine.slots + slot]

    def _tests(self, positions: Sequence[int], condition: str | None) -> dict[int, Term | None]:
        return {
            position: parse(condition, Scope(self._vm, self._code, position, is_strict=False))
            if condition
            else None
            for position in positions
        }

    def watchpoint(self, target: str | int, condition: str | None = None) -> Watchpoint:
        """One that is not among the points. An int is the address of a cell."""
        text = f"cell[{target}]" if isinstance(target, int) else target.strip()
        first, _, count = text.partition("@")
        term, cells = self._watched(first.strip(), self._focus.scope(is_strict=False)), None
        if term.place and term.place.address and term.place.part is self._machine.memory:
            words = compute(self._vm, parse(count, self._focus.scope()).read) if count else 1
            cells = self._cells(term.place.address, words, term.place.cells)
        elif "@" in text:
            raise refuse(f"`@` counts words of memory, and `{printable(first.strip())}` is not in memory")
        return Watchpoint(0, text, condition or None, self._probe(term, cells, condition))

    def _probe(self, term: Term, cells: range | None, condition: str | None) -> ValueWatch | MemoryWatch:
        test = parse(condition, self._focus.scope(is_strict=False)) if condition else None
        return MemoryWatch(self._vm, term, test, cells) if cells else ValueWatch(term, test)

    def _watched(self, text: str, scope: Scope) -> Term:
        """A label or a number stands for the word at that address, and a stack for its depth."""
        if isinstance(scope.find_part(text), Stack):
            return scope.length(text)
        term = parse(text, scope)
        return scope.word(number(compute(self._vm, term.read))) if term.is_constant else term

    def _cells(self, address: Expression, words: int, cells_each: int) -> range:
        memory = self._machine.memory
        start, size = compute(self._vm, address), self._vm.memory.size
        if memory.mirrored and 0 <= start < memory.sizes[-1]:
            start %= size
        if not 1 <= words <= MOST_WATCHED_WORDS:
            raise refuse(f"a watchpoint covers 1 to {MOST_WATCHED_WORDS:,} words, not {words:,}")
        cells = range(start, start + words * cells_each)
        if start < 0 or cells.stop > size:
            outside = start if not 0 <= start < size else size
            raise refuse(f"address {outside} is outside {memory.name}: 0 to {size - 1}")
        if memory.regions and self._vm.memory.map.index(start, len(cells)) is None:
            raise refuse(f"address {start:#x} is outside {memory.name}: {self._vm.memory.map}")
        return cells


def moved_line(number: int, old: str, new: str) -> int:
    from difflib import SequenceMatcher

    edits = SequenceMatcher(None, old.split("\n"), new.split("\n"), autojunk=False).get_opcodes()
    _, start, _, new_start, new_end = next(edit for edit in edits if edit[1] < number <= edit[2])
    return min(new_start + number - start, max(new_end, new_start + 1))
