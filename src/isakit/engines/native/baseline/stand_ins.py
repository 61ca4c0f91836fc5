"""Stand-ins for what a body expects as a plain Python thing, and the baseline knows only as it runs."""

from __future__ import annotations

import sys
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from itertools import pairwise
from opcode import opmap
from types import CodeType, FrameType
from typing import NoReturn

from isakit.isa import Register, Value
from isakit.isa.mistakes import FRAMEWORK
from isakit.isa.values import Node, NotKnown


class Identified(BaseException):
    """A body wants to know whether an operand is one of these registers, so each needs a way of its own."""

    def __init__(self, origin: Hashable, registers: Iterable[Register]) -> None:
        self.origin, self.registers = origin, registers


class AnyRegister(Register):
    """The register in a slot of the state. A body may read it, write it and ask for its width.

    Comparing it with a register is one decision, where anything else would be one for each that it may be.
    """

    def __init__(self, slot: Value, bits: int, origin: Hashable, slots: Mapping[Register, int]) -> None:
        self.slot, self.bits, self.origin, self.slots = slot, bits, origin, slots

    def _identify(self, *arguments: object) -> NoReturn:
        raise Identified(self.origin, self.slots) if self.origin else NotKnown

    __getattr__ = __hash__ = __repr__ = _identify

    def __eq__(self, other: object) -> bool:
        if isinstance(other, AnyRegister):
            return bool(int(self.slot == other.slot))
        return (
            isinstance(other, Register) and other in self.slots and bool(int(self.slot == self.slots[other]))
        )


@cache
def told_by_identity(code: CodeType) -> list[str] | None:
    """The global names that stand after `is` in a function. None if it may test any other identity."""
    if code.co_filename.startswith(FRAMEWORK):
        return []
    if not {"id", "is_", "is_not"}.isdisjoint(code.co_names):
        return None
    if opmap["IS_OP"] not in code.co_code[::2]:
        return []
    from dis import get_instructions

    tests = [pair for pair in pairwise(get_instructions(code)) if pair[1].opname == "IS_OP"]
    if any(test.is_jump_target or right.opname not in ("LOAD_GLOBAL", "LOAD_CONST") for right, test in tests):
        return None
    return [right.argval for right, _ in tests if right.opname == "LOAD_GLOBAL"]


@contextmanager
def noticing_identity(set_apart: Mapping[Hashable, set[Register]]) -> Iterator[None]:
    """No object can intercept `is`, so a function is given no stand-in for a register that it tests for.

    `set_apart` has, by their origin, the registers that stand-ins are known not to be.
    """

    def on_call(frame: FrameType, event: str, argument: object) -> None:
        if (names := told_by_identity(frame.f_code)) == []:
            return
        named = [frame.f_globals.get(name) for name in names or ()]
        for given in frame.f_locals.values():
            for each in given if isinstance(given, tuple | list) else (given,):
                if isinstance(each, AnyRegister) and each.origin:
                    tested = {it for it in each.slots if names is None or any(it is other for other in named)}
                    if tested - set_apart.get(each.origin, set()):
                        raise Identified(each.origin, tested)

    before = sys.gettrace()
    sys.settrace(on_call)
    try:
        yield
    finally:
        sys.settrace(before)


class AnyNumber(Node):
    """A Python `int`, such as `cpu.here`. It takes a value's width, and bails out where it would wrap."""

    __slots__ = ("guard",)

    def __init__(self, value: Value, guard: Callable[[Value], None]) -> None:
        assert isinstance(value, Node)
        super().__init__(value.graph, "resize", value.bits, (value,), value.limit)
        self.guard = guard

    def fitted(self, bits: int) -> Value:
        self.guard(self.operands[0] < 1 << bits)
        return self.operands[0].resize(bits)

    def __add__(self, other: Value | int) -> Value:
        value = self.operands[0]
        if isinstance(other, AnyNumber):
            raise NotKnown
        if isinstance(other, Value):
            return self.fitted(other.bits) + other
        self.guard(value >= -other if other < 0 else value < (1 << self.bits) - other)
        return AnyNumber(value + other, self.guard)

    def __sub__(self, other: Value | int) -> Value:
        if isinstance(other, AnyNumber):
            raise NotKnown
        return self.fitted(other.bits) - other if isinstance(other, Value) else self + -other

    def __lt__(self, other: Value | int) -> Value:
        return self.operands[0].resize(64) < widened(other)

    def __gt__(self, other: Value | int) -> Value:
        return self.operands[0].resize(64) > widened(other)

    def __eq__(self, other: Value | int) -> Value:  # type: ignore[override]
        return self.operands[0].resize(64) == widened(other)

    def _unbounded(self, *arguments: object) -> NoReturn:
        raise NotKnown

    __hash__ = object.__hash__
    __radd__ = __add__
    __mul__ = __rmul__ = __lshift__ = __neg__ = __invert__ = _unbounded


def widened(other: Value | int) -> Value | int:
    if isinstance(other, int) and other < 0:
        raise NotKnown
    return other.resize(64) if isinstance(other, Value) else other
