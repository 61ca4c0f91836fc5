"""What is known at some point of a block: conditions that hold, and ranges that values lie in."""

from __future__ import annotations

from isakit.engines.translation.operations import Span
from isakit.isa import Value
from isakit.isa.values import Known, Node


def split(value: Value) -> tuple[Node | None, int]:
    """The value as a base and a constant offset."""
    if not isinstance(value, Node):
        return None, value.limit
    if value.op == "add" and isinstance(value.operands[0], Node) and isinstance(value.operands[1], Known):
        return value.operands[0], value.operands[1].limit
    return value, 0


def span_of(condition: Value) -> Span | None:
    """The condition as a range of one value, if it is one."""
    if not isinstance(condition, Node):
        return None
    is_negated = condition.op == "xor" and isinstance(condition.operands[1], Known)
    test = condition.operands[0] if is_negated else condition
    if not isinstance(test, Node) or test.op != "lt_u" or not isinstance(test.operands[1], Known):
        return None
    base, offset = split(test.operands[0])
    assert base is not None
    bound, modulus = test.operands[1].limit, 1 << base.bits
    start, length = (bound, modulus - bound) if is_negated else (0, bound)
    return Span(base, (start - offset) % modulus, length)


def not_both(condition: Value) -> tuple[Value, ...]:
    """The two tests of which the condition denies that both hold, as a breakpoint's guard does; or none."""
    is_negated = isinstance(condition, Node) and condition.op == "xor"
    both = ~condition if is_negated else None
    return both.operands if isinstance(both, Node) and both.op == "and" else ()


def overlaps(old: Span, new: Span) -> list[tuple[int, int]]:
    """The pieces of `old` that are in `new`, as distances from its start. Wrapping can make them two."""
    modulus = 1 << old.base.bits
    distance = (new.start - old.start) % modulus
    pieces = [(distance, distance + new.length), (0, distance + new.length - modulus)]
    return [(start, min(end, old.length)) for start, end in pieces if start < min(end, old.length)]


class Facts:
    def __init__(self) -> None:
        self.truths: set[Value] = set()
        self.spans: dict[Node, list[Span]] = {}
        # Spans that a guard on this very path tests. Making one narrower spares a later guard.
        self.guarded: set[Span] = set()

    def on_branch(self, condition: Value) -> Facts:
        facts = Facts()
        facts.truths = {*self.truths, condition}
        facts.spans = {base: list(spans) for base, spans in self.spans.items()}
        if span := span_of(condition):
            facts.spans.setdefault(span.base, []).append(span)
        return facts

    def span_within(self, wanted: Span) -> Span | None:
        """A span that is known to hold and that lies inside this one."""
        base, modulus = wanted.base, 1 << wanted.base.bits
        for span in self.spans.get(base, ()):
            if (span.start - wanted.start) % modulus + span.length <= wanted.length:
                return span
        return Span(base, 0, base.limit + 1) if -wanted.start % modulus + base.limit < wanted.length else None

    def imply(self, condition: Value) -> bool:
        if isinstance(condition, Known):
            return bool(condition.limit)
        if condition in self.truths:
            return True
        span = span_of(condition)
        return bool(span and self.span_within(span))

    def assume(self, condition: Value) -> Value | Span | None:
        """Take the condition as true from now on, and say what a new guard must test, if anything."""
        self.truths.add(condition)
        wanted = span_of(condition)
        if wanted is None:
            return condition
        if wanted.start <= wanted.base.limit < wanted.start + wanted.length <= 1 << wanted.base.bits:
            wanted.length = wanted.base.limit + 1 - wanted.start  # The base is known to be no larger.
        spans = self.spans.setdefault(wanted.base, [])
        for span in spans:
            if span in self.guarded and len(pieces := overlaps(span, wanted)) == 1:
                [(start, end)] = pieces
                span.start, span.length = (span.start + start) % (1 << span.base.bits), end - start
                return None
        spans.append(wanted)
        self.guarded.add(wanted)
        return wanted
