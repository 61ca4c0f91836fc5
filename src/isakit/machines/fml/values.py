"""What the text of an argument is worth: a number, a name, or an expression of them."""

import re
from functools import cached_property
from typing import TYPE_CHECKING

from isakit.assembler import Assembly, Mistake, Span
from isakit.assembler.layout import fit
from isakit.machines.fml.lexical import NAME, whole_number_at

if TYPE_CHECKING:
    from isakit.assembler.expressions import Expression, ExpressionParser, Value


def _is_word(text: str) -> bool:
    """A number or a slip for one, if it is no name."""
    return not text or text.removeprefix("-").isalnum()


def _is_name(text: str) -> bool:
    return bool(NAME.fullmatch(text.replace("_", ""))) and text != "-"


class Values:
    def __init__(self, assembly: Assembly) -> None:
        self._report, self._symbols = assembly.report, assembly.symbols
        self.constants: dict[str, int] = {}  # as written: a symbol would make 0xFFFFFFFF negative

    def names_in(self, at: Span) -> list[Span]:
        text = at.text.replace("_", "")
        if NAME.fullmatch(text):
            return [at]
        return [] if _is_word(text) else self._parse(at).names

    def value(self, at: Span) -> int:
        """With its sign. It fits in a cell."""
        text = at.text.replace("_", "")
        if symbol := self._symbols.get(text):
            self._symbols.note_use(text, at)
            return symbol.value
        if NAME.fullmatch(text):
            return self._value_of(at)[0]
        number = whole_number_at(at) if _is_word(text) else self._parse(at).evaluate(self._value_of)[0]
        fit(number, 32, at)
        return number

    def _value_of(self, at: Span) -> "Value":
        name = at.text.replace("_", "")
        if name not in self._symbols and not self._symbols.to_blame(name):
            self._refuse_habits(name, at)
        symbol = self._symbols.find(name, at, "`#{0}`, and a variable as `@{0}`")
        return self.constants.get(name, symbol.value), False

    def _refuse_habits(self, name: str, at: Span) -> None:
        terms = name.removeprefix("-").split("-")
        if "-" in name and all(term in self._symbols or term[:1].isdigit() for term in terms):
            arithmetic = f"({'-' * name.startswith('-')}{' - '.join(terms)})"
            raise Mistake(
                at, f"`{name}` is not defined; a name may hold `-`, so to subtract write `{arithmetic}`"
            )
        if name.lower() in ("s", "x", "y"):
            raise Mistake(at, f"`{name}` has no value until the program runs, so it must stand alone")
        if re.fullmatch(r"[rR]\d\d?|[A-Dz]|[eE]?[A-Da-d][xX]", name):
            raise Mistake(at, f"`{name}` is not defined; the registers are `x` and `y`, and `s` is the stack")
        if re.fullmatch(r"-?\d*\.\d+|\d[0-9A-Fa-f]*[hH]", name):
            whole_number_at(at)

    def _parse(self, at: Span) -> "Expression":
        text = at.text
        if "," in text.replace("','", ""):
            raise Mistake(at, "FML has no commas: arguments stand between spaces, and `:` takes one number")
        if text[0] == "#":
            raise Mistake(at, f"`#` only defines a label; write `{text[1:]}`")
        if text[0] in "@[":
            raise Mistake(at, f"the cell at an address is written `${text.strip('@[]')}`")
        if text[0] == "!":
            raise Mistake(at, f"`!` only defines a constant; write `{text[1:]}`")
        parser, pattern = self._parser
        return parser.whole(at, pattern)

    @cached_property
    def _parser(self) -> "tuple[ExpressionParser, re.Pattern[str]]":
        from isakit.assembler.expressions import ExpressionParser
        from isakit.assembler.tokens import token_pattern

        parser = ExpressionParser(self._report, is_name=_is_name, number=whole_number_at)
        return parser, token_pattern(word=r"(?:[^\W_]|\.)[\w.-]*", mark=r"[^\s_]")
