"""Picks the engine: `auto` begins with `step`, and goes native unless the run is short."""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING

from isakit.engines.interpreter import Interpreter, Stop
from isakit.engines.session import Session
from isakit.engines.step.engine import Repertoire, StepEngine
from isakit.errors import Error, refuse
from isakit.state.runtime import STEPS

if TYPE_CHECKING:
    from isakit.engines.native.engine import NativeEngine

ENGINES = ("auto", "step", "native")
# In the step engine's units of work, so that a short program never goes native, however slow the host.
# Loading wasmtime and a baseline takes as long as some 600 interpreted steps, but most runs that have
# done 200 go on for far longer than that.
FIRST_PRICE, LATER_PRICE = 20_000, 10_000
# Stepping on halves the speed at which a baseline is built, so after this much the run waits for it.
LAST_PRICE = 1_500_000
NATIVE = "isakit.engines.native.engine"


class Runner:
    def __init__(self, session: Session, name: str, repertoire: Repertoire) -> None:
        if name not in ENGINES:
            raise refuse(f"there is no engine {name!r}, only {', '.join(ENGINES)}")
        self.session, self.interpreter, self.name = session, Interpreter(session, repertoire.decoded), name
        self.stepper = StepEngine(session, self.interpreter, repertoire)
        self.native = self._go_native() if name == "native" else None

    def run(self, until: int) -> Stop | None:
        if self.name == "auto":
            try:
                if self.native is None and self._pays_to_switch():
                    self.native = self._go_native()
                is_ready = self.native and self.native.is_ready(self.stepper.work < LAST_PRICE)
            except Error as error:
                self.name, self.native = "step", None
                self.session.world.warn(f"going on in Python: {str(error).removeprefix('error: ')}")
            else:
                if is_ready:
                    self.stepper.forget()
                elif self.native:
                    return self._meanwhile(self.native, until)
        return (self.native or self.stepper).run(until)

    def _meanwhile(self, native: NativeEngine, until: int) -> Stop | None:
        """While the baseline is built. A single step need never wait for it."""
        is_single = until == self.session.state[STEPS] + 1
        return self.stepper.run(until) if is_single or not native.is_awaited else None

    def _pays_to_switch(self) -> bool:
        work = self.stepper.work + self.session.world.output.total
        return work >= (LATER_PRICE if NATIVE in sys.modules else FIRST_PRICE)

    def _go_native(self) -> NativeEngine:
        try:
            from isakit.engines.native.engine import NativeEngine
        except ImportError as error:
            raise refuse(f"the native engine does not load here: {error}") from None
        self.stepper.forget()  # The state moves, and leaves its map of compiled cells behind.
        return NativeEngine(self.session, self.interpreter)

    def reconfigure(self) -> None:
        """Something that compiled code takes for granted has changed."""
        self.interpreter.read_settings()
        self.stepper.reconfigure()
        if self.native:
            self.native.reconfigure()

    def check_code(self) -> None:
        self.stepper.check_code()
        if self.native:
            self.native.check_code()
