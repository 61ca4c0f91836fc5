"""The syntax tree. Names keep their token, for error messages; statements keep their lines, for debuggers."""

from __future__ import annotations

from isakit.vsl.scanner import Token


class Number:
    def __init__(self, value: int) -> None:
        self.value = value


class Name:
    def __init__(self, token: Token) -> None:
        self.token = token


class Call:
    def __init__(self, name: Token, arguments: list[Expression]) -> None:
        self.name, self.arguments = name, arguments


class Chain:
    """Operators of one precedence, applied left to right. It is flat, so a long sum is not a deep tree."""

    def __init__(self, first: Expression, rest: list[tuple[str, Expression]]) -> None:
        self.first, self.rest = first, rest


Expression = Number | Name | Call | Chain


class Declare:
    def __init__(self, lines: range, names: list[Token]) -> None:
        self.lines, self.names = lines, names


class Assign:
    def __init__(self, lines: range, name: Token, value: Expression) -> None:
        self.lines, self.name, self.value = lines, name, value


class Return:
    def __init__(self, lines: range, value: Expression) -> None:
        self.lines, self.value = lines, value


class Print:
    def __init__(self, lines: range, items: list[Expression | bytes]) -> None:
        self.lines, self.items = lines, items


class If:
    def __init__(
        self,
        lines: range,
        condition: Expression,
        then: Statement,
        else_lines: range,
        otherwise: Statement | None,
    ) -> None:
        self.lines, self.condition, self.then = lines, condition, then
        self.else_lines, self.otherwise = else_lines, otherwise


class While:
    def __init__(self, lines: range, condition: Expression, body: Statement, done_lines: range) -> None:
        self.lines, self.condition, self.body, self.done_lines = lines, condition, body, done_lines


class Block:
    """Also stands for CONTINUE, with no statements."""

    def __init__(self, statements: list[Statement]) -> None:
        self.statements = statements


Statement = Declare | Assign | Return | Print | If | While | Block


class Function:
    def __init__(
        self, lines: range, name: Token, parameters: list[Token], body: Statement, end_lines: range
    ) -> None:
        self.lines, self.name, self.parameters = lines, name, parameters
        self.body, self.end_lines = body, end_lines
