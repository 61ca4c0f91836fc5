"""Stack frames, which are laid out alike on every target.

Counted in words from the stack pointer towards the caller, a frame holds:

    arguments for the next call | variables and temporaries | return address

The caller's frame follows, so the arguments that it stored there are this function's parameters.
"""

from typing import Literal


class Slot:
    """A word that a function can reach."""

    def __init__(self, area: Literal["argument", "local", "parameter"], number: int) -> None:
        self.area, self.number = area, number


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
        starts = {"argument": 0, "local": self.arguments, "parameter": self.size}
        return starts[slot.area] + slot.number
