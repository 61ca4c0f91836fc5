"""Tests that are hoisted to the start of a block, where one of them serves all the accesses from a base."""

from enum import Enum, auto

from isakit.engines.translation import operations as op
from isakit.engines.translation.facts import overlaps
from isakit.engines.translation.operations import Span
from isakit.isa.values import Node


class Purpose(Enum):
    """Each has its own test: a pointer's last value, or a watched cell, may lie amid the valid addresses."""

    COUNT = auto()
    ADDRESS = auto()
    GUARD = auto()


class Speculation:
    """A hoisted test may ask for more than is needed: if it fails, the block's plain version runs."""

    def __init__(self) -> None:
        # The values that are there when the block begins, and how each is read.
        self.initial: dict[Node, op.Read | op.Load] = {}
        self.spans: dict[tuple[Purpose, Node], Span] = {}

    def hoist(self, purpose: Purpose, wanted: Span | None) -> Span | None:
        """The hoisted span that from now on lies within the wanted one, if there can be one."""
        if wanted is None or wanted.base not in self.initial:
            return None
        span = self.spans.setdefault((purpose, wanted.base), wanted)
        if not (pieces := overlaps(span, wanted)):
            return None
        start, end = max(pieces, key=lambda piece: piece[1] - piece[0])
        span.start, span.length = (span.start + start) % (1 << span.base.bits), end - start
        return span

    def attempt(self, fast: op.Path, plain: op.Path) -> op.Path:
        reads = [self.initial[base] for base in dict.fromkeys(base for _, base in self.spans)]
        return [*reads, op.Attempt(list(self.spans.values()), fast, plain)] if reads else fast
