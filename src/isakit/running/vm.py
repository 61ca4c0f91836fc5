"""A running machine."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING

from isakit.engines.auto import ENGINES, Runner
from isakit.engines.interpreter import Stop
from isakit.engines.session import Session
from isakit.errors import refuse
from isakit.isa import Fault
from isakit.isa.arithmetic import to_signed
from isakit.program import Program
from isakit.running.handlers import Handler
from isakit.running.interrupts import DeferredInterrupts
from isakit.running.setup import setup_for
from isakit.running.timeline import FOREVER, Timeline
from isakit.state import runtime
from isakit.state.console import Reader, Writer
from isakit.state.world import World

if TYPE_CHECKING:
    from isakit.running.cells import Cells
    from isakit.running.inspector import Inspector
    from isakit.running.registers import Registers
    from isakit.state.reports import BatchWriter

__all__ = ["ENGINES", "VM", "Stop"]


class VM:
    """A machine with a program loaded. docs/python.md describes every argument."""

    def __init__(
        self,
        program: Program,
        input: bytes | str | Reader = b"",
        engine: str = "auto",
        memory_size: int | None = None,
        *,
        history: bool = False,
        max_output: int | None = None,
        realtime: bool = False,
        on_output: Writer | None = None,
        on_report: Callable[[str], object] | None = None,
        on_warning: Callable[[str], object] | None = None,
        on_frame: Callable[[], object] | None = None,
        calls: bool = False,
        profile: bool = False,
        dump_on_fault: bool = True,
        on_batch: BatchWriter | None = None,
    ) -> None:
        if not isinstance(program, Program):
            raise refuse(
                f"a VM runs a Program, not {type(program).__name__}: see isakit.load and isakit.assemble"
            )
        if history and on_output:
            raise refuse("output that is passed on cannot be taken back: with history, read vm.output")
        if on_batch and not (on_output and on_report):
            raise refuse("on_batch needs on_output and on_report too, for what does not come in a batch")
        self.program, self._machine = program, program.description
        self._dumps_after = ("halt", "fault") if dump_on_fault else ("halt",)
        on_batch = on_batch if self._machine.reports else None
        setup = setup_for(program, memory_size, calls, profile, bool(on_batch))
        self._state = setup.new_state()
        given = b"" if callable(input) else input.encode() if isinstance(input, str) else bytes(input)
        self._world = world = World(
            self._state,
            carried=setup.first_input,
            given=given,
            reader=input if callable(input) else None,
            writer=on_output,
            max_output=max_output,
            remembers=history,
        )
        world.realtime, world.on_report, world.on_warning, world.on_frame = (
            realtime,
            on_report,
            on_warning,
            on_frame,
        )
        if on_batch:
            from isakit.state.reports import ReportQueue

            world.output.reports = ReportQueue(self._state, on_batch)
        session = Session(self._state, world, setup.cells, setup.end, program.past_end, history)
        self._runner = Runner(session, engine, setup.repertoire)
        self._timeline = Timeline(self._runner)
        self._interrupts = DeferredInterrupts(world)

    def __repr__(self) -> str:
        return f"<VM {self._machine.full_name} after {self.steps:,} steps>"

    @cached_property
    def registers(self) -> Registers:
        from isakit.running.registers import Registers

        return Registers(self._timeline)

    @cached_property
    def memory(self) -> Cells:
        from isakit.running.cells import Cells

        return Cells(self._timeline, self._machine.memory)

    @cached_property
    def inspector(self) -> Inspector:
        from isakit.running.inspector import Inspector

        return Inspector(self._timeline)

    @property
    def steps(self) -> int:
        return self._state[runtime.STEPS]

    @property
    def native_steps(self) -> int:
        return self._state[runtime.NATIVE_STEPS]

    @property
    def ticks(self) -> int | None:
        """The machine's own count of clock ticks, if it keeps one."""
        return self._state[self._machine.ticks] if self._machine.ticks else None

    @property
    def frames(self) -> int:
        """How many frames the program has shown."""
        return self._state[runtime.FRAMES]

    @property
    def output(self) -> bytes:
        self._world.output.write()
        return bytes(self._world.output.data)

    def run(self, max_steps: int | None = None, *, max_seconds: float | None = None) -> Stop:
        """Go on for at most that many more steps, or about that long."""
        self._require_between_steps()
        if max_steps is not None:
            require_count(max_steps, "max_steps")
        until = FOREVER if max_steps is None else min(self.steps + max_steps, FOREVER)
        was_halted = self._state[runtime.HALTED]
        with self._interrupts:
            stop = self._timeline.run(until, max_seconds)
        if stop.reason == "fault":
            stop = self._explained(stop)
        if stop.reason == "halt" and self._state[runtime.HAS_EXIT_CODE]:
            stop = Stop("halt")
            stop.exit_code = to_signed(self._state[runtime.EXIT_CODE], 64)
        if stop.reason in self._dumps_after and not was_halted:
            self._final_report()
        return stop

    def step(self) -> Stop:
        return self.run(1)

    def back(self, steps: int = 1) -> None:
        """Undo steps, as many as have been done at most."""
        require_count(steps, "the number of steps")
        self.go_to(max(self.steps - steps, 0))

    def go_to(self, step: int) -> None:
        """Go to any step that this run has reached, behind or ahead."""
        require_count(step, "the step")
        self._require_between_steps()
        if self._timeline.history is None:
            raise refuse("going back needs a history: make the VM with history=True")
        if step > self.inspector.furthest:
            raise refuse(f"the run has reached step {self.inspector.furthest:,}, not yet {step:,}")
        with self._interrupts:
            self._timeline.go_to(step)

    def attach(self, device: str, number: int, handler: Handler) -> None:
        """Have a Python function answer for one number of a device, such as a port."""
        if device not in self._machine.attachable:
            choice = ", ".join(self._machine.attachable) or "none"
            raise refuse(f"{self._machine.name} has no device {device!r} to attach to; it has {choice}")
        require_count(number, "the number")
        if not callable(handler):
            raise refuse(f"a handler is a function, not {handler!r}")
        self._timeline.attach(device, number, handler)

    def key(self, character: str | int, is_down: bool = True) -> None:
        """Press or release a key, on a machine with a keyboard."""
        display = self._machine.display
        if not display or not (press := display.key):
            raise refuse(f"{self._machine.name} has no keyboard")
        code = ord(character) if isinstance(character, str) else character
        try:
            self._timeline.change(lambda cpu: press(cpu, code, is_down))
        except Fault as fault:
            raise refuse(f"the key's interrupt cannot be taken: {fault.cause}") from None

    def screenshot(self) -> bytes:
        """The screen as a PNG file."""
        from isakit.running.screenshot import png_of

        if self._machine.display is None:
            raise refuse(f"{self._machine.name} has no screen")
        return png_of(self.inspector.screen(), self._machine)

    def _require_between_steps(self) -> None:
        if self._timeline.handlers.edits is not None:
            raise refuse("a handler is in the middle of a step, so it cannot run its VM or go back")

    def _explained(self, stop: Stop) -> Stop:
        from isakit.running.stop_text import whereabouts

        kind, cause = self.program.traps.get(self.inspector.position, (stop.fault, stop.message))
        return Stop("fault", kind, whereabouts(self.program, self.inspector, f"fault: {kind}: {cause}"))

    def _final_report(self) -> None:
        if self._machine.final_report and self._world.on_report:
            self._world.report(self._timeline.look(self._machine.final_report))


def require_count(number: object, name: str) -> None:
    if not isinstance(number, int) or number < 0:
        raise refuse(f"{name} must be a whole number from 0 up, not {number!r}")
