"""Stand-ins for what a body expects as a plain Python thing, and the baseline knows only as it runs."""

from __future__ import annotations

import sys
from collections.abc import Callable, Hashable, Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from opcode import opmap
from types import CodeType, FrameType
from typing import NoReturn

from isakit.isa import Register, Value
from isakit.isa.mistakes import FRAMEWORK
from isakit.isa.values import Node, NotKnown


class Identified(BaseException):
    """A body wants to know which register an operand is, so it must be explored for each."""

    def __init__(self, origin: Hashable) -> None:
        self.origin = origin


class AnyRegister(Register):
    """The register in a slot of the state. A body may read it, write it and ask for its width.

    Comparing it with a register is one decision, where anything else would be one for each that it may be.
    """

    def __init__(self, slot: Value, bits: int, origin: Hashable, slots: Mapping[Register, int]) -> None:
        self.slot, self.bits, self.origin, self.slots = slot, bits, origin, slots

    def _identify(self, *arguments: object) -> NoReturn:
        raise Identified(self.origin) if self.origin else NotKnown

    __getattr__ = __hash__ = __repr__ = _identify

    def __eq__(self, other: object) -> bool:
        if isinstance(other, AnyRegister):
            return bool(int(self.slot == other.slot))
        return (
            isinstance(other, Register) and other in self.slots and bool(int(self.slot == self.slots[other]))
        )


@cache
def tests_identity(code: CodeType) -> bool:
    is_suspect = opmap["IS_OP"] in code.co_code[::2] or not {"id", "is_", "is_not"}.isdisjoint(code.co_names)
    return is_suspect and not code.co_filename.startswith(FRAMEWORK)


@contextmanager
def noticing_identity() -> Iterator[None]:
    """No object can intercept `is`, so a function that uses it is not given a stand-in for a register."""

    def on_call(frame: FrameType, event: str, argument: object) -> None:
        if tests_identity(frame.f_code):
            for given in frame.f_locals.values():
                for each in given if isinstance(given, tuple | list) else (given,):
                    if isinstance(each, AnyRegister) and each.origin:
                        raise Identified(each.origin)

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
