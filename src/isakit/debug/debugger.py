"""The debugger's core, which Python scripts, the terminal, editors and the browser all drive."""

import signal
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from functools import partial
from typing import Any, NamedTuple, cast

from isakit.debug.codemap import CodeMap
from isakit.debug.expressions import parse
from isakit.debug.focus import Focus
from isakit.debug.motions import Motions
from isakit.debug.points import Breakpoint, Point, Points, Watchpoint
from isakit.debug.profile import Profile, profile_of
from isakit.debug.terms import Scope, Term, compute, store
from isakit.debug.travel import AT_START, Motion, Pause, Result, Sliced, count_steps
from isakit.debug.views import Views
from isakit.errors import printable, refuse
from isakit.program import Program, SourceLine
from isakit.running.inspector import Probes
from isakit.running.vm import VM

PAUSED = Pause("paused", "paused")
MOST_REPORTS = 10_000  # that wait for `new_reports`


class Write(NamedTuple):
    """The instruction that wrote something. Going to `step` stands before it."""

    step: int
    position: int
    line: SourceLine | None
    old: int
    new: int


class Debugger:
    """A program under control. Only `interrupt` may be called from another thread.

    `input=None` lets it come later, through `type`. A run pauses once at `max_steps`. `live_profile` counts
    steps as they are done, which is slower, but spares `profile` its replay. Other options go to the `VM`.
    In place of a program there may be a function that makes a VM, with its input, from options.
    """

    def __init__(
        self,
        program: Program | Callable[..., VM],
        input: bytes | str | None = b"",
        *,
        max_steps: int | None = None,
        live_profile: bool = False,
        **options: Any,
    ) -> None:
        self._typed, self._takes_input = bytearray(), input is None
        self._given = input
        self._passed_on = bytearray()  # all that was typed and that the VM has taken
        self._reports: deque[str] = deque(maxlen=MOST_REPORTS)
        self._max_steps, self._live_profile = max_steps, live_profile
        own = {} if "on_report" in options else {"on_report": self._reports.append, "dump_on_fault": False}
        self._options = own | options | {"history": True, "calls": True, "profile": True}
        self._motion: Motion | None = None
        # Set by whoever opened the program: it calls `restart` if a file has changed, and gives what to say.
        self.reload: Callable[[], list[str]] = list
        self._open(program)

    def _open(self, program: Program | Callable[..., VM]) -> None:
        if isinstance(program, Program):
            program = partial(VM, program, self._read if self._given is None else self._given)
        self.vm = program(**self._options)
        self.vm.inspector.probes = Probes(is_uncounted=not self._live_profile)
        self.program = self.vm.program
        self.code = CodeMap(self.program)
        self.focus = Focus(self.vm, self.code)
        self.points = Points(self.vm, self.code, self.focus)
        self.motions = Motions(self.vm, self.code, self.points, self._max_steps)
        self.views = Views(self.vm, self.code, self.focus)
        self.pause = AT_START
        self._is_interrupted = False
        self._output_seen = 0

    def restart(self, program: Program | Callable[..., VM], input: bytes | None = None) -> list[str]:
        """Go to step 0 of a new version of the program. The points and the typed input stay.

        It gives a sentence for each point that has no place in the new version.
        """
        self.stop()
        points, self._given = self.points, self._given if input is None else input
        self._open(program)
        self._typed[:0], self._passed_on = self._passed_on, bytearray()
        return self.points.adopt(points)

    @property
    def steps(self) -> int:
        return self.vm.steps

    @property
    def line(self) -> SourceLine | None:
        return self.views.line()

    # Moving, to the end of the motion

    def resume(self, *, backward: bool = False) -> Pause:
        return self.perform(self.motions.resume(backward=backward))

    def step(self, count: int = 1, *, backward: bool = False, by_line: bool = False) -> Pause:
        return self.perform(self.motions.step(count, backward=backward, by_line=by_line))

    def step_over(self, count: int = 1, *, backward: bool = False, by_line: bool = False) -> Pause:
        return self.perform(self.motions.step_over(count, backward=backward, by_line=by_line))

    def step_out(self, *, backward: bool = False) -> Pause:
        return self.perform(self.motions.step_out(backward=backward))

    def run_to(self, location: str | int, *, backward: bool = False) -> Pause:
        return self.perform(self.motions.run_to(location, backward=backward))

    def go_to(self, step: int) -> Pause:
        return self.perform(self.motions.go_to(step))

    def perform(self, motion: Motion) -> Pause:
        self.start(motion)
        return self.wait()

    def wait(self) -> Pause:
        """Advance until the motion ends or needs input. Ctrl-C ends it first, and is raised then."""
        with self.deferring_ctrl_c():
            while (pause := self.advance()) is None:
                pass
        return pause

    def go_to_source(self) -> None:
        """Pass the start-up code of a compiled program."""
        self.perform(self.motions.to_source())
        self.views.note_stop()

    # Moving, a slice at a time

    @property
    def is_moving(self) -> bool:
        return self._motion is not None

    def start(self, motion: Motion) -> None:
        self.stop()
        self._motion, self._is_interrupted = motion, False
        self.focus.select(0, None)
        self.vm.inspector.hold_clock()

    def advance(self, seconds: float = 0.05) -> Pause | None:
        """Go on for about that long. None means that there is more to do.

        After the reason `input` the motion is still there: `type` something, and advance again.
        """
        deadline = time.perf_counter() + seconds
        while self._motion and not self._is_interrupted:
            try:
                waiting = next(self._motion)
            except StopIteration as end:
                return self._end(end.value)
            except BaseException:
                self._end(PAUSED)
                raise
            if waiting:
                self.vm.inspector.hold_clock()
                self.pause = waiting
                return waiting
            if time.perf_counter() >= deadline:
                return None
        return self.stop()

    def stop(self) -> Pause:
        """Give up the motion, if there is one."""
        if self._motion:
            self._motion.close()
            self._end(PAUSED)
        return self.pause

    def interrupt(self) -> None:
        """Have the motion end after this slice."""
        self._is_interrupted = True

    @contextmanager
    def deferring_ctrl_c(self) -> Iterator[None]:
        """Within this, Ctrl-C interrupts the motion; KeyboardInterrupt comes at the end."""
        is_main = threading.current_thread() is threading.main_thread()
        if not is_main or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
            yield
            return
        was_pressed = False

        def note_press(*details: object) -> None:
            nonlocal was_pressed
            was_pressed = True
            self.interrupt()

        signal.signal(signal.SIGINT, note_press)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, signal.default_int_handler)
        if was_pressed:
            raise KeyboardInterrupt

    def _end(self, pause: Pause) -> Pause:
        self._motion, self.pause = None, pause
        self._output_seen = min(self._output_seen, self.vm.inspector.output_length)
        for point in pause.points:
            if isinstance(point, Breakpoint) and point.is_temporary and point in self.points:
                self.points.delete(point)
        self.views.note_stop()
        return pause

    # Breakpoints and watchpoints

    def break_at(self, location: str | int, condition: str | None = None) -> Breakpoint:
        """At `"12"` or `"file:12"` (a line), `"label"`, or `"*address"`. An int is an address."""
        return self.points.add_breakpoint(location, condition)

    def watch(self, target: str | int, condition: str | None = None) -> Watchpoint:
        """A register, a variable, memory (`"label"`, `"[16]@4"`) or any expression. An int is a cell."""
        return self.points.add_watchpoint(target, condition)

    def delete(self, point: Point | int) -> None:
        self.points.delete(point)

    # Questions and edits

    def select_frame(self, frame: int) -> None:
        """Until the next move, variables are those of the call that is this far from the innermost."""
        inspector, anchor = self.vm.inspector, None
        if not 0 <= frame <= inspector.depth:
            raise refuse(
                f"there is no frame {frame}: the innermost is 0, and the outermost {inspector.depth}"
            )
        if frame == self.focus.frame:
            return
        self.stop()
        if frame and self.program.variables:
            with inspector.excursion():  # Only the past knows what the registers held at that call.
                if self._complete(self.motions.back_to_call(frame)) is AT_START:
                    raise refuse("that call was made before the start of the history")
                anchor = self.focus.here()
        self.focus.select(frame, anchor)

    def scope(self) -> Scope:
        return self.focus.scope()

    def term(self, expression: str) -> Term:
        return parse(expression, self.scope())

    def evaluate(self, expression: str) -> int:
        return compute(self.vm, self.term(expression).read)

    def assign(self, target: str, value: int | str) -> None:
        """Change a register, a slot, a variable or memory. In the past, this discards the future."""
        number, term = self.evaluate(value) if isinstance(value, str) else value, self.term(target)
        if term.place is None:
            hint = f"; the word at that address is [{printable(target.strip())}]" * term.is_constant
            raise refuse(f"`{printable(target.strip())}` is not a register or a place in memory{hint}")
        compute(self.vm, term.read)  # The place must exist.
        if not -(1 << term.bits - 1) <= number < 1 << term.bits:
            raise refuse(f"{printable(target.strip())} has {term.bits} bits, and cannot hold {number}")
        store(self.vm, term.place, number % (1 << term.bits))

    def last_write(self, target: str | int) -> Write | None:
        """Who last wrote to a cell or changed a register. The run stays where it is."""
        search, inspector = self.motions.last_write(target), self.vm.inspector
        with inspector.excursion():
            for change in self._complete(search).changes:
                line = self.code.lines.get(inspector.position)
                return Write(self.steps, inspector.position, line, change.old, change.new)
        return None

    def profile(self) -> Profile:
        """Of the steps up to this one."""
        inspector, end = self.vm.inspector, self.steps
        if not inspector.probes.is_uncounted:
            return profile_of(self.vm)
        with inspector.excursion():
            self._complete(count_steps(self.vm, end))
            return profile_of(self.vm)

    def _complete(self, work: Sliced[Result]) -> Result:
        """Do something in the past that is no motion. Ctrl-C gives it up."""
        with self.deferring_ctrl_c(), closing(work):
            self._is_interrupted = False
            try:
                while not self._is_interrupted:
                    next(work)
            except StopIteration as end:
                return cast(Result, end.value)
        raise KeyboardInterrupt

    # The program's input and output

    def new_output(self) -> bytes:
        """What the program has written since the last call. What was undone comes again when it is redone."""
        output = self.vm.inspector.output_from(self._output_seen)
        self._output_seen += len(output)
        return output

    def new_reports(self) -> str:
        """The machine's own reports since the last call, such as the dump that some halt with."""
        reports = "".join(self._reports)
        self._reports.clear()
        return reports

    def type(self, text: bytes | str) -> None:
        if not self._takes_input:
            raise refuse("the program's input has ended, so no more can be typed")
        self._typed += text.encode() if isinstance(text, str) else text

    @property
    def takes_input(self) -> bool:
        return self._takes_input

    def end_input(self) -> None:
        self._takes_input = False

    def discard_input(self) -> bytes:
        """Take back what was typed and is not read by this step, and give it. This discards the future."""
        if self._given is not None or not self._takes_input:
            raise refuse("only input that is typed can be discarded, and only before its end")
        unread = self.vm.inspector.discard_input()
        del self._passed_on[len(self._passed_on) - len(unread) :]
        waiting, self._typed = bytes(self._typed), bytearray()
        return unread + waiting

    def _read(self) -> bytes | None:
        typed, self._typed = bytes(self._typed), bytearray()
        self._passed_on += typed
        return typed or (None if self._takes_input else b"")
