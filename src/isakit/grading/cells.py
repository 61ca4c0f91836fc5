"""The labels of a submission, and the places in memory that a case sets and checks."""

from isakit.assembler import did_you_mean
from isakit.grading.results import Misfit
from isakit.grading.spec import Number, Value, split_cell
from isakit.isa import Machine
from isakit.isa.arithmetic import to_signed
from isakit.program import Program
from isakit.running.vm import VM


def value_bits(key: str, machine: Machine) -> int:
    """The width of a value under this key of a case: a cell, or a word as wide as the first register."""
    if not key.endswith("words"):
        return machine.memory.bits
    return max(machine.registers[0].bits // machine.memory.bits, 1) * machine.memory.bits


def address_of(label: str, names: dict[str, int]) -> int:
    for spelling in (label, label.replace("_", "")):  # Some assemblers drop `_` from names,
        if spelling in names:
            return names[spelling]
    # and some put the name of an included file in front.
    scoped = {name: address for name, address in names.items() if name.endswith(f".{label}")}
    if len(set(scoped.values())) > 1:
        raise Misfit(f"`{label}` could be {' or '.join(f'`{name}`' for name in scoped)}")
    if not scoped:
        raise Misfit(f"the program has no label `{label}`{did_you_mean(label, names)}")
    return next(iter(scoped.values()))


def number_of(number: Number, program: Program) -> int:
    if isinstance(number, int):
        return number
    label, offset = split_cell(number) or (number, 0)
    return offset + (0 if label is None else address_of(label, program.constants | program.labels))


def numbers_of(value: Value, program: Program, bits: int) -> list[int]:
    items: list[Number] = value if isinstance(value, list) else [value]
    numbers = [number_of(item, program) for item in items]
    for written, number in zip(items, numbers, strict=True):
        if not -(1 << bits - 1) <= number < 1 << bits:
            shown = number if written == number else f"`{written}`, which is {number},"
            raise Misfit(f"{shown} does not fit in {bits} bits")
    return numbers


def read(vm: VM, place: str, count: int, bits: int) -> list[int]:
    memory = vm.program.description.memory
    width = bits // memory.bits
    cells = vm.memory[locate(vm, place, count * width)]
    values = [memory.join(cells[at : at + width]) for at in range(0, len(cells), width)]
    return [to_signed(value, bits) for value in values] if memory.signed else values


def write(vm: VM, place: str, value: Value, bits: int) -> None:
    memory = vm.program.description.memory
    numbers = numbers_of(value, vm.program, bits)
    cells = [cell for number in numbers for cell in memory.split(number, bits // memory.bits)]
    vm.memory[locate(vm, place, len(cells))] = cells


def locate(vm: VM, place: str, cells: int) -> slice:
    start = number_of(place, vm.program)
    if vm.memory.map.index(start, cells) is None:
        extent = vm.memory.map if vm.program.description.memory.regions else f"{vm.memory.size:,} cells"
        raise Misfit(f"`{place}` reaches outside memory, which has {extent}")
    return slice(start, start + cells)
