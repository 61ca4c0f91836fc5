"""What a back end provides: a few lines of assembly for each instruction of the intermediate code."""

import re
from abc import ABC, abstractmethod
from typing import ClassVar

from isakit.vsl.frames import Frame, Slot
from isakit.vsl.ir import Operand
from isakit.vsl.listing import Listing

# Characters that mean nothing special in any assembler's strings.
PLAIN = rb"[A-Za-z0-9 ()*+=.:!?<>-]"


class Target(ABC):
    """A back end. It writes to a listing, and `frame` is that of the function in hand."""

    bits: ClassVar[int] = 32
    comment: ClassVar[str] = "\\"
    label_form: ClassVar[str] = "{}:"
    conventions: ClassVar[str]
    #: Run-time routines by name.
    library: ClassVar[dict[str, str]] = {}
    #: The memory that compiled programs run in, where the machine's default would leave no room for a stack.
    memory_size: ClassVar[int | None] = None

    # For debuggers: the word at some depth starts at `stack_pointer + depth * stride`.
    stack_pointer: ClassVar[str]
    stride: ClassVar[int]
    #: The words that the call instruction itself puts on the stack.
    pushed_by_call: ClassVar[int] = 0

    def __init__(self, dialect: str) -> None:
        self.listing = Listing(self.comment)
        self.emit = self.listing.instructions
        self.dialect = dialect
        self.frame = Frame(0, 0)
        self.texts: dict[bytes, str] = {}

    def label(self, name: str) -> None:
        self.listing.add(self.label_form.format(name))

    def function_label(self, name: str) -> str:
        """A VSL name such as `x` or `dup` could be a register's or an instruction's."""
        return f"func_{name}"

    def text_label(self, text: bytes) -> str:
        """The label under which `finish` will place the text."""
        return self.texts.setdefault(text, f"text_{len(self.texts) + 1}")

    @abstractmethod
    def start(self, largest_frame: int) -> None:
        """Set up an empty stack."""

    @abstractmethod
    def halt(self) -> None: ...

    @abstractmethod
    def grow_stack(self, words: int) -> None:
        """Take more of the stack, or fault if there is not so much."""

    def enter(self) -> None:
        """Save the return address in the new frame, if the machine has not."""
        return

    @abstractmethod
    def leave(self) -> None:
        """Give up the frame and return, with the result in the accumulator."""

    @abstractmethod
    def call(self, label: str) -> None: ...

    @abstractmethod
    def load(self, operand: Operand) -> None: ...

    @abstractmethod
    def store(self, slot: Slot) -> None: ...

    @abstractmethod
    def apply(self, operator: str, operand: Operand) -> None: ...

    @abstractmethod
    def jump(self, label: str) -> None: ...

    @abstractmethod
    def jump_if_zero(self, label: str) -> None: ...

    def print_number(self) -> None:
        self.call("print_number")

    @abstractmethod
    def print_text(self, text: bytes) -> None: ...

    @abstractmethod
    def finish(self) -> None:
        """Place the data, which comes after all code."""


def may_be_zero(operand: Operand) -> bool:
    return not isinstance(operand, int) or operand == 0


def pieces(text: bytes) -> list[str]:
    """A text as quoted runs of plain characters, and numbers for the rest."""
    return [
        f'"{plain.decode()}"' if plain else str(ord(other))
        for plain, other in re.findall(b"(%s{1,60})|(.)" % PLAIN, text, re.DOTALL)
    ]
