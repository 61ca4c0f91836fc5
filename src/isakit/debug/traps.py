"""All that may end one motion: its goal and the user's points, as probes for the engines."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from isakit.debug.points import Breakpoint, Point, Watchpoint
from isakit.debug.terms import Term, compute
from isakit.debug.watches import MemoryWatch, ValueWatch
from isakit.isa import Cpu, Value
from isakit.running.inspector import Probes, StopAfter, StopBefore, call_depth
from isakit.running.vm import VM

ANY_DEPTH = 1 << 31


class Arrival(NamedTuple):
    """Being at one of these positions (None is any) with at most this many calls open."""

    positions: frozenset[int] | None
    depth: int = ANY_DEPTH


Goal = tuple[Arrival, ...]


def depth_allowed(goal: Goal, position: int) -> int:
    """The most calls that may be open for the goal to be met here; -1 if it never is."""
    return max((depth for where, depth in goal if where is None or position in where), default=-1)


# Conditions are values, since equal probes need no new compilation.


@dataclass(frozen=True)
class IsTrue:
    term: Term

    def __call__(self, cpu: Cpu) -> Value:
        return self.term.read(cpu) != 0


@dataclass(frozen=True)
class IsWithin:
    depth: int

    def __call__(self, cpu: Cpu) -> Value:
        return call_depth(cpu) <= self.depth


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

    def set(self, with_goal: bool) -> None:
        """Give the engines their probes. The user may change the points between two slices."""
        wanted = with_goal, [(point, point.is_enabled, point.condition) for point in self._points]
        if wanted != self._set_for:
            self._set_for = wanted
            self._read_points()
            self._vm.inspector.probes = self._probes(with_goal)

    def _probes(self, with_goal: bool) -> Probes:
        watches = [point.probe for point in self.watchpoints]
        on_memory = (watch for watch in watches if isinstance(watch, MemoryWatch))
        return Probes(
            tuple(self._stops(with_goal)),
            tuple(StopAfter(watch, watch.test and IsTrue(watch.test)) for watch in on_memory),
            tuple(watch for watch in watches if isinstance(watch, ValueWatch)),
            self._vm.inspector.probes.is_uncounted,
        )

    def _stops(self, with_goal: bool) -> Iterator[StopBefore]:
        tests = [each for point in self.breakpoints for each in point.tests.items()]
        if plain := {position for position, test in tests if test is None}:
            yield StopBefore(plain)
        yield from (StopBefore({position}, IsTrue(test)) for position, test in tests if test)
        for positions, depth in self.goal if with_goal else ():
            if depth >= 0:
                yield StopBefore(positions, None if depth == ANY_DEPTH else IsWithin(depth))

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

    def changes(self) -> list[Change]:
        """What the step that has just stopped at a watch did."""
        return [
            Change(point, observed[0] or point.target, *observed[1:])
            for point in self.watchpoints
            if (observed := point.probe.observed()) and self._holds(point.probe.test)
        ]

    def _holds(self, test: Term | None) -> bool:
        return test is None or compute(self._vm, test.read) != 0
