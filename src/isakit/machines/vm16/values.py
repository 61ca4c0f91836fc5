"""What the text of an operand is worth: a number, a name, or an expression of them."""

import re
from contextlib import suppress
from functools import cached_property
from typing import TYPE_CHECKING

from isakit.assembler import Assembly, Mistake, Span, limits
from isakit.assembler.layout import fit
from isakit.assembler.literals import digits_value
from isakit.machines.vm16.names import Names, is_name

if TYPE_CHECKING:
    from isakit.assembler.expressions import Expression, ExpressionParser, Value


def _is_number(text: str) -> bool:
    """Or else a slip for one, such as `12x`."""
    unsigned = text.removeprefix("-")
    return unsigned.removeprefix("$").isalnum() and unsigned[0] in "$0123456789"


class Values:
    def __init__(self, assembly: Assembly, names: Names) -> None:
        self._report, self._names = assembly.report, names
        self._has_octal = assembly.machine.dialect == "manual"
        self._computed: dict[tuple[Span, str], Value] = {}  # `B = A + A` would double the work at each step.

    def word(self, at: Span, scope: str) -> int:
        """Like `value`, but after an error it goes on, so that the rest of the line is checked too."""
        with self._report:
            return self.value(at, scope)
        return 0

    def value(self, at: Span, scope: str) -> int:
        """The word that a text stands for."""
        (number, _), written = self._follow(at, scope)
        return fit(number, 16, written)

    def origin(self, at: Span, scope: str) -> int:
        return self.value(at, scope) if is_name(at.text) else self._follow(at, scope)[0][0]

    def distance(self, at: Span, scope: str, base: int) -> int:
        """The word of a relative operand. A name is a place to reach, and a number is how far."""
        rest = at._replace(start=at.start + 1)
        if is_name(rest.text):
            return self.word(rest, scope) - base
        if _is_number(rest.text):
            return self.word(rest, scope) * (-1 if at.text[0] == "-" else 1)
        if not self._parse(at).names:
            return self.word(at, scope)
        (target, is_address), _ = self._follow(rest, scope)
        if not is_address:
            cause = "a relative operand is a label to reach, as in `+loop+2`, or a distance in plain numbers"
            raise Mistake(at, cause)
        return fit(target, 16, rest) - base

    def show_constants(self) -> None:
        """Check the constants that are numbers, and show them beside the labels."""
        labels = self._names.labels
        for key, (at, text, scope) in self._names.constants.items():
            value = None
            if text.text[0] in "$0123456789":
                value = self.word(text, scope)
            elif text.text[0] not in "#[+-" and not is_name(text.text):
                with suppress(Mistake):  # It may stand for an operand, and is checked where it is used.
                    value = self.value(text, scope)
            if value is not None and key not in labels:
                labels.define(key, value, at, is_label=False)

    def _follow(self, at: Span, scope: str, seen: tuple[str, ...] = ()) -> "tuple[Value, Span]":
        """A text's value, and the text that gave it, at the end of any chain of constants."""
        names = self._names
        while is_name(text := at.text):
            key = names.resolve(at, scope)
            if key in seen:
                raise Mistake(at, f"the constant `{text}` is defined by itself")
            if len(seen) >= limits.NESTING:
                raise Mistake(at, f"constants are defined by one another more than {limits.NESTING} deep")
            if key in names.constants:
                _, at, scope = names.constants[key]
                seen = (*seen, key)
            elif label := names.labels.get(key):
                return (label.value, True), at
            else:
                raise names.undefined(at, scope)
        if _is_number(text):
            return (self._number(at), False), at
        if not text:
            raise Mistake(at, "a number or a name is missing here; it follows with no space, as in `#5`")
        if text[0] == '"':
            raise Mistake(
                at, "a string stands in `.text` with a label, and an operand names that, as in `#text`"
            )
        if (at, scope) not in self._computed:
            value = self._parse(at).evaluate(lambda name: self._follow(name, scope, seen)[0])
            self._computed[at, scope] = value
        return self._computed[at, scope], at

    def _number(self, at: Span) -> int:
        signed = at.text
        text, base = signed.removeprefix("-"), 10
        if text[0] == "$":
            text, base = text[1:], 16
        elif text[:2] in ("0x", "0X"):
            text, base = text[2:], 16
        elif text[:2] in ("0b", "0B"):
            text, base = text[2:], 2
        elif self._has_octal and text[0] == "0" and not text.strip("01234567"):
            base = 8
        value = digits_value(text, base, at)
        return -value if signed[0] == "-" else value

    def _parse(self, at: Span) -> "Expression":
        parser, pattern = self._parser
        return parser.whole(at, pattern)

    @cached_property
    def _parser(self) -> "tuple[ExpressionParser, re.Pattern[str]]":
        from isakit.assembler.expressions import ExpressionParser
        from isakit.assembler.tokens import token_pattern

        parser = ExpressionParser(self._report, is_name=is_name, number=self._number)
        return parser, token_pattern(word=r"\$?[\w@.]+")
