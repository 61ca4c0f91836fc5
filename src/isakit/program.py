"""A program: the words of an image, and what its source said about them."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, NamedTuple

from isakit.errors import refuse
from isakit.isa import Machine

if TYPE_CHECKING:
    from isakit.assembler import Diagnostic


class SourceLine(NamedTuple):
    file: str
    number: int
    text: str


class Variable(NamedTuple):
    """A named value of a compiled language: at `offset` from a register, or at that address if none."""

    name: str
    register: str | None
    offset: int
    cells: int
    scope: range


class Program:
    """An image for one machine. `lines` is keyed by position: see `Machine.slots`."""

    def __init__(self, description: Machine, words: list[int], origin: int = 0) -> None:
        self.description = description
        self.words = words
        self.origin = origin
        self.lines: dict[int, SourceLine] = {}
        self.sources: dict[str, str] = {}  # the whole text of each file that `lines` names
        self.labels: dict[str, int] = {}
        self.constants: dict[str, int] = {}
        self.variables: list[Variable] = []
        self.notices: list[str] = []  # for standard error: why this dialect, and the warnings
        self.warnings: list[Diagnostic] = []

    @property
    def machine(self) -> str:
        return self.description.full_name

    @classmethod
    def from_words(cls, machine: str | Machine, words: Iterable[int], origin: int = 0) -> "Program":
        """A program from bare words, each signed or unsigned."""
        from isakit.registry import find_machine

        description = find_machine(machine) if isinstance(machine, str) else machine
        bits = description.word_bits
        lowest, mask = -(1 << bits - 1), (1 << bits) - 1
        unsigned = []
        for index, word in enumerate(words):
            if not isinstance(word, int) or not lowest <= word <= mask:
                raise refuse(f"word {index} is {word!r}, which does not fit in {bits} bits")
            unsigned.append(word & mask)
        if not isinstance(origin, int) or origin < 0:
            raise refuse(f"the origin must be an address, not {origin!r}")
        return cls(description, unsigned, origin)

    def __repr__(self) -> str:
        return f"<Program for {self.machine}: {len(self.words)} words at {self.origin}>"
