"""What a block of instructions is translated to.

A path is a list of operations that ends in a `Fork`, an `Attempt` or an `Ending`. Arithmetic is not among
them: it hangs on their values, and a back end computes it where it is first needed.
Only the optimiser of native code makes an `Attempt` or a `Refund`.
"""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from isakit.engines.tallies import Amounts
from isakit.isa import Memory, Register, Value
from isakit.isa.values import TRUE, Node
from isakit.state.buffers import Location

Path = list["Operation"]


class Exit(NamedTuple):
    """A place between two instructions, `steps` into the block, at which the state is complete."""

    location: Location
    steps: int


class Span:
    """The fact that `base`, wrapping at its width, is one of `length` numbers from `start`."""

    __slots__ = ("base", "length", "start")

    def __init__(self, base: Node, start: int, length: int) -> None:
        self.base, self.start, self.length = base, start, length


class Access(NamedTuple):
    """Cells at a fixed address if `span` is None; else at the span's base plus `offset`."""

    memory: Memory
    cells: int
    span: Span | None
    offset: int

    @property
    def lowest(self) -> int:
        """The address when the base is at the start of its span. Larger ones do not wrap."""
        return (self.span.start + self.offset) % (1 << self.span.base.bits) if self.span else self.offset

    @property
    def end(self) -> int:
        return self.lowest + (self.span.length - 1 if self.span else 0) + self.cells


class Read(NamedTuple):
    result: Node
    register: Register


class Write(NamedTuple):
    register: Register
    value: Value


class Load(NamedTuple):
    result: Node
    access: Access


class Store(NamedTuple):
    access: Access
    value: Value


class Tally(NamedTuple):
    """Count the steps since the last commit in the profile. Only the optimiser gives it a condition."""

    amounts: Amounts
    condition: Value = TRUE


class Elapsed(NamedTuple):
    """The number of steps done since the start, `steps` into the block."""

    result: Node
    steps: int


class Call(NamedTuple):
    """A routine of the console, which each back end has in its own language."""

    routine: str
    results: tuple[Node, ...]
    arguments: tuple[Value, ...]


class Guard(NamedTuple):
    """Unless the condition or the span holds, go back to the exit and hand over."""

    test: Value | Span
    exit: Exit


class Fork(NamedTuple):
    condition: Value
    yes: Path
    no: Path


class Attempt(NamedTuple):
    """Two paths that do the same. The `fast` one is right only if all the spans hold."""

    spans: list[Span]
    fast: Path
    plain: Path


class Refund(NamedTuple):
    """The exits after this count so many steps that were not done."""

    steps: Value


class Goto(NamedTuple):
    """`link` is the return address, if this is a call."""

    exit: Exit
    link: int | None


class Dispatch(NamedTuple):
    """A jump to a computed address, by the instruction at `site`."""

    target: Value
    context: tuple[int, ...]
    steps: int
    site: Location
    link: int | None
    may_return: bool


class Leave(NamedTuple):
    exit: Exit
    status: int


Accessing = Load | Store
Ending = Goto | Dispatch | Leave
Operation = Read | Write | Load | Store | Tally | Elapsed | Call | Guard | Fork | Attempt | Refund | Ending


def walk(path: Path) -> Iterator[Operation]:
    for operation in path:
        yield operation
        if isinstance(operation, Fork):
            yield from walk(operation.yes)
            yield from walk(operation.no)
        elif isinstance(operation, Attempt):
            yield from walk(operation.fast)
            yield from walk(operation.plain)


def steps_of(ending: Ending) -> int:
    return ending.steps if isinstance(ending, Dispatch) else ending.exit.steps


class Block:
    """A path from one location."""

    def __init__(self, location: Location, path: Path) -> None:
        self.location, self.path = location, path
        self.operations = list(walk(path))
        self.endings = [each for each in self.operations if isinstance(each, Ending)]


def links_out_of(blocks: Mapping[Location, Block]) -> set[int | None]:
    """The return addresses of the calls that may go elsewhere than to these blocks."""
    return {
        ending.link
        for block in blocks.values()
        for ending in block.endings
        if isinstance(ending, Dispatch) or (isinstance(ending, Goto) and ending.exit.location not in blocks)
    }
