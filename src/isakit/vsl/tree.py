"""The syntax tree. Names keep their token, for error messages; statements keep their lines, for debuggers."""

from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from isakit.vsl.scanner import Token

if TYPE_CHECKING:
    Expression: TypeAlias = "Number | Name | Call | Chain"
    Statement: TypeAlias = "Declare | Assign | Return | Print | If | While | Block"
else:  # A quoted name in a NamedTuple would cost every start a call of `compile`.
    Expression = Statement = object


class Number(NamedTuple):
    value: int


class Name(NamedTuple):
    token: Token


class Call(NamedTuple):
    name: Token
    arguments: list[Expression]


class Chain(NamedTuple):
    """Operators of one precedence, applied left to right. It is flat, so a long sum is not a deep tree."""

    first: Expression
    rest: list[tuple[str, Expression]]


class Declare(NamedTuple):
    lines: range
    names: list[Token]


class Assign(NamedTuple):
    lines: range
    name: Token
    value: Expression


class Return(NamedTuple):
    lines: range
    value: Expression


class Print(NamedTuple):
    lines: range
    items: list[Expression | bytes]


class If(NamedTuple):
    lines: range
    condition: Expression
    then: Statement
    else_lines: range
    otherwise: Statement | None


class While(NamedTuple):
    lines: range
    condition: Expression
    body: Statement
    done_lines: range


class Block(NamedTuple):
    """Also stands for CONTINUE, with no statements."""

    statements: list[Statement]


class Function(NamedTuple):
    lines: range
    name: Token
    parameters: list[Token]
    body: Statement
    end_lines: range
