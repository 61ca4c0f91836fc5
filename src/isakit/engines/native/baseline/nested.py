"""Instructions that run within a cycle or a body, as a delay slot does. They are calls of one function."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from isakit.engines.native import tables
from isakit.engines.native.baseline import tree
from isakit.engines.native.baseline.cpu import HAS_JUMPED, HAS_STORED, HAS_WRITTEN
from isakit.engines.native.baseline.decoding import Decoder
from isakit.engines.native.variant import Variant
from isakit.isa import Register, Value
from isakit.isa.values import NotKnown
from isakit.state.layout import Layout

NESTED = Register("nested instructions of the step", 32)
# Assumed of any nested instruction, so that what follows it need be explored only once.
ANY_EFFECTS = frozenset({HAS_STORED, HAS_WRITTEN})


class Kind(NamedTuple):
    """Each needs a function of its own."""

    is_given: bool
    effects_before: frozenset[str]


class Nester(Decoder):
    def __init__(self, layout: Layout, variant: Variant) -> None:
        super().__init__(layout, variant)
        self.opcode = Register("given opcode", self.machine.instructions.word_bits)
        self.locals += [self.opcode, NESTED]
        self.kinds: dict[Kind, int] = {}

    def give(self, opcode: Value) -> Value:
        """Hand an opcode to the code that decodes it."""
        self.guard(opcode.resize(64) <= (1 << self.opcode.bits) - 1)
        self[self.opcode] = opcode = opcode.resize(self.opcode.bits)
        return opcode

    def given(self, limit: int) -> Value:
        result = partial(self.graph.bounded, self.opcode.bits, limit)
        return self.graph.emit(lambda: tree.Read(result(), self.opcode)).result.resize(64)

    def nest(self, opcode: Value | None) -> None:
        graph = self.graph
        if self.line:
            raise NotKnown
        if opcode is not None:
            self.give(opcode)
        self.guard(self[NESTED] < tables.MOST_NESTED)
        self[NESTED] += 1
        kind = Kind(opcode is not None, ANY_EFFECTS if graph.walk.effects & ANY_EFFECTS else frozenset())
        function = self.kinds.setdefault(kind, len(self.kinds))
        outcome = graph.emit(lambda: tree.Nest(graph.leaf(32), function)).result
        graph.walk.locals.clear()
        graph.walk.effects |= ANY_EFFECTS
        for label in (tree.STARVE, tree.BAIL):
            self.guard(outcome != tree.OUTCOMES.index(label), label)
        if self.holds(outcome == tree.OUTCOMES.index(tree.RETURN_JUMPED)):
            self.note(HAS_JUMPED)

    def nested_functions(self) -> Iterator[tree.Path]:
        """Those that have been called, by their numbers. One may call a further one."""
        done = 0
        while done < len(self.kinds):
            yield self.graph.explore(partial(self._nested_instruction, [*self.kinds][done]))
            done += 1

    def _nested_instruction(self, kind: Kind) -> None:
        self.graph.walk.effects = kind.effects_before
        opcode = self.given((1 << self.opcode.bits) - 1) if kind.is_given else None
        self.do_instruction(opcode, then=lambda: None)
        self.go_to(tree.RETURN_JUMPED if HAS_JUMPED in self.graph.walk.effects else tree.RETURN)
