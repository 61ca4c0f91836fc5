"""Runs a case on a program, and checks the result. It needs no process and no thread."""

import time
from collections.abc import Iterator
from typing import Any, NamedTuple

from isakit.errors import Error, cause_of, refuse
from isakit.grading import cells
from isakit.grading.calls import Call
from isakit.grading.misfits import misfits, registers_of
from isakit.grading.outputs import check_output
from isakit.grading.results import CaseResult, Failure, Misfit, one_line
from isakit.grading.spec import Case, as_bytes
from isakit.grading.values import check_state
from isakit.program import Program
from isakit.running.vm import VM, Stop

NO_NATIVE_CODE = "going on in Python"  # How a VM's warning of that starts.
RETRACED_STEPS = 20_000  # in search of why a routine did not return


class Loaded(NamedTuple):
    """A submission's program, and the name of its file."""

    program: Program
    name: str
    is_compiled: bool


def prepare(loaded: Loaded, case: Case, **options: Any) -> tuple[VM, Call | None]:
    program, machine = loaded.program, loaded.program.description
    for slip in misfits(case, machine):
        raise Misfit(slip.message)
    from_case = {
        "input": as_bytes(case.input),
        "memory_size": case.memory_size,
        "max_output": case.max_output,
    }
    try:
        vm = VM(program, **{**from_case, **options})
    except Error as error:
        if isinstance(error.__context__, OSError):  # This computer has no room for the machine.
            raise
        raise Misfit(cause_of(error)) from None
    call = Call(vm, case, loaded.is_compiled) if case.call else None
    if call:
        call.start()
    for name, value in case.set_registers.items():
        numbers = cells.numbers_of(value, program, registers_of(machine)[name].bits)
        vm.registers[name] = numbers if isinstance(value, list) else numbers[0]
    for key in ("set_memory", "set_words"):
        for place, value in getattr(case, key).items():
            cells.write(vm, place, value, cells.value_bits(key, machine))
    if call:
        call.enter()
    return vm, call


class Run(NamedTuple):
    """`stop` is None if the time ran out."""

    vm: VM
    call: Call | None
    stop: Stop | None


def run(loaded: Loaded, case: Case, seconds: float, **options: Any) -> Run:
    warnings: list[str] = []
    vm, call = prepare(loaded, case, on_warning=warnings.append, **options)
    stop = run_within(vm, case.max_steps, seconds)
    for warning in warnings:
        if stop is None and warning.startswith(NO_NATIVE_CODE):
            raise refuse(f"time ran out, but native code is not available: {warning}")
    if call and stop and stop.reason in ("breakpoint", "limit") and call.has_returned:
        stop = Stop("return")
    return Run(vm, call, stop)


class InputWanted(Exception):
    pass


def no_input() -> bytes:
    raise InputWanted


class Examiner:
    """Runs the cases of one program.

    An endless loop that never asks for input is the same run in each case that differs only in its input.
    So once a case has used up its steps, the next such case is tried without any, and that run is kept.
    """

    def __init__(self, loaded: Loaded) -> None:
        self._loaded = loaded
        self._endless_set_up: object = None
        self._shared: Run | None = None
        self._reads_input = False

    def result(self, case: Case, seconds: float) -> CaseResult:
        """`seconds` are the processor's, so that other work on this computer costs no points."""
        try:
            vm, call, stop = self._run(case, seconds)
            if stop is None:
                actual = f"`{case.call}` never returned" if call else "still running"
                failure = Failure("time", "a faster run", f"{actual} at the time limit")
                return CaseResult(case.name, False, case.points, (failure,))
            failures = tuple(self._check(case, vm, call, stop))
        except Misfit as error:
            failure = Failure("the program", "one that this case can run", one_line(str(error)))
            return CaseResult(case.name, False, case.points, (failure,))
        return CaseResult(case.name, not failures, case.points, failures, vm.steps, vm.ticks)

    def forget(self) -> bool:
        """Drop the run that was kept, and say whether there was one."""
        was_kept, self._shared = self._shared is not None, None
        return was_kept

    def _run(self, case: Case, seconds: float) -> Run:
        if case.call or self._reads_input:
            return run(self._loaded, case, seconds)
        if set_up(case) == self._endless_set_up:
            for slip in misfits(case, self._loaded.program.description):
                raise Misfit(slip.message)
            try:
                if self._shared is None or self._shared.stop is None:
                    self._shared = run(self._loaded, case, seconds, input=no_input)
                return self._shared
            except InputWanted:
                self._reads_input = True
        done = run(self._loaded, case, seconds)
        if done.vm.steps == case.max_steps:
            self._endless_set_up, self._shared = set_up(case), None
        return done

    def _check(self, case: Case, vm: VM, call: Call | None, stop: Stop) -> Iterator[Failure]:
        is_lost = case.reason == "return" and stop.reason != "return"
        if is_lost and (again := prepare(self._loaded, case, calls=True)[1]):
            yield from again.check_first_return(min(vm.steps, RETRACED_STEPS))
        yield from check_stop(case, vm, stop)
        if call and stop.reason == "return":
            yield from call.check()
        if not is_lost:  # What a routine has half done says nothing more.
            yield from check_output(case, vm.output)
            yield from check_state(case, vm)


def set_up(case: Case) -> object:
    """All that a whole program's run depends on, but for its input. The order of writes matters."""
    writes = [list(values.items()) for values in (case.set_registers, case.set_memory, case.set_words)]
    return writes, case.memory_size, case.max_steps, case.max_output


def run_within(vm: VM, steps: int, seconds: float) -> Stop | None:
    """None if the time runs out first."""
    deadline = time.process_time() + seconds
    while seconds > 0:
        stop = vm.run(steps - vm.steps, max_seconds=seconds)
        if stop.reason != "limit" or stop.message or vm.steps >= steps:
            return stop
        seconds = deadline - time.process_time()
    return None


def check_stop(case: Case, vm: VM, stop: Stop) -> Iterator[Failure]:
    if len(vm.output) > case.max_output:
        yield Failure("output size", f"at most {case.max_output:,} bytes", "more")
    elif case.reason == "return" and stop.reason != "return":
        yield Failure("stop", f"`{case.call}` returns", f"it never returns; {describe(stop, vm)}")
    elif stop.reason != case.reason or case.fault not in (None, stop.fault):
        yield Failure("stop", case.fault or case.reason, describe(stop, vm))
    if case.max_ticks is not None and vm.ticks is not None and vm.ticks > case.max_ticks:
        yield Failure("ticks", f"at most {case.max_ticks:,}", f"{vm.ticks:,}")


def describe(stop: Stop, vm: VM) -> str:
    if stop.reason == "fault":
        return one_line(stop.message)
    how = {"limit": "limit: still running", "breakpoint": "past the program's end"}
    return f"{how.get(stop.reason, stop.reason)} after {vm.steps:,} steps"
