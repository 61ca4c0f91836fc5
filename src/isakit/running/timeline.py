"""A run from slice to slice, and all that happens between two instructions: events, timers, Ctrl-C."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cached_property
from typing import TYPE_CHECKING, TypeVar

from isakit.engines.auto import Runner
from isakit.engines.interpreter import Interpreter, Stop
from isakit.isa import Cpu, Fault
from isakit.running.handlers import Edit, Handler, Handlers
from isakit.state import runtime
from isakit.state.console import InputPending
from isakit.state.runtime import STEPS

if TYPE_CHECKING:
    from isakit.running.history import Checkpoint, Event, History

Result = TypeVar("Result")

HALT, LIMIT = Stop("halt"), Stop("limit")
FOREVER = (1 << 64) - 1
# The real clock only moves between two slices, so one aims at less than a millisecond, but has so many steps.
REALTIME_SECONDS, SHORTEST_REALTIME_SLICE = 0.00075, 1 << 20
# Whoever goes to a step may well go back from it, so a checkpoint is left so many steps before it.
NEARBY = 1 << 16


class Timeline:
    def __init__(self, runner: Runner) -> None:
        self.runner, self.interpreter, self.session = runner, runner.interpreter, runner.session
        self.machine, self.state, self.world = self.session.machine, self.session.state, self.session.world
        self.history: History | None = None
        if self.session.keeps_history:
            from isakit.running import history

            self.history = history.History(self.session)
        self.handlers = Handlers(runner)
        self._prepared_at = -1
        self._is_away = False
        self._clock_origin: float | None = None
        self._last_slice_began = 0, 0.0  # its step, and its time

    def happen(self, edit: Edit) -> None:
        """Change the state from outside, in a way that a replay repeats."""
        edit()
        if self.handlers.edits is None:
            self.session.edits += 1
            self._record(edit)
        else:
            self.handlers.edits.append(edit)

    def discard_input(self) -> bytes:
        """What the program went on to do with that input can no longer happen."""
        self._record()
        return self.world.input.discard()

    def attach(self, device: str, number: int, handler: Handler) -> None:
        if self.history and self.history.is_in_the_past:
            self._record()
        self.handlers.attach(device, number, handler)
        self.world.ask = self._ask

    def _ask(self, device: str, number: int, *arguments: int) -> int | None:
        if self.history is None:
            return self.handlers.call(device, number, arguments, [])
        if self.history.is_in_the_past:
            return self.history.repeat_reply()
        reply = self.history.new_reply()
        reply.answer = self.handlers.call(device, number, arguments, reply.edits)
        return reply.answer

    def _record(self, *events: Event) -> None:
        if self.history is None:
            return
        self.handlers.bring_forward()
        if self._prepared_at == self.state[STEPS]:
            # This step's timer has fired already, so a replay must fire it before the event.
            self._prepared_at = -1
            self.history.record(self._resume_and_fire_timer, *events)
        else:
            self.history.record(*events)
        self.history.limit_journal()

    def look(self, action: Callable[[Cpu], Result]) -> Result:
        return self._bystander.rehearse(action)

    def change(self, action: Callable[[Cpu], object]) -> None:
        self.happen(lambda: self._bystander.apply(action))

    @cached_property
    def _bystander(self) -> Interpreter:
        """The engine's interpreter may be in the middle of an instruction, whose handler is using the VM."""
        return Interpreter(self.session)

    def run(self, until: int, seconds: float | None = None) -> Stop:
        state, world = self.state, self.world
        started = now = time.perf_counter()

        def is_at_limit() -> bool:
            return state[STEPS] >= until or (seconds is not None and now - started > seconds)

        while not state[runtime.HALTED]:
            if is_at_limit():
                return LIMIT
            if world.is_interrupted:
                raise KeyboardInterrupt
            first_step = state[STEPS]
            stop = self._slice(until)
            if world.has_looked_for_input:
                world.has_looked_for_input, stop = False, None
                self._set_input_late(True)
            before, now = now, time.perf_counter()
            if self.history:
                self.history.arrive()
                self.history.limit_journal()
                # A stop may leave traces that a run which merely ends at this step would not have.
                if stop is None and state[STEPS] > first_step and not self._is_away:
                    self.history.let_pass(now - before, goes_on=not (is_at_limit() or world.is_interrupted))
                    now = time.perf_counter()
            world.output.flush()
            if stop:
                return stop
        return HALT

    def _slice(self, until: int) -> Stop | None:
        try:
            horizon = self.prepare()
            return HALT if self.state[runtime.HALTED] else self.runner.run(min(until, horizon))
        except Fault as fault:
            return Stop("fault", fault.kind, f"{fault.cause}, at an interrupt")
        finally:
            if self.history:
                self.history.furthest = max(self.history.furthest, self.state[STEPS])
                if edits := self.history.take_back_replies():
                    self._record(*edits)

    def prepare(self) -> int:
        """Do what comes before the next instruction, and say at which step to look again."""
        state, history = self.state, self.history
        horizon = self.handlers.put_in_force() or FOREVER
        if history and history.is_in_the_past:
            horizon = min(horizon, history.horizon)
            self.hold_clock()
        elif self.world.realtime:
            self._read_clock()
            if state[runtime.INPUT_IS_LATE]:
                self._look_for_input()
            horizon = min(horizon, state[STEPS] + self._realtime_slice())
        self._prepared_at = state[STEPS]
        return min(horizon, self._resume_and_fire_timer())

    def _realtime_slice(self) -> int:
        """Its steps, at the pace of the slice before. A browser's clock may not have moved since."""
        step, now = self.state[STEPS], time.perf_counter()
        (first_step, began), self._last_slice_began = self._last_slice_began, (step, now)
        pace = (step - first_step) / max(now - began, REALTIME_SECONDS / 2)
        return max(int(pace * REALTIME_SECONDS), SHORTEST_REALTIME_SLICE)

    def _resume_and_fire_timer(self) -> int:
        state, machine = self.state, self.machine
        if state[runtime.PAUSED]:
            state[runtime.PAUSED] = 0
            if state[machine.pc] == state[runtime.PAUSED_AT]:
                state[machine.pc] = state[runtime.RESUME_AT]
        due = self.interpreter.apply(machine.timer) if machine.timer else None
        if due is None or self.world.realtime:
            return FOREVER
        return max(int(due * machine.steps_per_millisecond), state[STEPS] + 1)

    def _look_for_input(self) -> None:
        with suppress(InputPending):
            self.world.input.has_byte(self.world.input.position)
            self._set_input_late(False)

    def _set_input_late(self, is_late: bool) -> None:
        """When input came is an event like a key, so that a replay finds it at the same step."""
        self.happen(lambda: self.state.__setitem__(runtime.INPUT_IS_LATE, int(is_late)))

    def hold_clock(self) -> None:
        """Real time does not count until the next step."""
        self._clock_origin = None

    def _read_clock(self) -> None:
        if self._clock_origin is None:
            self._clock_origin = time.perf_counter() - self.state[runtime.NOW] / 1000
        now = int((time.perf_counter() - self._clock_origin) * 1000)
        if now > self.state[runtime.NOW]:
            self.state[runtime.NOW] = now
            self._record(now)

    def go_to(self, step: int) -> None:
        """Replay to a step that has been reached before, without stopping, waiting or showing anything."""
        assert self.history
        state, step = self.state, max(step, self.history.earliest)
        if step <= state[STEPS] or self.history.checkpoint_before(step).step > state[STEPS]:
            self._restore(self.history.checkpoint_before(step))
        state[runtime.ARMED] = 0
        try:
            if step - state[STEPS] > 2 * NEARBY and not self._is_away:
                started = time.perf_counter()
                self._replay_to(step - NEARBY)
                self.history.spare_replay(time.perf_counter() - started)
            self._replay_to(step)
        finally:
            state[runtime.ARMED] = 1
            self.interpreter.passed_breakpoint_at = -1

    def _replay_to(self, step: int) -> None:
        while (before := self.state[STEPS]) < step:
            stop = self.replay(step)
            if self.state[STEPS] == before:
                raise AssertionError(f"a replay to step {step} stopped at {before}: {stop}")

    def replay(self, until: int, seconds: float | None = None) -> Stop:
        self.world.is_replaying = True
        try:
            return self.run(until, seconds)
        finally:
            self.world.is_replaying = False

    @contextmanager
    def excursion(self) -> Iterator[None]:
        """It leaves no checkpoints, since it may count steps that the run does not."""
        assert self.history
        here, prepared_at = self.history.capture(), self._prepared_at
        passed_breakpoint_at, self._is_away = self.interpreter.passed_breakpoint_at, True
        try:
            yield
        finally:
            self._restore(here)
            self._prepared_at, self._is_away = prepared_at, False
            self.interpreter.passed_breakpoint_at = passed_breakpoint_at

    def _restore(self, checkpoint: Checkpoint) -> None:
        assert self.history
        self.history.restore(checkpoint)
        self.runner.check_code()
        self._prepared_at = -1
