"""The places in memory that a case sets and checks."""

from isakit.assembler import did_you_mean
from isakit.errors import refuse
from isakit.grading.spec import split_cell
from isakit.isa import Machine
from isakit.isa.arithmetic import to_signed
from isakit.running.vm import VM


def value_bits(key: str, machine: Machine) -> int:
    """The width of a value under this key of a case: a cell, or a word as wide as the first register."""
    if not key.endswith("words"):
        return machine.memory.bits
    return max(machine.registers[0].bits // machine.memory.bits, 1) * machine.memory.bits


def read(vm: VM, place: str, count: int, bits: int) -> list[int]:
    memory = vm.program.description.memory
    width = bits // memory.bits
    cells = vm.memory[locate(vm, place, count * width)]
    values = [0] * count
    for index, cell in enumerate(cells):
        values[index // width] = values[index // width] << memory.bits | cell % (1 << memory.bits)
    return [to_signed(value, bits) for value in values] if memory.signed else values


def write(vm: VM, place: str, values: list[int], bits: int) -> None:
    cell_bits = vm.program.description.memory.bits
    shifts = range(bits - cell_bits, -1, -cell_bits)
    cells = [(value >> shift) % (1 << cell_bits) for value in values for shift in shifts]
    vm.memory[locate(vm, place, len(cells))] = cells


def locate(vm: VM, place: str, cells: int) -> slice:
    label, start = split_cell(place) or (None, 0)
    if label is not None:
        names = vm.program.constants | vm.program.labels
        address = names.get(label, names.get(label.replace("_", "")))  # Some assemblers drop `_` from names.
        if address is None:
            raise refuse(f"the program has no label `{label}`{did_you_mean(label, names)}")
        start += address
    if not 0 <= start <= len(vm.memory) - cells:
        raise refuse(f"`{place}` reaches outside memory, which has {len(vm.memory):,} cells")
    return slice(start, start + cells)
