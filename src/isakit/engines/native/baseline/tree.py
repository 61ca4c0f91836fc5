"""What the baseline is made of: trees of operations, whose ways part at a decision and may meet again.

Writes take effect at once. An instruction that bails out has them undone, and is left to Python.
"""

from collections.abc import Sequence
from typing import NamedTuple

from isakit.engines.translation.operations import Call as Call
from isakit.engines.translation.operations import Read as Read
from isakit.engines.translation.operations import Write as Write
from isakit.isa import Memory, Value
from isakit.isa.values import Node

Path = list["Operation"]


class Load(NamedTuple):
    """`index` counts cells from the start of the memory's area."""

    result: Node
    memory: Memory
    index_: Value


class Store(NamedTuple):
    memory: Memory
    index_: Value
    value: Value


class Lookup(NamedTuple):
    result: Node
    key: Value
    table: Sequence[int]


class Ask(NamedTuple):
    """Call a function of the table that tests watches."""

    result: Node
    function: int
    arguments: tuple[Value, ...]


class Nest(NamedTuple):
    """Call the function that does an instruction within a cycle or a body. It gives an index of OUTCOMES."""

    result: Node
    function: int


class Guard(NamedTuple):
    """Unless the condition holds, go to one of the labels that bail out."""

    condition: Value
    label: str


class Branch(NamedTuple):
    """Go on along `ways[table[key]]`. With `is_lopsided`, way 0 is rare."""

    key: Value
    table: list[int]
    ways: dict[int, Path]
    is_lopsided: bool


class Group:
    """The ways of a `Merge` that gave results of one kind. `carriers` stand for the values in those."""

    def __init__(self, answers: tuple[int, ...], result: object, effects: frozenset[str]) -> None:
        self.answers, self.result, self.effects = answers, result, effects
        self.yields: list[Yield] = []
        self.carriers: list[Value] = []
        self.path: Path = []
        self.length = 0


class Yield(NamedTuple):
    """The end of a way within a `Merge`."""

    group: Group
    values: Sequence[Value]


class Merge(NamedTuple):
    """Go along `path`, and from where that yields on along its group's.

    If several ways all yield to one group, its path is empty, and what follows the merge comes next.
    """

    path: Path
    groups: list[Group]


class Goto(NamedTuple):
    label: str


Operation = Read | Write | Load | Store | Lookup | Ask | Nest | Call | Guard | Branch | Yield | Merge | Goto

# The labels of a step, in order: fetch and do an instruction; do one that the cycle has found; note a jump;
# run the probes that follow a step; end it. Or else undo it, for lack of input or for any other reason.
EXECUTE, EXECUTE_GIVEN, JUMPED, NEXT, END = "execute", "given", "jumped", "next", "end"
# The same as END, but it looks for an entry even while steps go uncounted.
END_AND_LOOK = "look"
# After a jump: it ends the step, unless the jump must be counted or its target may have an entry.
END_OR_JUMPED = "end or jumped"
STARVE, BAIL = "starve", "bail"
# The labels at which a nested instruction ends.
RETURN, RETURN_JUMPED = "return", "return_jumped"
OUTCOMES = RETURN, RETURN_JUMPED, STARVE, BAIL
