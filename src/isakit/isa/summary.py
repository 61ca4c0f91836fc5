"""What an instruction does, in terms of the registers and fields that it reads."""

from collections.abc import Callable, Iterable, Mapping

from isakit.isa.arithmetic import COMPUTE, to_signed
from isakit.isa.processor import Fetched
from isakit.isa.state import Register
from isakit.isa.values import Known, Node, Value

# In both, None is for what is not known.
Registers = dict[Register, int | None]
Numbers = dict[Value | None, int | None]

# The operation of a node that stands for the image's word at an address.
WORD = "word"
Operation = Callable[[int, int, int], int]


class Way:
    """One path through an instruction. A jump has a `target`, and a call also the `link` to come back to.

    A call that `may_return` is a return if its target is not known.
    """

    __slots__ = ("link", "may_return", "target", "writes")

    def __init__(
        self, writes: Mapping[Register, Value], target: Value | None, link: Value | None, may_return: bool
    ) -> None:
        self.writes, self.target, self.link, self.may_return = [*writes.items()], target, link, may_return


class Summary:
    """Its values are graphs, whose leaves are the registers that it `reads` and the fields of an encoding."""

    fetched: Fetched  # what a general summary was made from

    def __init__(self, word_at: Callable[[int], int | None]) -> None:
        self._word_at = word_at
        self.reads: dict[Register, Value] = {}
        self.ways: list[Way] = []
        self.stores: list[Value] = []
        self.prints: list[Value] = []
        self.halts = False
        self.fetches: list[Value] = []  # further words of code, which it takes to be in the image
        self.bets: dict[Value, bool] = {}  # what it takes each `usually` to answer
        self.variants: dict[int, Summary | None] = {}  # by the index of the first bet that is lost
        self._constants: Numbers = {}
        self._steps: list[tuple[Node, Value, Value, Operation | None, int, int]] = []

    def finish(self, made: Iterable[Value]) -> None:
        """Keep the steps that lead to its results. `made` has all the nodes, each after its operands."""
        needed: set[Value | None] = {*self.stores, *self.prints, *self.fetches, *self.bets}
        for way in self.ways:
            needed.update([value for _, value in way.writes], (way.target, way.link))
        for node in reversed(dict.fromkeys(made)):
            if node in needed and isinstance(node, Node) and node.operands:
                needed.update(node.operands)
                first, last = node.operands[0], node.operands[-1]
                self._steps.append(
                    (node, first, last, COMPUTE.get(node.op), first.bits, (1 << node.bits) - 1)
                )
        self._steps.reverse()
        self._constants = {value: value.limit if type(value) is Known else None for value in needed}

    def numbers(self, known: Registers, fields: Numbers) -> Numbers:
        """What its values are, given these."""
        numbers = self._constants | fields
        for register, leaf in self.reads.items():
            numbers[leaf] = known.get(register)
        for node, first, last, compute, bits, mask in self._steps:
            left, right = numbers[first], numbers[last]
            if compute and left is not None and right is not None:
                numbers[node] = compute(left, right, bits) & mask
            elif compute:
                numbers[node] = 0 if node.op in ("and", "mul") and 0 in (left, right) else None
            elif left is not None:
                numbers[node] = self._other(node, left, numbers)
        return numbers

    def lost_bet(self, numbers: Numbers) -> int | None:
        """A condition that is not known counts as true."""
        for index, (condition, answer) in enumerate(self.bets.items()):
            if (numbers[condition] != 0) != answer:
                return index
        return None

    def _other(self, node: Node, first: int, numbers: Numbers) -> int | None:
        """An operation that has one operand, or three."""
        if node.op == WORD:
            return self._word_at(first)
        if node.op == "select":
            return numbers[node.operands[1 if first else 2]]
        if node.op == "bit_length":
            return first.bit_length()
        return (to_signed(first, node.operands[0].bits) if node.op == "extend" else first) % (1 << node.bits)
