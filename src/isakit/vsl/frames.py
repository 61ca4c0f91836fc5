"""Stack frames, which are laid out alike on every target.

Counted in words from the stack pointer towards the caller, a frame holds:

    arguments for the next call | variables and temporaries | return address

The caller's frame follows, so the arguments that it stored there are this function's parameters.
"""

from enum import Enum, auto
from typing import NamedTuple


class Area(Enum):
    ARGUMENT = auto()
    LOCAL = auto()
    PARAMETER = auto()


class Slot(NamedTuple):
    """A word that a function can reach."""

    area: Area
    number: int


class Frame:
    def __init__(self, arguments: int, locals: int) -> None:
        self.arguments, self.locals = arguments, locals

    @property
    def size(self) -> int:
        return self.arguments + self.locals + 1

    @property
    def return_address(self) -> int:
        return self.size - 1

    def depth(self, slot: Slot) -> int:
        """How many words lie between the stack pointer and the slot."""
        starts = {Area.ARGUMENT: 0, Area.LOCAL: self.arguments, Area.PARAMETER: self.size}
        return starts[slot.area] + slot.number
