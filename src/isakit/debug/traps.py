"""All that may end one motion: its goal and the user's points, as probes for the engines."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from isakit.debug.points import Breakpoint, Point, Watchpoint
from isakit.debug.terms import BITS, Term, compute, joined, word_of
from isakit.inspector import Expression, Probes, call_depth
from isakit.isa import Cpu, Value, select
from isakit.isa.values import FALSE, TRUE
from isakit.vm import VM

ANY_DEPTH = 1 << 31


class Arrival(NamedTuple):
    """Being at one of these positions (None is any) with at most this many calls open."""

    positions: frozenset[int] | None
    depth: int = ANY_DEPTH


Goal = tuple[Arrival, ...]


def depth_allowed(goal: Goal, position: int) -> int:
    """The most calls that may be open for the goal to be met here; -1 if it never is."""
    return max((depth for where, depth in goal if where is None or position in where), default=-1)


@dataclass(frozen=True)
class Conditions(Mapping[int, Expression | None]):
    """`Probes.breakpoints`, worked out when asked: a goal may lie at each of a million positions."""

    tests: Mapping[int, tuple[Term | None, ...]]
    goal: Goal
    positions: range

    def __contains__(self, position: object) -> bool:
        return position in self.tests or (
            isinstance(position, int) and depth_allowed(self.goal, position) >= 0
        )

    def __getitem__(self, position: int) -> Expression:
        depth = depth_allowed(self.goal, position)

        def holds(cpu: Cpu) -> Value:
            result = call_depth(cpu) <= depth if depth >= 0 else FALSE
            for test in self.tests.get(position, ()):
                result |= test.read(cpu) != 0 if test else TRUE
            return result

        return holds

    def __iter__(self) -> Iterator[int]:
        return filter(self.__contains__, self.positions)

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def __bool__(self) -> bool:
        return bool(self.tests or self.goal)


class Change(NamedTuple):
    """What a step did to something watched. A write may leave the value as it was."""

    watchpoint: Watchpoint
    name: str
    old: int
    new: int

    def __str__(self) -> str:
        change = f"{self.old} -> {self.new}" if self.old != self.new else f"{self.new}, written again"
        return f"{self.name}: {change}"


class Traps:
    def __init__(self, vm: VM, points: Iterable[Point], goal: Goal = (), *, heeds_break: bool = True) -> None:
        self._vm, self._points, self.goal, self.heeds_break = vm, points, goal, heeds_break
        self._set_for: object = None
        self._read_points()

    def _read_points(self) -> None:
        enabled = [point for point in self._points if point.is_enabled]
        self.breakpoints = [point for point in enabled if isinstance(point, Breakpoint)]
        self.watchpoints = [point for point in enabled if isinstance(point, Watchpoint)]
        self.note_values()

    def set(self, with_goal: bool) -> None:
        """Give the engines their probes. The user may change the points between two slices."""
        wanted = with_goal, [(point, point.is_enabled, point.condition) for point in self._points]
        if wanted != self._set_for:
            self._set_for = wanted
            self._read_points()
            self._vm.inspector.probes = self._probes(with_goal)

    def _probes(self, with_goal: bool) -> Probes:
        tests: dict[int, tuple[Term | None, ...]] = {}
        for point in self.breakpoints:
            for position, test in point.tests.items():
                tests[position] = (*tests.get(position, ()), test)
        positions = range(len(self._vm.inspector.code) * self._vm.program.description.slots)
        return Probes(
            Conditions(tests, self.goal if with_goal else (), positions),
            tuple(point.cells for point in self.watchpoints if point.cells),
            tuple(Watched(point.term, point.test) for point in self.watchpoints if not point.cells),
            self._vm.inspector.probes.is_uncounted,
        )

    def is_at_goal(self) -> bool:
        inspector = self._vm.inspector
        return bool(self.goal) and inspector.depth <= depth_allowed(self.goal, inspector.position)

    def breakpoints_here(self) -> list[Breakpoint]:
        position = self._vm.inspector.position
        return [
            point
            for point in self.breakpoints
            if position in point.tests and self._holds(point.tests[position])
        ]

    def note_values(self) -> None:
        self._before = [self._values(point) for point in self.watchpoints]

    def changes(self) -> list[Change]:
        """What the last step did. No other has touched anything watched since the values were noted."""
        stores, before = self._vm.inspector.last_stores(), self._before
        self.note_values()
        found = map(self._change, self.watchpoints, before, self._before, [stores] * len(before))
        return [change for change in found if change and self._holds(change.watchpoint.test)]

    def _holds(self, test: Term | None) -> bool:
        return test is None or compute(self._vm, test.read) != 0

    def _values(self, point: Watchpoint) -> list[int]:
        if point.cells:
            return self._vm.memory[point.cells.start : point.cells.stop]
        return [compute(self._vm, point.term.read)]

    def _change(self, point: Watchpoint, old: list[int], new: list[int], stores: list[int]) -> Change | None:
        if not point.cells:
            return Change(point, point.target, old[0], new[0]) if old != new else None
        written = [address for address in stores if address in point.cells]
        if not written:
            return None
        assert point.term.place
        size, machine = point.term.place.cells, self._vm.program.description
        offset = (written[0] - point.cells.start) // size * size
        values = [
            joined(cells[offset : offset + size], machine.memory.bits, point.term.place.is_signed)
            for cells in (old, new)
        ]
        brackets = "[{}]" if size == word_of(machine)[0] else "cell[{}]"
        name = point.target if len(point.cells) == size else brackets.format(point.cells.start + offset)
        return Change(point, name, *values)


@dataclass(frozen=True)
class Watched:
    """A value that changes whenever a watchpoint may stop, and stays still while its condition is false."""

    term: Term
    test: Term | None

    def __call__(self, cpu: Cpu) -> Value:
        value = self.term.read(cpu)
        return select(self.test.read(cpu) != 0, value, 1 << BITS - 1) if self.test else value
