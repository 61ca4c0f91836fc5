"""`probe.py WHAT MACHINE FILE RESULT` times something that only the Python API can show."""

import json
import os
import signal
import sys
import threading
import time
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import isakit

Figures = dict[str, object]

SLICE = 100_000
# A run is asked to stop this often, for this long.
PERIOD, SECONDS = 0.03, 2


def timed(program: isakit.Program, max_steps: int | None) -> Figures:
    # Going native is a fixed cost, which would bring every ratio closer to 1.
    isakit.VM(program, engine="native").run(max_steps=1)
    start, vm = time.perf_counter(), isakit.VM(program, lambda: os.read(0, 1 << 16))
    while vm.run(max_steps).reason == "limit":
        pass
    seconds = time.perf_counter() - start
    sys.stdout.buffer.write(vm.output)
    return {"seconds": seconds, "steps": vm.steps, "registers": dict(vm.registers)}


def compiling(program: isakit.Program) -> Figures:
    """The program waits for the compiler here, so that all of its hot code is compiled."""
    from isakit.engines.native import codegen, compiler, jobs, unit  # noqa: F401 - importing is not compiling

    times: Counter[object] = Counter()
    seconds, compile_unit = [], compiler.Compilation.unit

    def counted(compilation: compiler.Compilation) -> unit.Unit:
        start, made = time.perf_counter(), compile_unit(compilation)
        seconds.append(time.perf_counter() - start)
        times.update(made.instructions)
        return made

    jobs.USES_THREADS, compiler.Compilation.unit = False, counted  # type: ignore[method-assign, assignment]
    isakit.VM(program, engine="native").run()
    return {"seconds": sum(seconds), "instructions": len(times), "times": max(times.values(), default=0)}


def worst_delay(run_for_a_period: Callable[[], object]) -> Figures:
    delay, end = 0.0, time.perf_counter() + SECONDS
    while (start := time.perf_counter()) < end:
        run_for_a_period()
        delay = max(delay, time.perf_counter() - start - PERIOD)
    return {"delay": delay}


def overtime(program: isakit.Program) -> Figures:
    vm = isakit.VM(program)
    return worst_delay(lambda: vm.run(max_seconds=PERIOD))


def interrupt(program: isakit.Program) -> Figures:
    vm, main_thread = isakit.VM(program), threading.get_ident()
    signal.signal(signal.SIGINT, signal.default_int_handler)

    def run_until_interrupted() -> None:
        with suppress(KeyboardInterrupt):
            threading.Timer(PERIOD, signal.pthread_kill, (main_thread, signal.SIGINT)).start()
            vm.run()
            time.sleep(1)

    return worst_delay(run_until_interrupted)


def pause(program: isakit.Program) -> Figures:
    """A front end heeds a pause between two calls of `advance`."""
    from isakit.debug import Debugger

    debugger = Debugger(program)
    debugger.start(debugger.motions.step(10**12))
    return worst_delay(lambda: debugger.advance(PERIOD))


def debugger(program: isakit.Program) -> Figures:
    """Only have the interpreter built that a debugger needs."""
    from isakit.debug import Debugger

    Debugger(program, engine="native").step()
    return {}


WAYS: dict[str, Callable[[isakit.Program], Figures]] = {
    "whole": lambda program: timed(program, None),
    "sliced": lambda program: timed(program, SLICE),
    "compiling": compiling,
    "overtime": overtime,
    "interrupt": interrupt,
    "pause": pause,
    "debugger": debugger,
}


def main(what: str, machine: str, file: str, result: str) -> None:
    Path(result).write_text(json.dumps(WAYS[what](isakit.load(file, machine=machine))))


if __name__ == "__main__":
    main(*sys.argv[1:])
