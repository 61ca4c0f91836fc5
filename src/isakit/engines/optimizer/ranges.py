"""Comparisons with a constant, as the range of values that pass them."""

from isakit.engines.translation.facts import split
from isakit.engines.translation.operations import Span
from isakit.isa import Value
from isakit.isa.values import Known, Node


def range_of(condition: Value) -> Span | None:
    if not isinstance(condition, Node):
        return None
    if condition.op == "xor" and isinstance(condition.operands[1], Known):
        span = range_of(condition.operands[0])
        return span and outside(span)
    if condition.op not in ("eq", "lt_s", "lt_u"):
        return None
    left, right = condition.operands
    if isinstance(left, Known) == isinstance(right, Known):
        return None
    value, bound = (left, right.limit) if isinstance(right, Known) else (right, left.limit)
    modulus = 1 << value.bits
    lowest = modulus // 2 if condition.op == "lt_s" else 0
    if condition.op == "eq":
        return range_from(value, bound, 1)
    if value is left:
        return range_from(value, lowest, (bound - lowest) % modulus)
    return range_from(value, bound + 1, (lowest - 1 - bound) % modulus)


def range_from(value: Value, start: int, length: int) -> Span | None:
    """That the value lies in this range, said of what it was made from by adding and widening."""
    base, offset = split(value)
    if base is None or not length:
        return None
    start, narrow = (start - offset) % (1 << base.bits), base.op == "resize" and base.operands[0]
    if isinstance(narrow, Node) and narrow.bits < base.bits and start + length < 1 << narrow.bits:
        return range_from(narrow, start, length)
    return Span(base, start, length)


def outside(span: Span) -> Span:
    modulus = 1 << span.base.bits
    return Span(span.base, (span.start + span.length) % modulus, modulus - span.length)
