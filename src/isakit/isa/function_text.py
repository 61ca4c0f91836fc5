"""Writing a Python function that works values out as numbers, with None for those that are not known."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

from isakit.isa.arithmetic import FORMULA_NAMES, formula
from isakit.isa.values import Node, Value

MOST_LINES = 4000  # Python needs some 10 KB to compile each
# When an operation gives 0, whatever its other operand is.
_ZERO_IF = {"and": "0 in ({0}, {1})", "mul": "0 in ({0}, {1})", "lt_u": "{1} == 0"}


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
        self.names: dict[Value, str] = {}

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
        if value is None:
            return "None"
        if name := self.names.get(value):
            return name
        if not isinstance(value, Node):
            return self.constant(value.limit)
        return self.define(value, self._expression(value)) if value.operands else "None"

    def function(self) -> Any:
        body = "\n  ".join(self._lines)
        return _maker(self._parameters, body, len(self._constants))(*self._constants)

    def _expression(self, node: Node) -> str:
        names = [*map(self.name, node.operands)]
        result = formula(node.op, names, node.operands[0].bits, node.bits)
        is_unknown = " or ".join(f"{name} is None" for name in (names[:1] if node.op == "select" else names))
        unknown = f"(0 if {_ZERO_IF[node.op].format(*names)} else None)" if node.op in _ZERO_IF else "None"
        return f"{unknown} if {is_unknown} else {result}"


@lru_cache(maxsize=1024)
def _maker(parameters: str, body: str, constants: int) -> Callable[..., object]:
    names = ", ".join(f"c{index}" for index in range(constants))
    made: dict[str, Callable[..., object]] = {**FORMULA_NAMES}
    exec(f"def make({names}):\n def function({parameters}):\n  {body}\n return function", made)
    return made["make"]
