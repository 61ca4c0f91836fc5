"""Moving through a run until something traps, in either direction, a slice of time at a time."""

from collections.abc import Generator, Iterator
from typing import NamedTuple, TypeVar

from isakit.debug.points import Point
from isakit.debug.traps import Change, Traps
from isakit.running.inspector import Probes
from isakit.running.vm import VM, Stop

Result = TypeVar("Result")

FOREVER = 1 << 63
SLICE_SECONDS = 0.01
# Putting a goal into compiled code costs about as much as looking for it after each of this many steps.
NEARBY = 128
WINDOW_GROWTH = 8
# After this many hits in one window, the last is found sooner by halving than by visiting each.
FEW_HITS = 16


class Pause(NamedTuple):
    """Why a motion ended.

    `reason` is step, breakpoint, watch, break, halt, fault, input, limit, start or paused.
    """

    reason: str
    message: str = ""
    points: tuple[Point, ...] = ()
    changes: tuple[Change, ...] = ()
    fault: str | None = None


# It yields None after each slice, and a Pause while it waits for input.
Sliced = Generator[Pause | None, None, Result]
Motion = Sliced[Pause]

ARRIVED = Pause("step")
AT_START = Pause("start", "this is the start of the history")
WAITING = Pause("input", "the program is waiting for input")


class Hit(NamedTuple):
    """A trap at the instruction that follows step `step`."""

    step: int
    pause: Pause


class Traveller:
    def __init__(self, vm: VM) -> None:
        self.vm, self.inspector = vm, vm.inspector

    def forward(self, traps: Traps, until: int = FOREVER) -> Motion:
        """Go on to the next trap, or else to step `until`. A breakpoint here has had its turn."""
        inspector, position = self.inspector, self.inspector.position
        inspector.take_interrupts()
        if inspector.position == position:
            inspector.pass_breakpoint()
        start, pause = self.vm.steps, None
        if traps.goal:
            pause = yield from self._search(traps, min(start + NEARBY, until), by_hand=True, leaving=start)
        pause = pause or (yield from self._search(traps, until))
        if pause is None:
            inspector.take_interrupts()
        return pause or self.arrival(traps) or ARRIVED

    def backward(self, traps: Traps) -> Motion:
        """Go back to the last instruction that traps, and stand before it."""
        end, hit = self.vm.steps, None
        try:
            for window, by_hand in self._windows(end, bool(traps.goal)):
                if hit := (yield from self._last_hit(traps, window, by_hand)):
                    end = hit.step
                    break
                end = window.start
        finally:
            # A search that is given up ends where it has got to, not in the middle of a replay.
            self.jump(end)
        return hit.pause if hit else AT_START

    def jump(self, step: int) -> None:
        """Go as near to a step as the history reaches."""
        self.vm.go_to(min(max(step, 0), self.inspector.furthest))
        self.inspector.take_interrupts()

    def _windows(self, end: int, has_goal: bool) -> Iterator[tuple[range, bool]]:
        """Ever longer stretches of the past, the latest first; and whether to go through each by hand."""
        length = 2 if has_goal else NEARBY
        while end > self.inspector.earliest:
            start = max(end - length, self.inspector.earliest)
            checkpoint, next_length = self.inspector.checkpoint_before(start), length * WINDOW_GROWTH
            # Reaching `start` means replaying from the checkpoint, so that stretch is searched too.
            if next_length > NEARBY and end - checkpoint <= next_length:
                start = checkpoint
            yield range(start, end), has_goal and end - start <= NEARBY
            end, length = start, next_length

    def _last_hit(self, traps: Traps, window: range, by_hand: bool) -> Sliced[Hit | None]:
        low, high, hit, hits = window.start, window.stop, None, 0
        # An edit between two slices discards what lies ahead of it.
        while low < (high := min(high, self.inspector.furthest)):
            start = low if hits < FEW_HITS else (low + high) // 2
            if start != self.vm.steps or hit is None:
                self.vm.go_to(start)
            if pause := (yield from self._search(traps, high, by_hand=by_hand, is_replay=True)):
                hit, hits = Hit(self.vm.steps - (pause.reason in ("watch", "break")), pause), hits + 1
                low = hit.step + 1
            else:
                high = start
            yield None
        return hit

    def _search(
        self, traps: Traps, until: int, *, by_hand: bool = False, is_replay: bool = False, leaving: int = -1
    ) -> Sliced[Pause | None]:
        """Run to the first trap before step `until`. `by_hand` keeps the goal out of the compiled code."""
        vm, inspector = self.vm, self.inspector
        while vm.steps < (min(until, inspector.furthest) if is_replay else until):
            traps.set(with_goal=not by_hand)
            if by_hand and vm.steps != leaving:
                inspector.take_interrupts()
                if traps.is_at_goal():
                    return self.arrival(traps)
            steps = 1 if by_hand else until - vm.steps
            if is_replay:
                stop = inspector.replay(steps, SLICE_SECONDS)
            else:
                stop = vm.run(steps, max_seconds=SLICE_SECONDS)
            if pause := self._judge(stop, traps, is_replay):
                return pause
            yield WAITING if stop.reason == "input" else None
        return None

    def _judge(self, stop: Stop, traps: Traps, is_replay: bool) -> Pause | None:
        if stop.reason == "breakpoint":
            return self.arrival(traps)
        if stop.reason == "watch" and (changes := traps.changes()):
            message = "\n".join(f"watchpoint {change.watchpoint.number}, {change}" for change in changes)
            return Pause("watch", message, tuple(change.watchpoint for change in changes), tuple(changes))
        if stop.reason == "break" and traps.heeds_break:
            return Pause("break", "the program stopped at a break instruction")
        if is_replay:
            return None
        if stop.reason == "halt":
            return Pause("halt", "the program has halted")
        if stop.reason == "fault" or stop.message:
            return Pause(stop.reason, stop.message.partition("\n")[0], fault=stop.fault)
        return None

    def arrival(self, traps: Traps) -> Pause | None:
        if points := traps.breakpoints_here():
            numbers = ", ".join(str(point.number) for point in points)
            return Pause("breakpoint", f"breakpoint {numbers}", tuple(points))
        return ARRIVED if traps.is_at_goal() else None


def count_steps(vm: VM, end: int) -> Sliced[None]:
    """Replay the whole history up to a step, with the profile's counters on."""
    vm.go_to(0)
    vm.inspector.probes = Probes()
    while vm.steps < end:
        vm.inspector.replay(end - vm.steps, SLICE_SECONDS)
        yield None
