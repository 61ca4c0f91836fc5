"""The ways to move: each gives a `Motion`, for `Debugger.start` or `Debugger.perform`."""

from collections.abc import Callable

from isakit.debug.codemap import CodeMap
from isakit.debug.points import Points
from isakit.debug.traps import Arrival, Goal, Traps
from isakit.debug.travel import ARRIVED, AT_START, FOREVER, Motion, Pause, Traveller
from isakit.errors import refuse
from isakit.running.vm import VM, require_count


class Motions:
    """A mistake in the arguments is raised at once; nothing moves until the motion is advanced."""

    def __init__(self, vm: VM, code: CodeMap, points: Points, max_steps: int | None) -> None:
        self._vm, self._code, self._points, self._max_steps = vm, code, points, max_steps
        self._traveller = Traveller(vm)

    def resume(self, *, backward: bool = False) -> Motion:
        """Run until something stops the program."""
        return self._travel((), backward)

    def begin(self) -> Motion:
        """Like `resume`, but a breakpoint on the very next instruction counts."""
        traps = Traps(self._vm, self._points)
        return self._traveller.arrival(traps) or (yield from self._forward(traps, FOREVER))

    def step(self, count: int = 1, *, backward: bool = False, by_line: bool = False) -> Motion:
        """Go by instructions or by source lines, into calls."""
        require_count(count, "the count")
        code = self._code
        if by_line and code.lines:
            return self._repeat(
                count, backward, lambda depth: (Arrival(code.statements), self._return(depth))
            )
        if backward:
            return self._go_to(self._vm.steps - count)
        return self._forward(Traps(self._vm, self._points), self._vm.steps + count)

    def step_over(self, count: int = 1, *, backward: bool = False, by_line: bool = False) -> Motion:
        """Like `step`, but a call and all that it does count as one."""
        require_count(count, "the count")
        code = self._code
        if by_line and code.lines and self._vm.inspector.position not in code.lines:
            return self.step(count, backward=backward, by_line=True)
        if by_line and code.lines:
            return self._repeat(
                count, backward, lambda depth: (Arrival(code.statements, depth), self._return(depth))
            )
        return self._repeat(count, backward, lambda depth: (Arrival(None, depth),))

    def step_out(self, *, backward: bool = False) -> Motion:
        """Go to just after the call that is open; or, backwards, to just before it."""
        if not self._vm.inspector.depth:
            raise refuse("no call is open, so there is none to step out of")
        return self._repeat(1, backward, lambda depth: (Arrival(None, depth - 1),))

    def run_to(self, location: str | int, *, backward: bool = False) -> Motion:
        return self._travel((Arrival(frozenset(self._points.locate(location))),), backward)

    def go_to(self, step: int) -> Motion:
        """Go to a step, behind or ahead, past every breakpoint."""
        require_count(step, "the step")
        return self._go_to(step)

    def rewind(self) -> Motion:
        """Go to the start of the history, and on past a compiled program's start-up code."""
        self._traveller.jump(0)
        return (yield from self.to_source())

    def to_source(self) -> Motion:
        is_there = not self._code.is_compiled or self._vm.inspector.position in self._code.lines
        return ARRIVED if is_there else (yield from self.step(by_line=True))

    def last_write(self, target: str | int) -> Motion:
        """Go back, past every breakpoint, to the last write to a cell or change of a register."""
        return self._traveller.backward(Traps(self._vm, [self._points.watchpoint(target)], heeds_break=False))

    def back_to_call(self, frame: int) -> Motion:
        """Go back, past every breakpoint, to the call that is open in this frame."""
        goal = (Arrival(None, self._vm.inspector.depth - frame),)
        return self._traveller.backward(Traps(self._vm, (), goal, heeds_break=False))

    def _return(self, depth: int) -> Arrival:
        """Leaving a function ends a step, even in the middle of its caller's line."""
        return Arrival(self._code.mapped, depth - 1)

    def _repeat(self, count: int, backward: bool, goal_at_depth: Callable[[int], Goal]) -> Motion:
        for _ in range(count):
            pause = yield from self._travel(goal_at_depth(self._vm.inspector.depth), backward)
            if pause.reason != "step":
                return pause
        return ARRIVED

    def _travel(self, goal: Goal, backward: bool) -> Motion:
        traps = Traps(self._vm, self._points, goal)
        return (yield from self._traveller.backward(traps) if backward else self._forward(traps, FOREVER))

    def _forward(self, traps: Traps, until: int) -> Motion:
        limit = self._max_steps
        if limit is None or not self._vm.steps < limit < until:
            return (yield from self._traveller.forward(traps, until))
        pause = yield from self._traveller.forward(traps, limit)
        if pause.reason == "step" and self._vm.steps == limit:
            return Pause("limit", f"the limit of {limit:,} steps is reached")
        return pause

    def _go_to(self, step: int) -> Motion:
        self._traveller.jump(step)
        if self._vm.steps >= step:
            return ARRIVED if self._vm.steps == step else AT_START
        return (yield from self._traveller.forward(Traps(self._vm, (), heeds_break=False), step))
