"""The expressions of every assembler: numbers, characters, names, brackets and C's operators.

Nothing here recurses, so an expression may be as long and as deeply nested as a line can be.
"""

import operator
import re
from collections.abc import Callable, Container, Mapping

from isakit.assembler.literals import character_value, number_value
from isakit.assembler.report import Mistake, Report
from isakit.assembler.tokens import END, Tokens, is_name
from isakit.diagnostics import Span

_VALUE_BITS = 1024  # Far more than any word holds, and few enough that no step takes long.

Value = tuple[int, bool]  # a number, and whether it is an address
Extent = tuple[int, int, tuple[int, str] | None]


def _divide(left: int, right: int) -> int:
    quotient = abs(left) // abs(right)
    return quotient if (left < 0) == (right < 0) else -quotient


PREFIXES: Mapping[str, Callable[[int], int]] = {"+": operator.pos, "-": operator.neg, "~": operator.invert}
_INFIXES: Mapping[str, tuple[int, Callable[[int, int], int]]] = {
    "|": (1, operator.or_),
    "^": (2, operator.xor),
    "&": (3, operator.and_),
    "<<": (4, lambda left, right: left << min(right, _VALUE_BITS + 1)),
    ">>": (4, operator.rshift),
    "+": (5, operator.add),
    "-": (5, operator.sub),
    "*": (6, operator.mul),
    "/": (6, _divide),
    "%": (6, lambda left, right: left - right * _divide(left, right)),
}
_BRACKET, _PREFIX = 0, 7  # their precedence
_STARTS_AN_INFIX = {text[0] for text in _INFIXES}


class Operation:
    """One operator, where it was written. It works on a stack of numbers with their count of labels.

    The count tells an address from a distance: it is 1 for `end - 1`, and 0 for `end - start`.
    """

    def __init__(self, at: Span, precedence: int, function: Callable[..., int]) -> None:
        self.at, self.precedence, self._function = at, precedence, function

    def apply(self, stack: list[tuple[int, int]]) -> None:
        count = 1 if self.precedence == _PREFIX else 2
        numbers, labels = zip(*stack[-count:], strict=True)
        try:
            number = self._function(*numbers)
        except ZeroDivisionError:
            raise Mistake(self.at, "this divides by zero") from None
        except ValueError:
            raise Mistake(self.at, f"this shifts by {numbers[-1]}, and a count cannot be negative") from None
        if number.bit_length() > _VALUE_BITS:
            raise Mistake(self.at, f"this makes a number of more than {_VALUE_BITS:,} bits")
        stack[-count:] = [(number, self._function(*labels) if self.is_sign else any(labels))]

    @property
    def is_sign(self) -> bool:
        return self.at.text in ("+", "-")


class Expression:
    """`steps` are in postfix order: a number, the place of a name, or an operation."""

    __slots__ = ("at", "names", "steps")

    def __init__(self, steps: list[int | Span | Operation], names: list[Span], at: Span) -> None:
        self.steps, self.names, self.at = steps, names, at

    @property
    def only_adds(self) -> bool:
        return all(step.is_sign for step in self.steps if isinstance(step, Operation))

    def evaluate(self, value_of: Callable[[Span], Value]) -> Value:
        stack: list[tuple[int, int]] = []
        for step in self.steps:
            if isinstance(step, int):
                stack.append((step, 0))
            elif isinstance(step, Operation):
                step.apply(stack)
            else:
                stack.append(value_of(step))
        number, labels = stack[0]
        return number, labels == 1


class ExpressionParser:
    """A language says which of its words are names, what the others are worth, and what its prefixes do."""

    def __init__(
        self,
        report: Report,
        *,
        is_name: Callable[[str], object] = is_name,
        number: Callable[[Span], int] = number_value,
        prefixes: Mapping[str, Callable[[int], int]] = PREFIXES,
        on_name: Callable[[Span], None] | None = None,
    ) -> None:
        self._on_name = on_name
        self._report, self._is_name, self._number, self._prefixes = report, is_name, number, prefixes

    def whole(self, at: Span, pattern: re.Pattern[str]) -> Expression:
        """All of a text, which `pattern` cuts into tokens."""
        tokens = Tokens(at.line, pattern, at.start, at.end)
        expression, after = self.require(tokens, 0)
        if tokens.texts[after] != END:
            raise Mistake(tokens.span(after), tokens.unexpected(after, "an operator, such as `+`"))
        return expression

    def require(self, tokens: Tokens, first: int) -> tuple[Expression, int]:
        """The expression that starts here, and the index after it."""
        _, after, failure = self.measure(tokens.texts, first)
        if failure:
            raise Mistake(tokens.span(failure[0]), tokens.unexpected(*failure))
        return self.build(tokens, first, after), after

    def measure(self, texts: list[str], first: int, reserved: Container[str] = ()) -> Extent:
        """Where the longest plain sum ends, and where the longest expression does; `first` if there is none.

        If more was begun, also where that failed and what was expected. `reserved` words are in lower case.
        """
        index = sum_end = end = first
        depth, is_sum = 0, True
        while True:
            start = index
            while texts[index] == "(" or texts[index] in self._prefixes:
                depth += texts[index] == "("
                is_sum = is_sum and index == start == first and texts[index] in ("+", "-")
                index += 1
            term = texts[index]
            if not self._is_term(term) or (term.lower() in reserved and self._is_name(term)):
                return sum_end, end, (index, "a number or a name")
            index += 1
            while depth and texts[index] == ")":
                depth, index = depth - 1, index + 1
            if not depth:
                sum_end, end = index if is_sum else sum_end, index
            infix = _infix_at(texts, index) if texts[index] in _STARTS_AN_INFIX else None
            if not infix:
                return sum_end, end, (index, "`)`") if depth else None
            is_sum = is_sum and infix in ("+", "-")
            index += len(infix)

    def build(self, tokens: Tokens, first: int, after: int) -> Expression:
        """The expression between two indexes that `measure` gave, by the shunting-yard algorithm."""
        if after == first + 1:
            at = tokens.span(first)
            term = self._term(tokens.texts[first], at)
            return Expression([term], [at] if term is at else [], at)
        texts, index, wants_term = tokens.texts, first, True
        steps: list[int | Span | Operation] = []
        waiting: list[Operation] = []
        while index < after:
            text, at = texts[index], tokens.span(index)
            if not wants_term:
                infix = _infix_at(texts, index)
                precedence, function = _INFIXES[infix] if infix else (_BRACKET + 1, operator.add)
                while waiting and waiting[-1].precedence >= precedence:
                    steps.append(waiting.pop())
                if infix:
                    last = index + len(infix) - 1
                    waiting.append(Operation(tokens.span(index, last), precedence, function))
                    index, wants_term = last, True
                else:
                    waiting.pop()  # the bracket that this one closes
            elif text == "(":
                waiting.append(Operation(at, _BRACKET, operator.pos))
            elif text in self._prefixes:
                waiting.append(Operation(at, _PREFIX, self._prefixes[text]))
            else:
                steps.append(self._term(text, at))
                wants_term = False
            index += 1
        steps += reversed(waiting)
        names = [step for step in steps if isinstance(step, Span)]
        return Expression(steps, names, tokens.span(first, after - 1))

    def _term(self, text: str, at: Span) -> int | Span:
        if self._is_name(text):
            if self._on_name:
                self._on_name(at)
            return at
        return character_value(at, self._report) if text[0] == "'" else self._number(at)

    def _is_term(self, text: str) -> bool:
        """A word or a character; not a string, and not a mark."""
        if text in self._prefixes:
            return False
        return text[0] != '"' if len(text) > 1 else text.isalnum() or bool(self._is_name(text))


def _infix_at(texts: list[str], index: int) -> str | None:
    """A token is one mark, so a shift is two."""
    text = texts[index]
    if text in ("<", ">"):
        text += texts[index + 1]
    return text if text in _INFIXES else None
