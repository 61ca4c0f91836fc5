"""Runs one case on one program, and checks the result."""

import os
from collections.abc import Iterator
from typing import Any

from isakit.assembler import SourceError
from isakit.errors import Error, refuse
from isakit.grading import cells
from isakit.grading.outputs import compare_outputs, first_difference
from isakit.grading.results import CaseResult, Failure
from isakit.grading.slips import misfits, registers_of
from isakit.grading.spec import Case, Spec, Value, as_list
from isakit.isa.arithmetic import to_signed
from isakit.loading import load
from isakit.program import Program
from isakit.running.vm import VM, Stop

# A source near the assembler's own limit would hold everyone else up for minutes.
LARGEST_SUBMISSION = 2 << 20
VALUES_SHOWN = 24
MESSAGE_SHOWN = 400


def vm_for_case(spec: Spec, name: str, file: str | os.PathLike[str], **options: Any) -> VM:
    """A submission as the named case sets it up, before its first step. `options` go to the VM."""
    return prepare(load_submission(spec, os.fspath(file)), spec.case(name), **options)


def load_submission(spec: Spec, file: str) -> Program:
    if os.path.exists(file) and not os.path.isfile(file) and not os.path.isdir(file):
        raise SourceError.about(file, "this is not an ordinary file")  # A pipe would block for ever.
    if os.path.isfile(file) and os.path.getsize(file) > LARGEST_SUBMISSION:
        raise SourceError.about(file, f"a submission may have {LARGEST_SUBMISSION >> 20} MB at most")
    return load(file, spec.machine, root=os.path.dirname(file) or os.curdir)


def prepare(program: Program, case: Case, **options: Any) -> VM:
    for slip in misfits(case, program.description):
        raise refuse(slip.message)
    from_case = {
        "input": case.input.encode(),
        "memory_size": case.memory_size,
        "max_output": case.max_output,
    }
    vm = VM(program, **{**from_case, **options})
    for name, value in case.set_registers.items():
        vm.registers[name] = value
    for key in ("set_memory", "set_words"):
        for place, value in getattr(case, key).items():
            cells.write(vm, place, as_list(value), cells.value_bits(key, program.description))
    return vm


def run_case(program: Program, case: Case) -> CaseResult:
    try:
        vm = prepare(program, case)
        stop = vm.run(case.max_steps)
        failures = (*check_stop(case, vm, stop), *check_output(case, vm), *check_state(case, vm))
    except Error as error:
        failure = Failure("the program", "one that this case can run", one_line(str(error)))
        return CaseResult(case.name, False, case.points, (failure,))
    return CaseResult(case.name, not failures, case.points, failures, vm.steps, vm.ticks)


def check_stop(case: Case, vm: VM, stop: Stop) -> Iterator[Failure]:
    if len(vm.output) > case.max_output:
        yield Failure("output size", f"at most {case.max_output:,} bytes", "more")
    elif stop.reason != case.reason or case.fault not in (None, stop.fault):
        yield Failure("stop", case.fault or case.reason, describe(stop, vm))
    if case.max_ticks is not None and vm.ticks is not None and vm.ticks > case.max_ticks:
        yield Failure("ticks", f"at most {case.max_ticks:,}", f"{vm.ticks:,}")


def describe(stop: Stop, vm: VM) -> str:
    if stop.reason == "fault":
        return one_line(stop.message)
    still = ": still running" if stop.reason == "limit" else ""
    return f"{stop.reason}{still} after {vm.steps:,} steps"


def one_line(message: str) -> str:
    line = " ".join(message.removeprefix("error: ").split())
    return line if len(line) <= MESSAGE_SHOWN else line[:MESSAGE_SHOWN] + "..."


def check_output(case: Case, vm: VM) -> Iterator[Failure]:
    if case.output is None:
        return
    if failure := compare_outputs(case.output.encode(), vm.output, case.ignore_whitespace):
        yield failure


def check_state(case: Case, vm: VM) -> Iterator[Failure]:
    machine = vm.program.description
    for name, value in case.registers.items():
        yield from compare(f"register {name}", value, vm.registers[name], registers_of(machine)[name].bits)
    for key in ("memory", "words"):
        for place, value in getattr(case, key).items():
            bits = cells.value_bits(key, machine)
            found = cells.read(vm, place, len(as_list(value)), bits)
            yield from compare(
                f"{key} at {place}", value, found if isinstance(value, list) else found[0], bits
            )


def compare(what: str, expected: Value, actual: Value, bits: int) -> Iterator[Failure]:
    """Signed and unsigned spellings of a value are equal."""
    wanted, found = ([number % (1 << bits) for number in as_list(value)] for value in (expected, actual))
    if wanted != found:
        start = first_difference(wanted, found) // VALUES_SHOWN * VALUES_SHOWN
        if min(as_list(expected), default=0) < 0:  # Show the actual value as the spec would write it.
            signed = [to_signed(number, bits) for number in found]
            actual = signed if isinstance(actual, list) else signed[0]
        where = f"{what}, from item {start}" if start else what
        yield Failure(where, shown(expected, start), shown(actual, start))


def shown(value: Value, start: int) -> str:
    if not isinstance(value, list):
        return str(value)
    end = start + VALUES_SHOWN
    return str(value[start:end]) + ("..." if len(value) > end else "")
