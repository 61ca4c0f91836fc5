"""What a case asks for and a machine does not have."""

from collections.abc import Iterator

from isakit.grading.cells import value_bits
from isakit.grading.places import KeyPath
from isakit.grading.slips import MEMORY_KEYS, REGISTER_KEYS, Slip
from isakit.grading.spec import Case, Value, as_list, split_cell
from isakit.isa import Machine, Memory, Register, Stack, View
from isakit.isa.machine import describe_sizes
from isakit.isa.state import names_of


def registers_of(machine: Machine) -> dict[str, Register | View | Memory]:
    return {
        name: part
        for part in machine.registers
        if not getattr(part, "hidden", False)
        for name in names_of(part)
    }


def misfits(case: Case, machine: Machine) -> Iterator[Slip]:
    if case.call:
        yield from call_misfits(case, machine)
    if case.max_ticks is not None and machine.ticks is None:
        yield Slip(("max_ticks",), f"{machine.name} does not count ticks; limit it with `max_steps`")
    sizes = machine.memory.sizes
    if case.memory_size is not None and case.memory_size not in sizes:
        yield Slip(("memory_size",), f"the memory size of {machine.full_name} is {describe_sizes(sizes)}")
    for key in REGISTER_KEYS:
        for name, value in getattr(case, key).items():
            yield from register_misfits((key, name), name, value, machine)
    size = case.memory_size or machine.memory.size or sizes[-1]
    for key in MEMORY_KEYS:
        for name, value in getattr(case, key).items():
            _, offset = split_cell(name) or (None, 0)
            bits = value_bits(key, machine)
            if offset + len(as_list(value)) * bits // machine.memory.bits > size:
                yield Slip((key, name), f"`{name}` reaches outside memory, which has {size:,} cells")
            yield from too_wide((key, name), value, bits)


def call_misfits(case: Case, machine: Machine) -> Iterator[Slip]:
    calling, registers = machine.calling, registers_of(machine)
    if calling is None:
        yield Slip(("call",), f"{machine.name} has no way to call a routine")
        return
    for index, name in enumerate(case.preserves):
        if name not in registers:
            yield Slip(("preserves", index), f"{machine.name} has no register `{name}`", registers)
    if case.link and not isinstance(calling.link, Register):
        yield Slip(("link",), f"{machine.name} keeps return addresses on a stack")
    elif case.link and not isinstance(registers.get(case.link), Register):
        yield Slip(("link",), f"{machine.name} has no register `{case.link}`", registers)
    yield from too_wide(("arguments",), list(case.arguments), calling.bits)
    yield from too_wide(("returns",), case.returns or 0, calling.bits)


def register_misfits(path: KeyPath, name: str, value: Value, machine: Machine) -> Iterator[Slip]:
    registers = registers_of(machine)
    register = registers.get(name)
    if register is None:
        yield Slip(path, f"{machine.name} has no register `{name}`", registers)
        return
    if not isinstance(register, Memory):
        if isinstance(value, list):
            yield Slip(path, f"`{name}` holds one number, not a list")
    elif not isinstance(value, list):
        yield Slip(path, f"`{name}` holds a list of numbers, such as [{value}]")
    elif len(value) > register.sizes[-1] or (len(value) < register.sizes[-1] and type(register) is not Stack):
        yield Slip(path, f"`{name}` has {register.sizes[-1]:,} slots, not {len(value):,}")
    yield from too_wide(path, value, register.bits)


def too_wide(path: KeyPath, value: Value, bits: int) -> Iterator[Slip]:
    for number in as_list(value):
        if isinstance(number, int) and not -(1 << bits - 1) <= number < 1 << bits:
            hint = (
                "; `words` and `set_words` take whole words" if bits <= 8 and path[0] in MEMORY_KEYS else ""
            )
            yield Slip(path, f"{number} does not fit in the {bits} bits of `{path[-1]}`{hint}")
