"""One path through a block, as far as it has been translated.

Writes are held back until `commit`, so a guard has nothing to undo: it hands over at the last commit,
and the interpreter does the few instructions since then again.
"""

from __future__ import annotations

import itertools
from collections.abc import Hashable, Iterable, Mapping
from functools import lru_cache

from isakit.engines.translation.facts import Facts, split
from isakit.engines.translation.operations import (
    Access,
    Call,
    Exit,
    Fork,
    Guard,
    Load,
    Path,
    Read,
    Span,
    Store,
    Tally,
    Write,
)
from isakit.isa import Memory, Register, Stack, Value
from isakit.isa.values import TRUE, Graph, Node
from isakit.state.buffers import Location

# More stores held back than this would keep too many values in the host's registers.
MOST_HELD_STORES = 6


class Cells:
    """An access, and its address as a base and an offset, by which two are compared."""

    __slots__ = ("access", "base", "key", "offset")

    def __init__(self, access: Access, base: Node | None, offset: int) -> None:
        self.access, self.base, self.offset = access, base, offset
        self.key: Hashable = access.memory, id(base), offset, access.cells

    def may_overlap(self, other: Cells) -> bool:
        mine, theirs = self.access, other.access
        if mine.memory is not theirs.memory:
            return False
        if self.base is not other.base:
            return mine.lowest < theirs.end and theirs.lowest < mine.end
        if self.base is None:
            return -theirs.cells < other.offset - self.offset < mine.cells
        modulus = 1 << self.base.bits
        distance = (other.offset - self.offset) % modulus
        return distance < mine.cells or modulus - distance < theirs.cells


@lru_cache(maxsize=256)
def fixed_cells(memory: Memory, address: int, count: int) -> Cells:
    return Cells(Access(memory, count, None, address), None, address)


Contents = dict[Hashable, tuple[Cells, Value]]


def given(condition: Value, value: Value) -> Value:
    """The value where the condition holds: a choice that it decides is made."""
    if isinstance(value, Node) and value.op == "select":
        test, yes, no = value.operands
        return yes if test is condition else no if test is ~condition else value
    return value


class Trace:
    """It begins with the registers within their `bounds`, and commits none that is above them."""

    def __init__(self, graph: Graph, location: Location, bounds: Mapping[Register, range]) -> None:
        self.graph, self.location, self.bounds, self.steps = graph, location, bounds, 0
        self.path: Path = []
        self.forks = itertools.count()  # of the whole block
        self.facts = Facts()
        self.last_commit = Exit(location, 0)
        self.registers: dict[Register, Value] = {}
        self.committed: dict[Register, Value] = {}
        self.held_registers: dict[Register, Value] = {}
        self.contents: Contents = {}
        self.held_stores: Contents = {}
        self.held_amounts: dict[tuple[Memory, int], int] = {}
        self.must_commit = False
        self.results: dict[Hashable, tuple[Node, ...]] = {}

    def branch(self, condition: Value = TRUE) -> Trace:
        """A copy that goes on where the condition holds."""
        other = Trace(self.graph, self.location, self.bounds)
        other.steps, other.last_commit, other.forks = self.steps, self.last_commit, self.forks
        other.facts = self.facts.on_branch(condition)
        other.registers, other.held_registers = dict(self.registers), dict(self.held_registers)
        other.committed, other.contents = dict(self.committed), dict(self.contents)
        other.held_stores = {
            key: (cells, given(condition, value)) for key, (cells, value) in self.held_stores.items()
        }
        other.results, other.held_amounts = dict(self.results), dict(self.held_amounts)
        return other

    def fork(self, condition: Value, written: dict[Register, Value]) -> tuple[Trace, Trace]:
        """End in the ways where the condition holds and where it fails. `written` is the instruction's."""
        # Committing first keeps both ways short, but would compute a condition that is stored to be tested.
        if not any(
            self.is_popped(cells, written) or given(condition, value) is not value
            for cells, value in self.held_stores.values()
        ):
            self.commit()
        yes, no = self.branch(condition), self.branch(~condition)
        self.path.append(Fork(condition, yes.path, no.path))
        return yes, no

    def guard(self, condition: Value) -> None:
        if not self.facts.imply(condition) and (test := self.facts.assume(condition)) is not None:
            self.path.append(Guard(test, self.last_commit))

    def read(self, register: Register, result: Node | None = None) -> Value:
        """`result` is to stand for the register's value, if the trace has none yet."""
        if register not in self.registers:
            if result is None:
                result = self.graph.leaf(register.bits)
                if register in self.bounds:
                    result.limit = self.bounds[register][-1]
            self.registers[register] = self.committed[register] = result
            self.path.append(Read(result, register))
        return self.registers[register]

    def write(self, register: Register, value: Value) -> None:
        self.registers[register] = self.held_registers[register] = value
        if value is self.committed.get(register):
            del self.held_registers[register]

    def cells(self, memory: Memory, size: int, address: Value, count: int) -> Cells:
        """Cells at an address that is already known to be inside the memory."""
        base, offset = split(address)
        if base is None:
            return fixed_cells(memory, offset, count)
        assert isinstance(address, Node)
        modulus = 1 << base.bits
        span = self.facts.span_within(Span(base, -offset % modulus, min(size - count + 1, modulus)))
        if span is None:
            whole = Span(address, 0, min(address.limit, size - count) + 1)
            return Cells(Access(memory, count, whole, 0), base, offset)
        return Cells(Access(memory, count, span, offset), base, offset)

    def load(self, cells: Cells) -> Value:
        if cells.key not in self.contents:
            if any(cells.may_overlap(held) for held, _ in self.held_stores.values()):
                self.commit()
            result = self.graph.leaf(cells.access.memory.bits * cells.access.cells)
            self.path.append(Load(result, cells.access))
            self.contents[cells.key] = cells, result
        return self.contents[cells.key][1]

    def store(self, cells: Cells, value: Value) -> None:
        self.contents = {
            key: known for key, known in self.contents.items() if not cells.may_overlap(known[0])
        }
        self.held_stores.pop(cells.key, None)
        self.contents[cells.key] = self.held_stores[cells.key] = cells, value

    def tally(self, amounts: Iterable[tuple[tuple[Memory, int], int]]) -> None:
        for cell, amount in amounts:
            self.held_amounts[cell] = self.held_amounts.get(cell, 0) + amount

    def overwrite(self, call: Call) -> None:
        """Call a routine that may store anywhere. No guard may go back to before it."""
        self._guard_bounds()
        self.path.append(call)
        self.contents, self.must_commit = {}, True

    def advance(self, location: Location, steps: int = 1) -> None:
        """An instruction has ended."""
        self.location = location
        self.steps += steps
        if self.must_commit or (len(self.held_stores) > MOST_HELD_STORES and self._holds_too_many()):
            self.commit()

    def _holds_too_many(self) -> bool:
        memories = (cells.access.memory for cells, _ in self.held_stores.values())
        return sum(not isinstance(memory, Stack) for memory in memories) > MOST_HELD_STORES

    def _guard_bounds(self) -> None:
        for register, numbers in self.bounds.items():
            if register in self.held_registers:
                self.guard(self.held_registers[register] < numbers.stop)

    def commit(self) -> Exit:
        self._guard_bounds()
        for cells, value in self.held_stores.values():
            if not self.is_popped(cells, self.registers):
                self.path.append(Store(cells.access, value))
        self.path += [Write(register, value) for register, value in self.held_registers.items()]
        if self.held_amounts:
            self.path.append(Tally(tuple(self.held_amounts.items())))
            self.held_amounts = {}
        self.committed |= self.held_registers
        self.held_stores, self.held_registers, self.must_commit = {}, {}, False
        self.last_commit = Exit(self.location, self.steps)
        return self.last_commit

    @staticmethod
    def is_popped(cells: Cells, registers: dict[Register, Value]) -> bool:
        """Whether these cells lie above the top of their stack, where nothing will read them."""
        stack = cells.access.memory
        if not isinstance(stack, Stack) or stack.depth not in registers:
            return False
        base, depth = split(registers[stack.depth])
        return base is cells.base and (cells.offset - depth) % (1 << 32) < 1 << 31
