"""Picks the engine: `auto` steps until that has cost about half as much as going native would."""

import sys

from isakit.engines.engine import Engine
from isakit.engines.interpreter import Interpreter, Stop
from isakit.engines.session import Session
from isakit.engines.step.engine import Repertoire, StepEngine
from isakit.errors import Error, refuse
from isakit.state.runtime import STEPS

ENGINES = ("auto", "step", "native")
# In the step engine's units of work, so that a short program never goes native, however slow the host.
# Most of the first price is importing wasmtime.
FIRST_PRICE, LATER_PRICE, INSTRUCTION_PRICE = 200_000, 80_000, 1500
# A program that gets this far with less work is in a tight loop, where native code gains most.
LONG_RUN = 40_000
SANDBOX = "isakit.engines.native.sandbox"


class Runner:
    def __init__(self, session: Session, name: str, repertoire: Repertoire) -> None:
        if name not in ENGINES:
            raise refuse(f"there is no engine {name!r}, only {', '.join(ENGINES)}")
        self.session, self.interpreter = session, Interpreter(session)
        self.stepper = StepEngine(session, self.interpreter, repertoire)
        self.engine: Engine = self.stepper
        self.may_switch = name == "auto"
        if name == "native":
            self._go_native(is_eager=True)

    def run(self, until: int) -> Stop | None:
        stop = self.engine.run(until)
        if self.may_switch and stop is None and self._pays_to_switch(until):
            self.may_switch = False
            try:
                self._go_native(is_eager=False)
            except Error as error:
                self.session.world.warn(f"going on in Python: {str(error).removeprefix('error: ')}")
        return stop

    def _pays_to_switch(self, until: int) -> bool:
        fixed_price = LATER_PRICE if SANDBOX in sys.modules else FIRST_PRICE
        work = self.stepper.work + self.session.world.output.total
        steps = self.session.state[STEPS]
        if work < fixed_price and steps < LONG_RUN:
            return False
        # A run that is about to reach its limit is better finished than compiled.
        price = fixed_price + INSTRUCTION_PRICE * len(self.session.observations.successors)
        return work > price or work * (until - steps) > price * steps

    def _go_native(self, is_eager: bool) -> None:
        try:
            from isakit.engines.native.engine import NativeEngine
        except (ImportError, OSError, RuntimeError) as error:
            raise refuse(f"the native engine needs wasmtime, which does not load here: {error}") from None
        self.engine = NativeEngine(self.session, self.interpreter, is_eager)

    def reconfigure(self) -> None:
        """Something that compiled code takes for granted has changed."""
        self.interpreter.read_settings()
        self.engine.forget()
