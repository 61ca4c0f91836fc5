"""Compares registers and cells with those expected."""

from collections.abc import Iterator

from isakit.grading import cells
from isakit.grading.misfits import registers_of
from isakit.grading.outputs import first_difference
from isakit.grading.results import Failure
from isakit.grading.spec import Case, Value, as_list
from isakit.isa.arithmetic import to_signed
from isakit.running.vm import VM

VALUES_SHOWN = 24


def check_state(case: Case, vm: VM) -> Iterator[Failure]:
    machine = vm.program.description
    for name, value in case.registers.items():
        yield from compare(
            f"register {name}", value, vm.registers[name], registers_of(machine)[name].bits, vm
        )
    for key in ("memory", "words"):
        for place, value in getattr(case, key).items():
            bits = cells.value_bits(key, machine)
            found = cells.read(vm, place, len(as_list(value)), bits)
            yield from compare(f"{key} at {place}", value, found, bits, vm)


def compare(what: str, expected: Value, actual: int | list[int], bits: int, vm: VM) -> Iterator[Failure]:
    """Signed and unsigned spellings of a value are equal."""
    numbers, found = cells.numbers_of(expected, vm.program, bits), as_list(actual)
    wanted, unsigned = ([number % (1 << bits) for number in each] for each in (numbers, found))
    if wanted == unsigned:
        return
    if min(numbers, default=0) < 0:  # Show the actual value as the spec would write it.
        found = [to_signed(number, bits) for number in unsigned]
    if not isinstance(expected, list):
        label = f" (`{expected}`)" if isinstance(expected, str) else ""
        yield Failure(what, f"{numbers[0]}{label}", str(found[0]))
        return
    start = first_difference(wanted, unsigned) // VALUES_SHOWN * VALUES_SHOWN
    yield Failure(f"{what}, from item {start}" if start else what, shown(numbers, start), shown(found, start))


def shown(numbers: list[int], start: int) -> str:
    end = start + VALUES_SHOWN
    return str(numbers[start:end]) + ("..." if len(numbers) > end else "")
