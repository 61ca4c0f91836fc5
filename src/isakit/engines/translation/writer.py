"""What the two back ends share: naming values, and computing each where it is first needed."""

from abc import ABC, abstractmethod
from collections.abc import Iterator

from isakit.engines.translation.operations import Access, Span
from isakit.isa import Value
from isakit.isa.values import Node
from isakit.state.layout import Layout


class CodeWriter(ABC):
    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.lines: list[str] = []
        # The variable that holds each value which the code so far has computed on every way here.
        self.names: dict[Value, str] = {}

    @abstractmethod
    def define(self, node: Node) -> None:
        """Write the code for a node whose operands have names, and name it."""

    def compute(self, value: Value) -> None:
        waiting = [value]
        while waiting:
            node = waiting[-1]
            if not isinstance(node, Node) or node in self.names:
                waiting.pop()
            elif missing := [
                each for each in node.operands if isinstance(each, Node) and each not in self.names
            ]:
                waiting += missing
            else:
                self.define(node)

    def each_way(self) -> Iterator[bool]:
        """True, then False: what one way of a fork computes is not there for the other."""
        for way in (True, False):
            before = dict(self.names)
            yield way
            self.names = before

    def first_index(self, access: Access) -> int:
        """The lowest index into its memory's buffer that the access can have."""
        area = self.layout.areas[access.memory]
        return area.first_index(
            access.end - access.cells if area.is_reversed else access.lowest, access.cells
        )


def distance_into(span: Span, is_reversed: bool) -> Value:
    """How far the base is from the span's start, or from its end. Outside the span this is too large."""
    base, end = span.base, span.start + span.length
    # A narrow base need not wrap if its span does not, which spares cutting the difference to its width.
    wide = base.resize(32) if base.bits < 32 and end <= 1 << base.bits else base
    return (end - 1) % (1 << base.bits) - wide if is_reversed else wide - span.start
