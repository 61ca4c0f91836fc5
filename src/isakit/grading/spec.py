"""A spec, as plain data that can be sent to another process."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from isakit.assembler import SourceError, did_you_mean

Value = int | list[int]

REASONS = ("halt", "limit", "break", "fault")
FAULTS = (
    "bad-address",
    "invalid-instruction",
    "divide-by-zero",
    "stack-underflow",
    "stack-overflow",
    "no-input",
)
NUMBER = r"0[xX][0-9a-fA-F]{1,16}|[0-9]{1,20}"
CELL = re.compile(rf"(?:(?P<label>[^\s\d+-][^\s+]*)(?:\s*\+\s*(?=\d)|$))?(?P<offset>{NUMBER})?")


@dataclass(frozen=True)
class Case:
    """The fields are the keys of a `[[case]]`."""

    name: str
    points: float = 1

    input: str = ""
    set_registers: Mapping[str, Value] = field(default_factory=dict)
    set_memory: Mapping[str, Value] = field(default_factory=dict)
    set_words: Mapping[str, Value] = field(default_factory=dict)
    memory_size: int | None = None

    output: str | None = None
    ignore_whitespace: bool = False
    registers: Mapping[str, Value] = field(default_factory=dict)
    memory: Mapping[str, Value] = field(default_factory=dict)
    words: Mapping[str, Value] = field(default_factory=dict)
    reason: str = "halt"
    fault: str | None = None

    max_steps: int = 10_000_000
    max_ticks: int | None = None
    max_output: int = 1 << 20


@dataclass(frozen=True)
class Spec:
    path: str
    cases: tuple[Case, ...]
    machine: str | None = None
    machine_is_overridden: bool = False

    def case(self, name: str) -> Case:
        cases = {case.name: case for case in self.cases}
        if name not in cases:
            raise SourceError.about(self.path, f"there is no case `{name}`{did_you_mean(name, cases)}")
        return cases[name]


def split_cell(key: str) -> tuple[str | None, int] | None:
    """The label and the offset in `1024`, `0x400`, `total` or `table+2`; None for anything else."""
    found = CELL.fullmatch(key)
    if not key or found is None:
        return None
    offset = (found["offset"] or "0").lower()
    return found["label"], int(offset, 16 if offset.startswith("0x") else 10)


def as_list(value: Value) -> list[int]:
    return value if isinstance(value, list) else [value]
