"""What can be wrong with a case: in itself, and on a given machine."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from isakit.grading.cells import value_bits
from isakit.grading.places import KeyPath
from isakit.grading.spec import FAULTS, REASONS, Case, Value, as_list, split_cell
from isakit.isa import Machine, Memory, Register, Stack, View
from isakit.isa.machine import describe_sizes


class Slip(NamedTuple):
    """`known` holds names, one of which the key may be a slip for."""

    path: KeyPath
    message: str
    known: Iterable[str] = ()


class Kind(NamedTuple):
    description: str
    accepts: Callable[[Any], bool]


def one_of(choices: tuple[str, ...]) -> Kind:
    return Kind("one of " + ", ".join(f'"{choice}"' for choice in choices), lambda value: value in choices)


# `type(...) is int`, because Python takes `true` for a number.
TEXT = Kind("a string in quotes", lambda value: type(value) is str)
COUNT = Kind("a whole number, 0 or more", lambda value: type(value) is int and value >= 0)
POINTS = Kind("a number, 0 or more", lambda value: type(value) in (int, float) and 0 <= value < math.inf)
VALUES = Kind("a table, such as { name = 1 }", lambda value: type(value) is dict)
VALUE = Kind("a whole number or a list of them", lambda value: all(type(n) is int for n in as_list(value)))
CASES = Kind(
    "a list of tables, each under `[[case]]`",
    lambda value: type(value) is list and all(type(case) is dict for case in value),
)

SHARED_KEYS = {
    "max_steps": COUNT,
    "max_ticks": COUNT,
    "max_output": COUNT,
    "memory_size": COUNT,
    "ignore_whitespace": Kind("true or false", lambda value: type(value) is bool),
}
SPEC_KEYS = {"machine": TEXT, "case": CASES, **SHARED_KEYS}
CASE_KEYS = {
    "name": TEXT,
    "points": POINTS,
    "input": TEXT,
    "set_registers": VALUES,
    "set_memory": VALUES,
    "set_words": VALUES,
    "output": TEXT,
    "registers": VALUES,
    "memory": VALUES,
    "words": VALUES,
    "reason": one_of(REASONS),
    "fault": one_of(FAULTS),
    **SHARED_KEYS,
}
REGISTER_KEYS = ("set_registers", "registers")
MEMORY_KEYS = ("set_memory", "set_words", "memory", "words")
CHECKS = ("output", "registers", "memory", "words", "reason", "fault")


def wrong_keys(table: Mapping[str, Any], kinds: Mapping[str, Kind]) -> Iterator[Slip]:
    for key, value in table.items():
        if key in kinds:
            if not kinds[key].accepts(value):
                yield Slip((key,), f"`{key}` must be {kinds[key].description}")
        elif key in CASE_KEYS:
            yield Slip((key,), f"`{key}` belongs to one case: put it under a `[[case]]`")
        elif key in SPEC_KEYS:
            yield Slip((key,), f"`{key}` belongs to the whole spec: put it above the first `[[case]]`")
        else:
            yield Slip((key,), f"unknown key `{key}`", kinds)


def case_slips(table: Mapping[str, Any]) -> Iterator[Slip]:
    yield from wrong_keys(table, CASE_KEYS)
    for key in (*REGISTER_KEYS, *MEMORY_KEYS):
        if VALUES.accepts(table.get(key)):
            yield from wrong_values(key, table[key])
    if "fault" in table and table.get("reason", "fault") != "fault":
        yield Slip(("fault",), 'a case that expects a fault can only have the reason "fault"')
    # An unknown key may be the check, misspelled.
    if table.keys() <= CASE_KEYS.keys() and all(table.get(key, {}) == {} for key in CHECKS):
        yield Slip((), "this case checks nothing: give it `output`, `registers`, `memory` or `reason`")


def wrong_values(key: str, values: Mapping[str, Any]) -> Iterator[Slip]:
    for name, value in values.items():
        if not VALUE.accepts(value):
            hint = "; a name with a dot in it needs quotes" if type(value) is dict else ""
            yield Slip((key, name), f"`{name}` must be {VALUE.description}{hint}")
        elif key in MEMORY_KEYS and split_cell(name) is None:
            yield Slip((key, name), f"`{name}` names no cell, as `1024`, `0x400`, `total` and `table+2` do")
        elif key in MEMORY_KEYS and value == []:
            yield Slip((key, name), f"`{name}` needs at least one value")


def registers_of(machine: Machine) -> dict[str, Register | View | Memory]:
    return {part.name: part for part in machine.registers if not getattr(part, "hidden", False)}


def misfits(case: Case, machine: Machine) -> Iterator[Slip]:
    """What the case asks for and the machine does not have."""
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
        if not -(1 << bits - 1) <= number < 1 << bits:
            hint = (
                "; `words` and `set_words` take whole words" if bits <= 8 and path[0] in MEMORY_KEYS else ""
            )
            yield Slip(path, f"{number} does not fit in the {bits} bits of `{path[-1]}`{hint}")
