"""What the two back ends share: naming values, and computing each where it is first needed."""

from abc import ABC, abstractmethod
from collections.abc import Container, Iterator

from isakit.engines.translation.operations import Access, Span
from isakit.isa import Value
from isakit.isa.values import Known, Node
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
        for node in missing_nodes(value, self.names):
            self.define(node)

    def each_way(self) -> Iterator[bool]:
        """True, then False: what one way of a fork computes is not there for the other."""
        for way in (True, False):
            before = dict(self.names)
            yield way
            self.names = before

    def page_of(self, access: Access) -> Value | None:
        """The flag in DIRTY that a store must set, if its memory marks its pages."""
        area = self.layout.areas[access.memory]
        if area.first_page is None:
            return None
        return (address_of(access) >> area.page_shift) + area.first_page

    def first_index(self, access: Access) -> int:
        """The lowest index into its memory's buffer that the access can have."""
        area = self.layout.areas[access.memory]
        return area.first_index(
            access.end - access.cells if area.is_reversed else access.lowest, access.cells
        )


def address_of(access: Access) -> Value:
    offset = distance_into(access.span, False, is_inside=True).resize(32) if access.span else Known(0, 32)
    return offset + access.lowest


def missing_nodes(value: Value, known: Container[Value]) -> Iterator[Node]:
    """The nodes that a value needs, operands first. The caller must make each `known` in its turn."""
    waiting = [value] if isinstance(value, Node) and value not in known else []
    while waiting:
        for operand in waiting[-1].operands:
            if isinstance(operand, Node) and operand not in known:
                waiting.append(operand)
                break
        else:
            yield waiting.pop()


def distance_into(span: Span, is_reversed: bool, is_inside: bool = False) -> Value:
    """How far the base is from the span's start, or from its end. Outside the span this is too large."""
    base, start, end = span.base, span.start, span.start + span.length
    # A narrow base need not wrap if its span does not, which spares cutting the difference to its width.
    has_32_bits = end <= 1 << base.bits if base.bits < 32 else is_inside
    wide = base.resize(32) if has_32_bits else base
    modulus = 1 << wide.bits
    return (end - 1) % modulus - wide if is_reversed else wide - start % modulus
