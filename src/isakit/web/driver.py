"""One program under the debugger, moved a slice at a time and at the speed that the page asks for."""

import time
from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING

from isakit.debug import Debugger, Pause
from isakit.debug.codemap import CodeMap
from isakit.debug.points import Breakpoint, Watchpoint
from isakit.debug.travel import Motion
from isakit.errors import Error
from isakit.program import Program
from isakit.web.transcript import Transcript

if TYPE_CHECKING:
    from isakit.web.cases import SetUp

FULL_SPEED = 0
SLICE_SECONDS = 0.008
# A step gets this long before the next command is heard, so that quick clicks do not cut it short.
STEP_SECONDS = 0.25
MOST_BURSTS = 20  # a second; a faster pace does several steps in each
MOST_OUTPUT = 16 << 20  # History keeps all of it.
WRITE, RETURNED = "write", "returned"  # states, beside the reasons of a pause


class Driver:
    def __init__(self, program: Program, set_up: "SetUp | None" = None) -> None:
        """`set_up` starts the program as a case does, which has its own input."""
        self.by_line = CodeMap(program).is_compiled
        self.display = None if self.by_line else program.description.display  # VSL cannot draw.
        self.debugger = Debugger(
            set_up or program,
            input=b"" if set_up else None,
            max_steps=set_up.case.max_steps if set_up else None,
            live_profile=True,
            realtime=self.display is not None and not set_up,
            max_output=MOST_OUTPUT,
            on_frame=self._keep_frame if self.display else None,
            on_report=lambda text: self.transcript.add("report", text),
            on_warning=lambda text: self.transcript.add("report", f"warning: {text}\n"),
        )
        self.vm = self.debugger.vm
        self.transcript: Transcript = Transcript(self.vm)
        if set_up and set_up.case.input:
            given = set_up.case.input.encode(errors="replace").decode()
            self.transcript.add("typed", given.removesuffix("\n") + "\n")
        self.speed = FULL_SPEED
        self.is_running = self.is_held = False
        self._is_fresh = True
        self._next_burst = 0.0
        self._last_slice: Pause | None = None
        self._frame: bytes | None = None
        self._blank_screen = self.vm.inspector.screen() if self.display else None  # until it is drawn on
        self.breakpoints: list[Breakpoint] = []  # the user's
        returns_to = set_up.returns_to if set_up else None
        self._return = None if returns_to is None else self.debugger.break_at(returns_to)
        self.debugger.go_to_source()

    @property
    def is_busy(self) -> bool:
        return self.is_running or self.debugger.is_moving

    @property
    def state(self) -> str:
        """`ready`, `running`, `held`, or the reason of the debugger's pause."""
        if self._is_waiting_for_input:
            return "input"
        if self.is_busy:
            return "held" if self.is_held else "running"
        if self.vm.inspector.is_halted:
            return "halt"
        if self._return in self.debugger.pause.points:
            return RETURNED
        return "ready" if self._is_fresh else self.debugger.pause.reason

    @property
    def is_racing(self) -> bool:
        return self.state == "running" and self.speed == FULL_SPEED

    @property
    def _is_waiting_for_input(self) -> bool:
        return self.debugger.is_moving and self._last_slice is not None and self._last_slice.reason == "input"

    # Moving

    def run(self) -> None:
        was_fresh, here = self._is_fresh, self.vm.inspector.position
        self.pause()
        self._is_fresh = False
        if was_fresh and any(here in point.positions for point in self.breakpoints):
            self.debugger.pause = Pause("breakpoint")  # Resuming would pass it.
        else:
            self.is_running, self._next_burst, self._frame = True, 0.0, None

    def pause(self) -> None:
        self.is_running = False
        self.debugger.stop()

    def move(self, motion: Motion) -> None:
        self.is_running = self._is_fresh = False
        self._frame = None
        self.debugger.start(motion)
        self._last_slice = self.debugger.advance(STEP_SECONDS)

    def back_to_write(self, target: str, on_none: Callable[[], None]) -> None:
        """Stand before the instruction that last wrote to it; or, if none has, stay here."""
        motions, step, before = self.debugger.motions, self.vm.steps, self.debugger.pause
        search = motions.last_write(target)

        def motion() -> Motion:
            pause = yield from search
            if pause.changes:
                return pause._replace(reason=WRITE)
            yield from motions.go_to(step)
            on_none()
            return before

        self.move(motion())

    def hold(self, is_held: bool) -> None:
        """Stand still for now, with the clock and the picture as they are."""
        self.is_held = is_held
        self.vm.inspector.hold_clock()

    def set_speed(self, speed: int) -> None:
        self.speed = speed
        if self.is_running:
            self.debugger.stop()
            self._next_burst = 0.0

    def advance(self) -> float | None:
        """Do a slice of work. Gives the seconds until the next is due, or None if that takes a command."""
        if self.is_held or not self.is_busy:
            return None
        if not self.debugger.is_moving:
            if (early := self._next_burst - time.monotonic()) > 0:
                return early
            self.debugger.start(self._burst())
        self._last_slice = pause = self.debugger.advance(SLICE_SECONDS)
        if pause and pause.reason not in ("step", "input"):
            self.is_running = False
        return None if self._is_waiting_for_input else 0

    def _burst(self) -> Motion:
        motions = self.debugger.motions
        if self.speed == FULL_SPEED:
            return motions.resume()
        steps = -(-self.speed // MOST_BURSTS)
        self._next_burst = time.monotonic() + steps / self.speed
        return motions.step(steps, by_line=self.by_line and steps == 1)

    # Breakpoints and watchpoints

    def set_breakpoints(self, places: list[tuple[str, int]]) -> None:
        """Replace them all. A line with no code stands for the next that has some."""
        while self.breakpoints:
            self.debugger.delete(self.breakpoints.pop())
        for file, line in places:
            with suppress(Error):  # No code follows.
                self.breakpoints.append(self.debugger.break_at(f"{file}:{line}"))

    @property
    def watchpoints(self) -> list[Watchpoint]:
        return [point for point in self.debugger.points if isinstance(point, Watchpoint)]

    def watch(self, target: str, is_wanted: bool) -> None:
        for point in self.watchpoints:
            if point.target == target.strip():
                self.debugger.delete(point)
        if is_wanted:
            self.debugger.watch(target)

    # The world outside

    def type(self, text: str) -> None:
        self.debugger.type(text.encode(errors="replace"))
        self.transcript.add("typed", text)

    def discard_input(self) -> str:
        """Take back what the program has not read by this step."""
        self.pause()
        text = self.debugger.discard_input().decode(errors="ignore")
        self.transcript.take_back(len(text))
        self.transcript.discard_future()
        return text

    def assign(self, target: str, value: str) -> None:
        self.debugger.assign(target, value)
        self.transcript.discard_future()

    def key(self, character: int, is_down: bool) -> None:
        """A paused machine takes no key, and a release alone is no reason to discard the future."""
        is_in_the_past = self.vm.steps < self.vm.inspector.furthest
        if self.state == "running" if is_down else not is_in_the_past:
            self.vm.key(character, is_down)
            self.transcript.discard_future()

    def _keep_frame(self) -> None:
        self._frame = self.vm.inspector.screen()

    def has_drawn(self) -> bool:
        """Whether the program has ever shown a frame, or been seen with something on its screen."""
        if self._blank_screen and (self.vm.frames or self.vm.inspector.screen() != self._blank_screen):
            self._blank_screen = None
        return self.display is not None and self._blank_screen is None

    def shown_frame(self) -> bytes | None:
        """The frame that the running program showed last. Without one, the screen's memory is what to see."""
        return self._frame if self.is_busy else None
