"""The assembly text as it is written, with the origin of each row."""

from typing import NamedTuple

from isakit.errors import printable

INDENT = " " * 8
COMMENT_COLUMN = 32


class Trap(NamedTuple):
    """What it means when an instruction faults."""

    fault: str
    cause: str


OUT_OF_STACK = Trap("stack-overflow", "out of stack: the calls go too deep for this memory")
DIVISION_BY_ZERO = Trap("divide-by-zero", "division by zero")


class Row:
    """`line` is that of the VSL source."""

    def __init__(self, text: str, line: int | None, trap: Trap | None) -> None:
        self.text, self.line, self.trap = text, line, trap


class Binding:
    """From this row on, a variable lies so many words below the top of the stack, or is not visible."""

    def __init__(self, row: int, name: str, depth: int | None) -> None:
        self.row, self.name, self.depth = row, name, depth


class Listing:
    def __init__(self, comment_mark: str) -> None:
        self.rows: list[Row] = []
        self.line: int | None = None  # of the rows being added; None in the run-time library
        self.bindings: list[Binding] = []
        self.displacements: dict[int, tuple[int | None, ...]] = {}  # by the row that follows them
        self.entries: dict[str, int] = {}  # the row at which each function starts
        self._comment_mark = comment_mark

    @property
    def text(self) -> str:
        return "".join(f"{row.text}\n" for row in self.rows)

    def add(self, text: str = "", trap: Trap | None = None) -> None:
        self.rows.append(Row(text, self.line, trap))

    def bind(self, name: str, depth: int | None) -> None:
        self.bindings.append(Binding(len(self.rows), name, depth))

    def displace(self, *words: int | None) -> None:
        """For each of the last few instructions: how much deeper than they were bound the variables lie.

        None means that the stack pointer holds something else for the moment.
        """
        self.displacements[len(self.rows)] = words

    def comment(self, text: str) -> None:
        self.add(f"{self._comment_mark} {printable(text.expandtabs())}".rstrip())

    def instructions(self, *instructions: str) -> None:
        for instruction in instructions:
            self.add(INDENT + instruction)

    def instruction(self, instruction: str, comment: str, trap: Trap | None = None) -> None:
        self.add(f"{INDENT + instruction:<{COMMENT_COLUMN - 1}} {self._comment_mark} {comment}", trap)

    def trap(self, instruction: str, trap: Trap) -> None:
        """An instruction that is there to fault. The comment shows when the assembly itself is run."""
        self.instruction(instruction, f"a fault here means {trap.cause.partition(':')[0]}", trap)

    def new_label(self, stem: str) -> str:
        return f"{stem}_{len(self.rows)}"
