"""`debug_probe.py WHAT MACHINE FILE STEPS RESULT` times that many steps under one kind of debugging."""

import json
import random
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import isakit
from isakit.debug import Debugger
from isakit.engines.native import codegen, compiler, jobs, store  # noqa: F401 - importing is not debugging
from isakit.running.inspector import Probes, StopBefore, call_depth

Timings = dict[str, float]
WARM_UP_STEPS, SAMPLE_STEPS = 100_000, 400_000
PLACES_TRIED = 20
DEEPER_THAN_ANY = 1 << 30


def timed(action: Callable[[], object]) -> float:
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def plain(program: isakit.Program, steps: int) -> tuple[isakit.VM, Timings]:
    vm = isakit.VM(program)
    return vm, {"seconds": timed(lambda: vm.run(steps))}


def history(program: isakit.Program, steps: int) -> tuple[isakit.VM, Timings]:
    vm = isakit.VM(program, history=True)
    timings = {"seconds": timed(lambda: vm.run(steps)), "back": timed(vm.back)}
    for step in random.Random(0).sample(range(1, steps), PLACES_TRIED):
        timings[f"go to {step}"] = timed(partial(vm.go_to, step))
        timings[f"back from {step}"] = timed(vm.back)
    vm.go_to(steps)
    return vm, timings


def busiest(program: isakit.Program, steps: int) -> int:
    """The address that runs most often."""
    vm = isakit.VM(program, profile=True)
    vm.run(min(steps, SAMPLE_STEPS))
    counts = vm.inspector.step_counts()
    return max(counts, key=counts.__getitem__) // program.description.slots


def debugged(debugger: Debugger, steps: int) -> tuple[isakit.VM, Timings]:
    """The points are tested all the way, and never stop the run."""
    seconds = timed(lambda: debugger.step(steps))
    return debugger.vm, {"seconds": seconds}


def breakpoint(program: isakit.Program, steps: int) -> tuple[isakit.VM, Timings]:
    debugger = Debugger(program)
    debugger.break_at(busiest(program, steps), "cell[0] + cell[1] == 0x123456789")
    return debugged(debugger, steps)


def watchpoint(program: isakit.Program, steps: int) -> tuple[isakit.VM, Timings]:
    debugger = Debugger(program)
    debugger.watch(len(debugger.vm.memory) * 7 // 8 - 1)
    return debugged(debugger, steps)


def through_a_call(program: isakit.Program, steps: int) -> tuple[isakit.VM, Timings]:
    """`next` and `finish` test the depth of calls before every step. Here the call never returns."""
    vm = Debugger(program).vm
    never = StopBefore(None, lambda cpu: call_depth(cpu) == DEEPER_THAN_ANY)
    vm.inspector.probes = Probes((never,), is_uncounted=True)
    return vm, {"seconds": timed(lambda: vm.run(steps))}


def main(what: str, machine: str, file: str, steps: str, result: str) -> None:
    program = isakit.load(file, machine=machine)
    way = {way.__name__: way for way in (plain, history, breakpoint, watchpoint, through_a_call)}[what]
    # Going native is a fixed cost, which would bring every ratio closer to 1.
    way(program, WARM_UP_STEPS)
    # Some ways compile while they warm up. Each timed run must compile for itself, with the compiler free.
    with jobs.BUSY:
        store.saved_units = lambda key: []
    vm, timings = way(program, int(steps))
    Path(result).write_text(
        json.dumps({"steps": vm.steps, "registers": dict(vm.registers), "timings": timings})
    )
    sys.stdout.buffer.write(vm.output)


if __name__ == "__main__":
    main(*sys.argv[1:])
