"""The intermediate code: instructions for an imagined machine with one accumulator.

`Load` and `Call` fill the accumulator and `Apply` changes it. The other instructions that read it use it up,
so a stack machine can keep it on top of its stack.
"""

from collections.abc import Mapping

from isakit.vsl.frames import Frame, Slot

Operand = int | Slot


class Load:
    def __init__(self, operand: Operand) -> None:
        self.operand = operand


class Store:
    def __init__(self, slot: Slot) -> None:
        self.slot = slot


class Apply:
    """accumulator = accumulator `operator` operand"""

    def __init__(self, operator: str, operand: Operand) -> None:
        self.operator, self.operand = operator, operand


class Label:
    def __init__(self, name: str) -> None:
        self.name = name


class Jump:
    def __init__(self, label: str) -> None:
        self.label = label


class JumpIfZero:
    def __init__(self, label: str) -> None:
        self.label = label


class Call:
    def __init__(self, function: str) -> None:
        self.function = function


class Return:
    pass


class PrintNumber:
    pass


class PrintText:
    def __init__(self, text: bytes) -> None:
        self.text = text


class Mark:
    """Not an instruction: what follows comes from these source lines."""

    def __init__(self, lines: range) -> None:
        self.lines = lines


class Bind:
    """Not an instruction: from here on the name means this slot, or nothing."""

    def __init__(self, name: str, slot: Slot | None) -> None:
        self.name, self.slot = name, slot


Instruction = (
    Load | Store | Apply | Label | Jump | JumpIfZero | Call | Return | PrintNumber | PrintText | Mark | Bind
)


class Routine:
    def __init__(
        self, name: str, lines: range, parameters: Mapping[str, Slot], frame: Frame, code: list[Instruction]
    ) -> None:
        self.name, self.lines, self.parameters, self.frame, self.code = name, lines, parameters, frame, code
