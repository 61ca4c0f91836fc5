"""Tests that are hoisted to the start of a block, where one of them serves all the accesses from a base."""

from isakit.engines.translation import operations as op
from isakit.engines.translation.facts import overlaps, split
from isakit.engines.translation.operations import Span
from isakit.isa import Value
from isakit.isa.values import Known, Node


class Speculation:
    """A hoisted test may ask for more than is needed: if it fails, the block's plain version runs."""

    def __init__(self) -> None:
        # The values that are there when the block begins, and how each is read.
        self.initial: dict[Node, op.Read | op.Load] = {}
        # Kept apart, since a pointer's last value may lie anywhere among the valid addresses.
        self.addresses: dict[Node, Span] = {}
        self.counters: dict[Node, Span] = {}

    def bound_address(self, wanted: Span) -> Span | None:
        """The hoisted span that from now on lies within this one, if there can be one."""
        return self._narrow(self.addresses, wanted)

    def bound_counter(self, condition: Value) -> bool:
        """Whether the condition from now on holds."""
        wanted = range_of(condition)
        return bool(wanted and self._narrow(self.counters, wanted))

    def _narrow(self, spans: dict[Node, Span], wanted: Span) -> Span | None:
        if wanted.base not in self.initial:
            return None
        span = spans.setdefault(wanted.base, wanted)
        if not (pieces := overlaps(span, wanted)):
            return None
        start, end = max(pieces, key=lambda piece: piece[1] - piece[0])
        span.start, span.length = (span.start + start) % (1 << span.base.bits), end - start
        return span

    def attempt(self, fast: op.Path, plain: op.Path) -> op.Path:
        spans = [*self.counters.values(), *self.addresses.values()]
        reads = [self.initial[base] for base in self.counters | self.addresses]
        return [*reads, op.Attempt(spans, fast, plain)] if spans else fast


def range_of(condition: Value) -> Span | None:
    """Any comparison with a constant, as the range of values that pass it."""
    if not isinstance(condition, Node):
        return None
    if condition.op == "xor" and isinstance(condition.operands[1], Known):
        span = range_of(condition.operands[0])
        return span and Span(span.base, wrapped(span.start + span.length, span.base), room_outside(span))
    if condition.op not in ("eq", "lt_s", "lt_u"):
        return None
    left, right = condition.operands
    if isinstance(left, Known) == isinstance(right, Known):
        return None
    (base, offset), bound = (split(left), right) if isinstance(right, Known) else (split(right), left)
    assert base is not None
    lowest = 1 << base.bits - 1 if condition.op == "lt_s" else 0
    if condition.op == "eq":
        start, length = bound.limit, 1
    elif bound is right:
        start, length = lowest, wrapped(bound.limit - lowest, base)
    else:
        start, length = bound.limit + 1, wrapped(lowest - 1 - bound.limit, base)
    return Span(base, wrapped(start - offset, base), length) if length else None


def wrapped(number: int, base: Node) -> int:
    return number % (1 << base.bits)


def room_outside(span: Span) -> int:
    return (1 << span.base.bits) - span.length
