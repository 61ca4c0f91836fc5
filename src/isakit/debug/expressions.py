"""The expression language: C's operators on signed 64-bit numbers, over the names of a `Scope`."""

import operator
import re
from collections.abc import Callable

from isakit.debug.terms import BITS, Scope, Term, number
from isakit.errors import Error, printable, refuse
from isakit.isa import Cpu, Value, select
from isakit.isa.values import Known

TOKEN = re.compile(r"\$?[^\W\d][\w.]*|\$?\d\w*|'(?:\\.|[^\\])'|<<|>>|[<>=!]=|&&|\|\||\S")
NAME = re.compile(r"\$?[^\W\d][\w.]*")
DOLLAR_NUMBER = re.compile(r"\$[0-9A-Fa-f]+")  # unless it is a register, as $A may be
ESCAPES = {"n": "\n", "t": "\t", "r": "\r", "0": "\0"}
MOST_TOKENS = 200

# From the loosest to the tightest. Unlike in C, `x & 1 == 0` compares last.
LEVELS = ("||", "&&", "== != < <= > >=", "|", "^", "&", "<< >>", "+ -", "* / %")
PRECEDENCE = {symbol: level for level, symbols in enumerate(LEVELS) for symbol in symbols.split()}


def shift_right(value: Value, count: Value) -> Value:
    return select(value.signed < 0, ~(~value >> count), value >> count)


BINARY: dict[str, Callable[[Value, Value], Value]] = {
    "||": lambda a, b: (a | b) != 0,
    "&&": lambda a, b: (a != 0) & (b != 0),
    "==": operator.eq,
    "!=": operator.ne,
    "<": lambda a, b: a.signed < b,
    "<=": lambda a, b: a.signed <= b,
    ">": lambda a, b: a.signed > b,
    ">=": lambda a, b: a.signed >= b,
    "|": operator.or_,
    "^": operator.xor,
    "&": operator.and_,
    "<<": operator.lshift,
    ">>": shift_right,
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": lambda a, b: a.signed // b,
    "%": lambda a, b: a.signed % b,
}
UNARY: dict[str, Callable[[Value], Value]] = {"-": operator.neg, "~": operator.invert, "!": lambda a: a == 0}


def parse(text: str, scope: Scope) -> Term:
    parser = Parser(text, scope)
    term = parser.expression()
    if parser.next:
        raise parser.unexpected("an operator")
    return term


class Parser:
    def __init__(self, text: str, scope: Scope) -> None:
        self.scope, self.tokens = scope, TOKEN.findall(text)[::-1]
        if len(self.tokens) > MOST_TOKENS:
            raise refuse(f"an expression may have {MOST_TOKENS} names, numbers and signs at most")

    @property
    def next(self) -> str:
        return self.tokens[-1] if self.tokens else ""

    def accept(self, token: str) -> bool:
        return self.next == token and bool(self.tokens.pop())

    def unexpected(self, wanted: str) -> Error:
        found = f"`{printable(self.next[:40])}`" if self.next else "the end"
        return refuse(f"expected {wanted}, found {found}" + "; to compare, write ==" * (self.next == "="))

    def expression(self, loosest: int = 0) -> Term:
        left = self.operand()
        while PRECEDENCE.get(self.next, -1) >= loosest:
            symbol = self.tokens.pop()
            left = self.binary(symbol, left, self.expression(PRECEDENCE[symbol] + 1))
        return left

    def enclosed(self, closer: str) -> Term:
        term = self.expression()
        if not self.accept(closer):
            raise self.unexpected(f"`{closer}`")
        return term

    def operand(self) -> Term:
        if self.accept("("):
            return self.enclosed(")")
        if self.accept("["):
            return self.scope.word(self.enclosed("]"))
        if self.accept("*"):
            return self.scope.word(self.operand())
        if self.accept("&"):
            return address_of(self.operand())
        if self.next in UNARY:
            apply, inner = UNARY[self.tokens.pop()], self.operand()
            return Term(lambda cpu: apply(inner.read(cpu)).resize(BITS), is_constant=inner.is_constant)
        if DOLLAR_NUMBER.fullmatch(self.next) and not self.scope.find_part(self.next):
            return number(literal(f"0x{self.tokens.pop()[1:]}"))
        if NAME.fullmatch(self.next):
            return self.named(self.tokens.pop())
        if self.next[:1].isdigit() or (self.next.startswith("'") and len(self.next) > 1):
            return number(literal(self.tokens.pop()))
        raise self.unexpected("a number or a name")

    def named(self, name: str) -> Term:
        if self.accept("["):
            return self.scope.element(name, self.enclosed("]"))
        if not self.accept("("):
            return self.scope.name(name)
        if name == "signed":
            inner = self.enclosed(")")
            return Term(lambda cpu: inner.read(cpu).resize(inner.bits).signed.resize(BITS), inner.bits)
        if name != "len":
            raise refuse(f"there is no function `{name}`, only signed(value) and len(stack)")
        if not NAME.fullmatch(self.next):
            raise self.unexpected("a stack's name")
        term = self.scope.length(self.tokens.pop())
        if not self.accept(")"):
            raise self.unexpected("`)`")
        return term

    def binary(self, symbol: str, left: Term, right: Term) -> Term:
        apply, scope = BINARY[symbol], self.scope

        def read(cpu: Cpu) -> Value:
            a = left.read(cpu)
            if isinstance(a, Known) and symbol == ("||" if int(a) else "&&"):
                return (a != 0).resize(BITS)
            b = right.read(cpu)
            if symbol in ("/", "%"):
                return scope.only_if(cpu, b != 0, lambda: apply(a, b), "the divisor is zero")
            return apply(a, b).resize(BITS)

        return Term(read, is_constant=left.is_constant and right.is_constant)


def address_of(term: Term) -> Term:
    if term.is_constant:  # A label is its address already.
        return term
    if term.place is None or term.place.address is None:
        raise refuse("`&` takes something in memory")
    return Term(term.place.address)


def literal(token: str) -> int:
    if token.startswith("'"):
        return ord(ESCAPES.get(token[2], token[2]) if token[1] == "\\" else token[1])
    try:
        value = int(token, 10 if token.isdigit() else 0)
    except ValueError:
        raise refuse(f"`{token[:40]}` is not a number such as 42, 0x2a or 0b101010") from None
    if value >> BITS:
        raise refuse(f"{token[:40]} does not fit in {BITS} bits")
    return value
