"""Writing a Python function that works values out as numbers, with None for those that are not known."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

from isakit.isa.arithmetic import COMPUTE, to_signed
from isakit.isa.values import Node, Value

MOST_LINES = 4000  # Python needs some 10 KB to compile each


class TooLong(BaseException):
    """No `except` of a body's own may hide that."""


class FunctionText:
    """The text names no number and no register, so functions that differ only in those are compiled once."""

    def __init__(self, parameters: str) -> None:
        self._parameters = parameters
        self._lines: list[str] = []
        self._constants: list[object] = []
        self.begin_path(is_repeating=False)

    def begin_path(self, *, is_repeating: bool) -> None:
        """While a path repeats an earlier one, nothing is written, and values get the same names again."""
        self.is_repeating, self.place = is_repeating, 0
        self.names: dict[Value | None, str] = {None: "None"}

    def write(self, line: str) -> None:
        self.place += 1
        if not self.is_repeating:
            self._lines.append(line)
        if len(self._lines) > MOST_LINES:
            raise TooLong

    def constant(self, thing: object) -> str:
        self._constants.append(thing)
        return f"c{len(self._constants) - 1}"

    def define(self, value: Value, expression: str) -> str:
        name = self.names[value] = f"v{self.place}"
        self.write(f"{name} = {expression}")
        return name

    def name(self, value: Value | None) -> str:
        """A node is worked out where it is first needed. A leaf that was never defined is not known."""
        if name := self.names.get(value):
            return name
        if not isinstance(value, Node):
            return self.constant(value.limit) if value is not None else "None"
        return self.define(value, self._expression(value)) if value.operands else "None"

    def function(self) -> Any:
        body = "\n  ".join(self._lines)
        return _maker(self._parameters, body, len(self._constants))(*self._constants)

    def _expression(self, node: Node) -> str:
        a, *others = map(self.name, node.operands)
        bits, mask = node.operands[0].bits, (1 << node.bits) - 1
        if compute := COMPUTE.get(node.op):
            b = others[0]
            result = f"({a} + {b})" if node.op == "add" else f"{self.constant(compute)}({a}, {b}, {bits})"
            zero_if = {"and": f"0 in ({a}, {b})", "mul": f"0 in ({a}, {b})", "lt_u": f"{b} == 0"}.get(node.op)
            unknown = f"(0 if {zero_if} else None)" if zero_if else "None"
            return f"{unknown} if {a} is None or {b} is None else {result} & {mask}"
        if node.op == "select":
            result = f"{others[0]} if {a} else {others[1]}"
        elif node.op == "extend":
            result = f"{self.constant(to_signed)}({a}, {bits}) & {mask}"
        else:
            result = f"{a}.bit_length()" if node.op == "bit_length" else f"{a} & {mask}"
        return f"None if {a} is None else {result}"


@lru_cache(maxsize=1024)
def _maker(parameters: str, body: str, constants: int) -> Callable[..., object]:
    names = ", ".join(f"c{index}" for index in range(constants))
    made: dict[str, Callable[..., object]] = {}
    exec(f"def make({names}):\n def function({parameters}):\n  {body}\n return function", made)
    return made["make"]
