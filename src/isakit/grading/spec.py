"""A spec, as plain data that can be sent to another process."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from isakit import registry
from isakit.assembler import Source, SourceError, did_you_mean
from isakit.loading import VSL_EXTENSION

Item = TypeVar("Item")
Number = int | str  # A text is a label, and stands for its address.
Value = Number | list[Number]

REASONS = ("halt", "limit", "break", "fault", "return")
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
BUILT_IN_KINDS = (VSL_EXTENSION, *(kind for kinds in registry.BUILT_IN.values() for kind in kinds))

# The default time limit is far above what `max_steps` costs, so that it decides no ordinary mark.
BASE_SECONDS, CASE_SECONDS, STEPS_A_SECOND = 10, 0.1, 50_000_000


@dataclass(frozen=True)
class Case:
    """But for the last, the fields are the keys of a `[[case]]`. `input` and `output` hold their files'."""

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
    max_seconds: float | None = None

    input_file: str | None = None
    output_file: str | None = None
    output_contains: str | list[str] = field(default_factory=list)
    output_matches: str | None = None

    call: str | None = None
    arguments: Sequence[Number] = ()
    returns: Number | None = None
    preserves: Sequence[str] = ()
    link: str | None = None

    hidden: bool = False
    hint: str | None = None

    gives_result: bool = False  # Some case expects one of this routine.


@dataclass(frozen=True)
class Spec:
    path: str
    cases: tuple[Case, ...]
    machine: str | None = None
    machine_is_overridden: bool = False
    file: str | None = None
    accept: tuple[str, ...] = ()
    max_seconds: float | None = None
    extensions: tuple[str, ...] = ()  # of the programs of its machine, or of any
    files: tuple[str, ...] = ()  # all that were read to make it

    def case(self, name: str) -> Case:
        cases = {case.name: case for case in self.cases}
        if name not in cases:
            raise SourceError.about(self.path, f"there is no case `{name}`{did_you_mean(name, cases)}")
        return cases[name]

    def is_program(self, name: str) -> bool:
        return kind_of(name) in (self.accept or self.extensions)

    @property
    def seconds(self) -> float:
        """The processor time for a submission: assembling, and the cases that have no limit of their own."""
        if self.max_seconds is not None:
            return self.max_seconds
        return BASE_SECONDS + sum(CASE_SECONDS + case.max_steps / STEPS_A_SECOND for case in self.cases)


def kind_of(name: str) -> str:
    """The extension by which a file is loaded."""
    return Source(name, "").extension


def split_cell(key: str) -> tuple[str | None, int] | None:
    """The label and the offset in `1024`, `0x400`, `total` or `table+2`; None for anything else."""
    found = CELL.fullmatch(key)
    if not key or found is None:
        return None
    offset = (found["offset"] or "0").lower()
    return found["label"], int(offset, 16 if offset.startswith("0x") else 10)


def as_list(value: Item | list[Item]) -> list[Item]:
    return value if isinstance(value, list) else [value]


def as_bytes(text: str) -> bytes:
    """A file's bytes that are no UTF-8 are kept in a text as Python keeps them in a file's name."""
    return text.encode(errors="surrogateescape")
