"""The intermediate code: instructions for an imagined machine with one accumulator.

`Load` and `Call` fill the accumulator and `Apply` changes it. The other instructions that read it use it up,
so a stack machine can keep it on top of its stack.
"""

from collections.abc import Mapping
from typing import NamedTuple

from isakit.vsl.frames import Frame, Slot

Operand = int | Slot


class Load(NamedTuple):
    operand: Operand


class Store(NamedTuple):
    slot: Slot


class Apply(NamedTuple):
    """accumulator = accumulator `operator` operand"""

    operator: str
    operand: Operand


class Label(NamedTuple):
    name: str


class Jump(NamedTuple):
    label: str


class JumpIfZero(NamedTuple):
    label: str


class Call(NamedTuple):
    function: str


class Return(NamedTuple):
    pass


class PrintNumber(NamedTuple):
    pass


class PrintText(NamedTuple):
    text: bytes


class Mark(NamedTuple):
    """Not an instruction: what follows comes from these source lines."""

    lines: range


class Bind(NamedTuple):
    """Not an instruction: from here on the name means this slot, or nothing."""

    name: str
    slot: Slot | None


Instruction = (
    Load | Store | Apply | Label | Jump | JumpIfZero | Call | Return | PrintNumber | PrintText | Mark | Bind
)


class Routine(NamedTuple):
    name: str
    lines: range
    parameters: Mapping[str, Slot]
    frame: Frame
    code: list[Instruction]
