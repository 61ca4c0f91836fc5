"""What a block of instructions is translated to.

A path is a list of operations that ends in a `Fork`, an `Attempt` or an `Ending`. Arithmetic is not among
them: it hangs on their values, and a back end computes it where it is first needed.
Only the optimiser of native code makes an `Attempt` or a `Refund`.
Named tuples would be shorter, but take 3 ms to define, and every first compilation waits for that.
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


class Access:
    """Cells at a fixed address if `span` is None; else at the span's base plus `offset`."""

    def __init__(self, memory: Memory, cells: int, span: Span | None, offset: int) -> None:
        self.memory, self.cells, self.span, self.offset = memory, cells, span, offset

    @property
    def lowest(self) -> int:
        """The address when the base is at the start of its span. Larger ones do not wrap."""
        return (self.span.start + self.offset) % (1 << self.span.base.bits) if self.span else self.offset

    @property
    def end(self) -> int:
        return self.lowest + (self.span.length - 1 if self.span else 0) + self.cells


class Read:
    def __init__(self, result: Node, register: Register) -> None:
        self.result, self.register = result, register


class Write:
    def __init__(self, register: Register, value: Value) -> None:
        self.register, self.value = register, value


class Load:
    def __init__(self, result: Node, access: Access) -> None:
        self.result, self.access = result, access


class Store:
    def __init__(self, access: Access, value: Value) -> None:
        self.access, self.value = access, value


class Tally:
    """Count the steps since the last commit in the profile. Only the optimiser gives it a condition."""

    def __init__(self, amounts: Amounts, condition: Value = TRUE) -> None:
        self.amounts, self.condition = amounts, condition


class Elapsed:
    """The number of steps done since the start, `steps` into the block."""

    def __init__(self, result: Node, steps: int) -> None:
        self.result, self.steps = result, steps


class Call:
    """A routine of the console, which each back end has in its own language."""

    def __init__(self, routine: str, results: tuple[Node, ...], arguments: tuple[Value, ...]) -> None:
        self.routine, self.results, self.arguments = routine, results, arguments


class Guard:
    """Unless the condition or the span holds, go back to the exit and hand over."""

    def __init__(self, test: Value | Span, exit: Exit) -> None:
        self.test, self.exit = test, exit


class Fork:
    def __init__(self, condition: Value, yes: Path, no: Path) -> None:
        self.condition, self.yes, self.no = condition, yes, no


class Attempt:
    """Two paths that do the same. The `fast` one is right only if all the spans hold."""

    def __init__(self, spans: list[Span], fast: Path, plain: Path) -> None:
        self.spans, self.fast, self.plain = spans, fast, plain


class Refund:
    """The exits after this count so many steps that were not done."""

    def __init__(self, steps: Value) -> None:
        self.steps = steps


class Goto:
    """`link` is the return address, if this is a call."""

    def __init__(self, exit: Exit, link: int | None) -> None:
        self.exit, self.link = exit, link


class Dispatch:
    """A jump to a computed address, by the instruction at `site`."""

    def __init__(
        self,
        target: Value,
        context: tuple[int, ...],
        steps: int,
        site: Location,
        link: int | None,
        may_return: bool,
    ) -> None:
        self.target, self.context, self.steps = target, context, steps
        self.site, self.link, self.may_return = site, link, may_return


class Leave:
    def __init__(self, exit: Exit, status: int) -> None:
        self.exit, self.status = exit, status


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
