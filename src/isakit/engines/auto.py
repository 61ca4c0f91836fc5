"""Picks the engine: `auto` steps until that has cost about half as much as going native would."""

import sys
import time

from isakit.engines.engine import Engine
from isakit.engines.interpreter import Interpreter, Stop
from isakit.engines.runtime import STEPS
from isakit.engines.session import Session
from isakit.engines.step.engine import Repertoire, StepEngine
from isakit.errors import Error, refuse

ENGINES = ("auto", "step", "native")
# Seconds of stepping: most of the first price is importing wasmtime.
FIRST_PRICE, LATER_PRICE = 0.025, 0.01
# Seconds to compile an instruction.
INSTRUCTION_PRICE = 0.0002
SANDBOX = "isakit.engines.native.sandbox"


class Runner:
    def __init__(self, session: Session, name: str, repertoire: Repertoire) -> None:
        if name not in ENGINES:
            raise refuse(f"there is no engine {name!r}, only {', '.join(ENGINES)}")
        self.session, self.interpreter = session, Interpreter(session)
        self.engine: Engine = StepEngine(session, self.interpreter, repertoire)
        self.may_switch, self.seconds_stepped = name == "auto", 0.0
        if name == "native":
            self._go_native(is_eager=True)

    def run(self, until: int) -> Stop | None:
        if not self.may_switch:
            return self.engine.run(until)
        started = time.thread_time()
        stop = self.engine.run(until)
        self.seconds_stepped += time.thread_time() - started
        if stop is None and self._pays_to_switch(until):
            self.may_switch = False
            try:
                self._go_native(is_eager=False)
            except Error as error:
                self.session.world.warn(f"going on in Python: {str(error).removeprefix('error: ')}")
        return stop

    def _pays_to_switch(self, until: int) -> bool:
        fixed_price = LATER_PRICE if SANDBOX in sys.modules else FIRST_PRICE
        if self.seconds_stepped < fixed_price:
            return False
        # A run that is about to reach its limit is better finished than compiled.
        steps = self.session.state[STEPS]
        price = fixed_price + INSTRUCTION_PRICE * len(self.session.observations.successors)
        return self.seconds_stepped * max(until - steps, steps) > price * steps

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
