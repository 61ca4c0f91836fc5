"""Values that know their width.

An instruction's body does the same arithmetic on a `Known` number, which computes it, and on a
`Node`, which records it for a compiler. Values are unsigned and wrap; `.signed` reads them the other way.
"""

from __future__ import annotations

from collections.abc import Hashable
from typing import NoReturn

from isakit.isa.arithmetic import COMMUTATIVE, COMPARISONS, COMPUTE, to_signed
from isakit.isa.mistakes import mistake


class NotKnown(Exception):
    """A body needs a number that exists only at run time, so it cannot be compiled."""


class Value:
    """A number of `bits` bits that is at most `limit`. A comparison gives a value of one bit."""

    __slots__ = ("bits", "limit")
    bits: int
    limit: int

    def __add__(self, other: Value | int) -> Value:
        return combine("add", self, other)

    def __sub__(self, other: Value | int) -> Value:
        return combine("sub", self, other)

    def __rsub__(self, other: int) -> Value:
        return combine("sub", constant(other, self.bits), self)

    def __mul__(self, other: Value | int) -> Value:
        return combine("mul", self, other)

    def __floordiv__(self, other: Value | int) -> Value:
        return combine("div_u", self, other)

    def __mod__(self, other: Value | int) -> Value:
        if isinstance(other, int) and other > self.limit:
            return self
        return combine("rem_u", self, other)

    def __and__(self, other: Value | int) -> Value:
        return combine("and", self, other)

    def __or__(self, other: Value | int) -> Value:
        return combine("or", self, other)

    def __xor__(self, other: Value | int) -> Value:
        return combine("xor", self, other)

    __radd__, __rmul__, __rand__, __ror__, __rxor__ = __add__, __mul__, __and__, __or__, __xor__

    def __lshift__(self, count: Value | int) -> Value:
        return shift("shl", self, count)

    def __rshift__(self, count: Value | int) -> Value:
        return shift("shr_u", self, count)

    def __neg__(self) -> Value:
        return 0 - self

    def __invert__(self) -> Value:
        return combine("xor", self, (1 << self.bits) - 1)

    def __eq__(self, other: Value | int) -> Value:  # type: ignore[override]
        return combine("eq", self, other)

    def __ne__(self, other: Value | int) -> Value:  # type: ignore[override]
        return ~(self == other)

    def __lt__(self, other: Value | int) -> Value:
        if isinstance(other, int) and other > self.limit:
            return TRUE
        return combine("lt_u", self, other)

    def __gt__(self, other: Value | int) -> Value:
        return ~(self < other + 1) if isinstance(other, int) and other >= 0 else fit(other, self.bits) < self

    def __le__(self, other: Value | int) -> Value:
        return ~(self > other)

    def __ge__(self, other: Value | int) -> Value:
        return ~(self < other)

    __hash__ = object.__hash__

    def __bool__(self) -> NoReturn:
        raise mistake(
            "Python's `if`, `and`, `or` and `not` cannot test a value of the machine; "
            "write `if cpu.holds(condition):`, or `select(condition, a, b)`"
        )

    def __int__(self) -> int:
        raise NotKnown

    @property
    def signed(self) -> Signed:
        return Signed(self)

    def resize(self, bits: int) -> Value:
        """The low `bits` bits, with zeros above if that is wider."""
        if bits == self.bits:
            return self
        if type(self) is Known:
            return Known(self.limit & (1 << bits) - 1, bits)
        assert isinstance(self, Node)
        if self.bits == 1:
            return select(self, Known(1, bits), 0)
        if self.op in ("resize", "extend") and self.operands[0].bits == bits < self.bits:
            return self.operands[0]
        return self.graph.node("resize", bits, (self,), min(self.limit, (1 << bits) - 1))

    def bit_length(self) -> Value:
        if isinstance(self, Node):
            return self.graph.node("bit_length", self.bits, (self,), self.bits)
        return Known(self.limit.bit_length(), self.bits)


class Known(Value):
    """A value that is exactly its `limit`."""

    __slots__ = ()

    def __init__(self, number: int, bits: int) -> None:
        self.limit = number
        self.bits = bits

    def __int__(self) -> int:
        return self.limit

    def __repr__(self) -> str:
        return f"<{self.limit} in {self.bits} bits>"


class Node(Value):
    """The result of `op` on `operands`. A leaf has none: it stands for something read at run time."""

    __slots__ = ("graph", "op", "operands")

    def __init__(self, graph: Graph, op: str, bits: int, operands: tuple[Value, ...], limit: int) -> None:
        self.graph, self.op, self.bits, self.operands, self.limit = graph, op, bits, operands, limit

    def __int__(self) -> int:
        return self.graph.number_of(self)


class Graph:
    """The nodes of one piece of code. The same operation on the same operands gives the same value."""

    def __init__(self) -> None:
        self.nodes: dict[Hashable, Value] = {}

    def number_of(self, node: Node) -> int:
        raise NotKnown

    def leaf(self, bits: int) -> Node:
        return Node(self, "leaf", bits, (), (1 << bits) - 1)

    def node(self, op: str, bits: int, operands: tuple[Value, ...], limit: int) -> Value:
        key = (op, bits, *[~value.limit if type(value) is Known else value for value in operands])
        found = self.nodes.get(key)
        if found is None:
            found = self.nodes[key] = Node(self, op, bits, operands, limit)
        return found


class Signed:
    """A value read as two's complement. Division truncates toward zero."""

    __slots__ = ("value",)

    def __init__(self, value: Value) -> None:
        self.value = value

    def __eq__(self, other: Comparable) -> Value:  # type: ignore[override]
        return self.value == bits_of(other)

    def __ne__(self, other: Comparable) -> Value:  # type: ignore[override]
        return ~(self == other)

    def __lt__(self, other: Comparable) -> Value:
        return combine("lt_s", self.value, bits_of(other))

    def __gt__(self, other: Comparable) -> Value:
        return combine("lt_s", fit(bits_of(other), self.value.bits), self.value)

    def __le__(self, other: Comparable) -> Value:
        return ~(self > other)

    def __ge__(self, other: Comparable) -> Value:
        return ~(self < other)

    def __floordiv__(self, other: Comparable) -> Value:
        return combine("div_s", self.value, bits_of(other))

    def __mod__(self, other: Comparable) -> Value:
        return combine("rem_s", self.value, bits_of(other))

    def __rshift__(self, count: Value | int) -> Value:
        """Copies of the sign come in. Shifting by the width or more leaves nothing else."""
        count, bits = constant(count, 64) if isinstance(count, int) else count, self.value.bits
        return combine("shr_s", self.value, select(count < bits, count.resize(bits), bits - 1))

    __hash__ = object.__hash__

    def __bool__(self) -> bool:
        return bool(self.value)

    def __int__(self) -> int:
        return to_signed(int(self.value), self.value.bits)

    def resize(self, bits: int) -> Value:
        """The low `bits` bits, with copies of the sign above if that is wider."""
        value = self.value
        if bits <= value.bits:
            return value.resize(bits)
        if isinstance(value, Node):
            return value.graph.node("extend", bits, (value,), (1 << bits) - 1)
        return constant(int(self), bits)


Comparable = Signed | Value | int
TRUE, FALSE = Known(1, 1), Known(0, 1)


def bits_of(operand: Comparable) -> Value | int:
    return operand.value if isinstance(operand, Signed) else operand


def constant(number: int, bits: int) -> Known:
    """`number`, given signed or unsigned, as a value."""
    if not isinstance(number, int):
        raise mistake(f"expected a value or a whole number, not {type(number).__name__}")
    if not -(1 << bits - 1) <= number < 1 << bits:
        raise mistake(f"{number} does not fit in {bits} bits")
    return Known(int(number) & (1 << bits) - 1, bits)


def fit(value: Value | int, bits: int) -> Value:
    """A plain number takes the width that is wanted; a value must have it already."""
    if not isinstance(value, Value):
        return Known(value, bits) if type(value) is int and 0 <= value < 1 << bits else constant(value, bits)
    if value.bits != bits:
        raise mistake(f"mixed widths: a value of {value.bits} bits where {bits} belong; use .resize({bits})")
    return value


def select(condition: Value, if_true: Value | int, if_false: Value | int) -> Value:
    """One of two values. At least one of them must be a `Value`, to give the width."""
    model = if_true if isinstance(if_true, Value) else if_false
    if not isinstance(model, Value):
        raise mistake("select cannot tell the width of two plain numbers; use constant(number, bits)")
    condition, yes, no = fit(condition, 1), fit(if_true, model.bits), fit(if_false, model.bits)
    if not isinstance(condition, Node):
        return yes if condition.limit else no
    if isinstance(yes, Known) and isinstance(no, Known):
        if yes.limit == no.limit:
            return yes
        if yes.bits == 1:
            return condition if yes.limit else ~condition
    return condition.graph.node("select", yes.bits, (condition, yes, no), max(yes.limit, no.limit))


def digits_of(number: Value, weight: int, size: int) -> Value:
    """A field of an encoded number."""
    if isinstance(number, Known):
        return Known(number.limit // weight % size, number.bits)
    return (number // weight if weight > 1 else number) % size


def shift(op: str, value: Value, count: Value | int) -> Value:
    """Shifting by the width or more gives zero."""
    if isinstance(count, int):
        if 0 <= count < value.bits:
            return combine(op, value, count)
        count = constant(count, 64)
    return select(count < value.bits, combine(op, value, count.resize(value.bits)), 0)


def combine(op: str, left: Value, other: Value | int) -> Value:
    """The result of a binary operation, in its simplest form."""
    bits = left.bits
    if type(other) is int and 0 <= other < 1 << bits:
        number = other
    else:
        right = other if isinstance(other, Value) and other.bits == bits else fit(other, bits)
        if type(right) is not Known:
            return with_node(op, left, right)
        number = right.limit
    if type(left) is Known:
        number = COMPUTE[op](left.limit, number, bits)
        return Known(number, 1) if op in COMPARISONS else Known(number & (1 << bits) - 1, bits)
    assert isinstance(left, Node)
    nodes, key = left.graph.nodes, (op, left, ~number)
    if (found := nodes.get(key)) is None:
        if (found := with_constant(op, left, number)) is None:
            found = new_node(left.graph, op, left, Known(number, bits))
        nodes[key] = found
    return found


def with_node(op: str, left: Value, right: Value) -> Value:
    assert isinstance(right, Node)
    if type(left) is Known and op in COMMUTATIVE:
        return combine(op, right, left.limit)
    nodes, key = right.graph.nodes, (op, ~left.limit if type(left) is Known else left, right)
    if (found := nodes.get(key)) is None:
        found = nodes[key] = new_node(right.graph, op, left, right)
    return found


def new_node(graph: Graph, op: str, left: Value, right: Value) -> Node:
    bits, limit = left.bits, (1 << left.bits) - 1
    if op in COMPARISONS:
        bits = limit = 1
    elif op == "and":
        limit = min(left.limit, right.limit)
    elif op == "rem_u":
        limit = min(left.limit, max(right.limit - 1, 0))
    elif op in ("div_u", "shr_u"):
        limit = COMPUTE[op](left.limit, right.limit, left.bits) if isinstance(right, Known) else left.limit
    elif op in ("add", "mul"):
        limit = min(limit, COMPUTE[op](left.limit, right.limit, left.bits))
    return Node(graph, op, bits, (left, right), limit)


def with_constant(op: str, left: Node, number: int) -> Value | None:
    """A simpler form of `left op number`, if there is one."""
    bits, operands = left.bits, left.operands
    if number == 0 and op in ("add", "sub", "or", "xor", "shl", "shr_u", "shr_s"):
        return left
    if number == 0 and op in ("mul", "and", "lt_u"):
        return FALSE if op == "lt_u" else Known(0, bits)
    if op == "sub":
        return combine("add", left, (1 << bits) - number)
    if op == left.op and op in ("add", "and", "xor") and type(operands[1]) is Known:
        return combine(op, operands[0], COMPUTE[op](operands[1].limit, number, bits) % (1 << bits))
    if op == "and" and number & number + 1 == 0:
        return left if number >= left.limit else without_inner_mask(left, number)
    if op in ("div_u", "rem_u") and number.bit_count() == 1:
        return left >> number.bit_length() - 1 if op == "div_u" else left & number - 1
    if op == "mul" and number == 1:
        return left
    if op in ("eq", "lt_u") and number > left.limit:
        return TRUE if op == "lt_u" else FALSE
    if left.op == "select" and isinstance(operands[1], Known) and isinstance(operands[2], Known):
        return select(operands[0], combine(op, operands[1], number), combine(op, operands[2], number))
    return None


def without_inner_mask(total: Node, mask: int) -> Value | None:
    """`((x & mask) + n) & mask` is `(x + n) & mask`, so a pointer that wraps still comes back to itself."""
    if total.op != "add" or not isinstance(masked := total.operands[0], Node) or masked.op != "and":
        return None
    pointer, inner_mask = masked.operands
    is_same = isinstance(inner_mask, Known) and inner_mask.limit == mask
    return (pointer + total.operands[1]) & mask if is_same else None
