"""A program: the words of an image, and what its source said about them."""

from collections.abc import Iterable, Sequence
from functools import cached_property, lru_cache
from typing import NamedTuple

from isakit.diagnostics import Diagnostic, Line, Span
from isakit.errors import refuse
from isakit.isa import Decoded, Machine
from isakit.isa.arithmetic import to_signed
from isakit.registry import files_of, find_machine

_MOST_SHARED = 1 << 13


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


class Segment(NamedTuple):
    """Unsigned words, from the address `origin` on."""

    origin: int
    words: list[int]


class Program:
    """An image for one machine, which holds its code, and perhaps other segments far from it.

    `lines` is keyed by position: see `Machine.slots`.
    """

    def __init__(self, description: Machine, image: Sequence[int], origin: int = 0) -> None:
        self.description = description
        # The words, unsigned. Most often they are a compact array, until `image` is asked for.
        self.held = image
        self.origin = origin
        self.other_segments: list[Segment] = []
        self.reserved: list[range] = []  # further addresses that it needs, whose cells are zero
        initial = description.pc.initial
        self.entry = initial if initial and (origin <= initial < self.end or description.preset) else origin
        self.gaps: list[range] = []  # addresses within the image that nothing filled; their words are zero
        self.memory_size: int | None = None  # the cells to run with, if the user names none
        self.traps: dict[int, tuple[str, str]] = {}  # the kind and cause to give a fault at a position
        self.lines: dict[int, SourceLine] = {}
        self.columns: dict[int, range] = {}  # where in its line each is written, if a word has slots
        self.data: set[int] = set()  # those positions of `lines` that hold data, and no instruction
        self.sources: dict[str, str] = {}  # the whole text of each file that `lines` names
        self.labels: dict[str, int] = {}
        self.constants: dict[str, int] = {}
        self.is_compiled = False  # whether `lines` are a compiler's source, and no assembler's
        self.variables: list[Variable] = []
        # Where the variables' register is not at home: what to add to their offsets, or None if it is lost.
        self.displacements: dict[int, int | None] = {}
        self.files = files_of(description)  # all that were read to make it
        self.notes: list[Diagnostic] = []  # such as why it is read in this dialect
        self.past_end = "the program has run past its end"  # the warning for that; "" for none
        self.warnings: list[Diagnostic] = []

    @property
    def image(self) -> list[int]:
        if not isinstance(self.held, list):
            shared = lru_cache(_MOST_SHARED)(int)  # A picture's many equal cells need only one object.
            self.held = list(map(shared, self.held))
        return self.held

    @image.setter
    def image(self, words: list[int]) -> None:
        self.held = words

    @property
    def machine(self) -> str:
        return self.description.full_name

    @property
    def notices(self) -> list[str]:
        """The notes and the warnings, as they are shown on standard error."""
        return [diagnostic.render() for diagnostic in (*self.notes, *self.warnings)]

    @cached_property
    def words(self) -> list[int]:
        """The image as people read it: signed, if the cells that hold code are."""
        if not self.description.code.signed:
            return self.image
        return [to_signed(word, self.description.word_bits) for word in self.image]

    def place_of(self, position: int) -> Span | None:
        """The source line at a position."""
        line = self.lines.get(position)
        return line and Line(*line).whole()

    def decoded_at(self, address: int) -> Decoded | None:
        index, misaligned = divmod(address - self.origin, self.description.word_cells)
        return None if misaligned or index < 0 else self.description.instructions.decode(self.held, index)

    @property
    def end(self) -> int:
        """The address just past the image."""
        return self.origin + len(self.held) * self.description.word_cells

    @property
    def segments(self) -> list[Segment]:
        """The image and the others, by address."""
        return sorted([Segment(self.origin, self.image), *self.other_segments], key=lambda each: each.origin)

    @property
    def spans(self) -> list[range]:
        """All the addresses that the program fills or reserves."""
        cells = self.description.word_cells
        return [range(at, at + len(words) * cells) for at, words in self.segments] + self.reserved

    def words_between(self, first: int, end: int) -> list[int]:
        """Those of one segment that begin between two positions."""
        slots, size = self.description.slots, self.description.slots * self.description.word_cells
        for origin, words in ((self.origin, self.image), *self.other_segments):
            if 0 <= first - origin * slots < len(words) * size:
                return words[-((origin * slots - first) // size) : -((origin * slots - end) // size)]
        return []

    def variables_at(self, position: int) -> list[Variable]:
        """The variables that can be found just before this instruction, in the order of declaration."""
        shift = self.displacements.get(position, 0)
        if shift is None:
            return []
        visible = (variable for variable in self.variables if position in variable.scope)
        return [variable._replace(offset=variable.offset + shift) for variable in visible]

    @classmethod
    def from_words(cls, machine: str | Machine, words: Iterable[int], origin: int = 0) -> "Program":
        """A program from bare words, each signed or unsigned."""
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
        return f"<Program for {self.machine}: {len(self.held)} words at {self.origin}>"
