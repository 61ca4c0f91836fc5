"""What can be wrong with a case: in itself, and on a given machine."""

import math
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from isakit.grading.places import KeyPath
from isakit.grading.spec import FAULTS, REASONS, as_list, split_cell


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


def list_of(kind: Kind, description: str) -> Kind:
    return Kind(description, lambda value: type(value) is list and all(map(kind.accepts, value)))


def is_label(value: object) -> bool:
    return isinstance(value, str) and (split_cell(value) or (None,))[0] is not None


# `type(...) is int`, because Python takes `true` for a number.
TEXT = Kind("a string in quotes", lambda value: type(value) is str)
COUNT = Kind("a whole number, 0 or more", lambda value: type(value) is int and value >= 0)
POINTS = Kind("a number, 0 or more", lambda value: type(value) in (int, float) and 0 <= value < math.inf)
VALUES = Kind("a table, such as { name = 1 }", lambda value: type(value) is dict)
SECONDS = Kind("a number above 0", lambda value: POINTS.accepts(value) and value > 0)
TRUTH = Kind("true or false", lambda value: type(value) is bool)
NAME = Kind("a name in quotes", lambda value: type(value) is str and bool(value.strip()))
NUMBER = Kind("a whole number, or a label in quotes", lambda value: type(value) is int or is_label(value))
VALUE = Kind(
    "a whole number, a label in quotes or a list of them",
    lambda value: all(map(NUMBER.accepts, as_list(value))),
)
PARTS = Kind(
    "a string that is not empty, or a list of them",
    lambda value: value != [] and all(type(part) is str and part for part in as_list(value)),
)
EXTENSIONS = Kind(
    'a list of extensions, such as [".asm"]',
    lambda value: PARTS.accepts(value) and all(re.fullmatch(r"\.?\w+", each) for each in as_list(value)),
)
PATTERN = Kind(
    'a file\'s name or a pattern, such as "sort.*"',
    lambda value: NAME.accepts(value) and bool(value.strip("./")) and not value.startswith("/"),
)
CASES = Kind(
    "a list of tables, each under `[[case]]`",
    lambda value: type(value) is list and all(type(case) is dict for case in value),
)

SHARED_KEYS = {
    "max_steps": COUNT,
    "max_ticks": COUNT,
    "max_output": COUNT,
    "memory_size": COUNT,
    "ignore_whitespace": TRUTH,
    "link": NAME,
}
SPEC_KEYS = {
    "machine": TEXT,
    "file": PATTERN,
    "accept": EXTENSIONS,
    "max_seconds": SECONDS,
    "case": CASES,
    **SHARED_KEYS,
}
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
    "input_file": NAME,
    "output_file": NAME,
    "output_contains": PARTS,
    "output_matches": TEXT,
    "call": NAME,
    "arguments": list_of(NUMBER, "a list of whole numbers and labels"),
    "returns": NUMBER,
    "preserves": list_of(NAME, 'a list of registers, such as ["A"]'),
    "hidden": TRUTH,
    "hint": TEXT,
    "max_seconds": SECONDS,
    **SHARED_KEYS,
}
REGISTER_KEYS = ("set_registers", "registers")
MEMORY_KEYS = ("set_memory", "set_words", "memory", "words")
OUTPUT_KEYS = ("output", "output_file", "output_contains", "output_matches")
CHECKS = (*OUTPUT_KEYS, "registers", "memory", "words", "reason", "fault", "call")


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
    yield from clashes(table)
    # An unknown key may be the check, misspelled.
    if table.keys() <= CASE_KEYS.keys() and all(table.get(key, {}) == {} for key in CHECKS):
        yield Slip((), "this case checks nothing: give it `output`, `registers`, `memory` or `reason`")


def clashes(table: Mapping[str, Any]) -> Iterator[Slip]:
    for key in ("input", "output"):
        if key in table and f"{key}_file" in table:
            yield Slip((f"{key}_file",), f"a case has `{key}` or `{key}_file`, not both")
    for key in ("arguments", "returns", "preserves", "link"):
        if key in table and "call" not in table:
            yield Slip((key,), f"`{key}` needs `call`, which names the routine")
    if table.get("reason") == "return" and "call" not in table:
        yield Slip(("reason",), 'the reason "return" needs `call`, which names the routine')
    for key in ("returns", "preserves"):
        if key in table and ("fault" in table or table.get("reason", "return") != "return"):
            yield Slip((key,), f"`{key}` is for a routine that returns, and this case expects another end")
    if isinstance(pattern := table.get("output_matches"), str):
        try:
            re.compile(pattern)
        except (re.error, OverflowError, RecursionError) as error:
            yield Slip(("output_matches",), f"this is no regular expression: {error}")


def wrong_values(key: str, values: Mapping[str, Any]) -> Iterator[Slip]:
    for name, value in values.items():
        if not VALUE.accepts(value):
            hint = "; a name with a dot in it needs quotes" if type(value) is dict else ""
            yield Slip((key, name), f"`{name}` must be {VALUE.description}{hint}")
        elif key in MEMORY_KEYS and split_cell(name) is None:
            yield Slip((key, name), f"`{name}` names no cell, as `1024`, `0x400`, `total` and `table+2` do")
        elif key in MEMORY_KEYS and value == []:
            yield Slip((key, name), f"`{name}` needs at least one value")
