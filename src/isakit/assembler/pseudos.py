"""Pseudo-instructions as the instructions that they stand for."""

import re
from collections.abc import Callable, Mapping
from functools import cache

from isakit.assembler.encoding import encode
from isakit.assembler.expressions import PREFIXES, Expression, ExpressionParser, Value
from isakit.assembler.layout import fit
from isakit.assembler.lexical import Lexical
from isakit.assembler.report import Mistake, Report
from isakit.assembler.spellings import Argument, Form, Match, Matcher, by_mnemonic, forms_of
from isakit.assembler.syntax import Syntax
from isakit.assembler.tokens import Tokens
from isakit.diagnostics import Line, Span
from isakit.errors import refuse
from isakit.isa import Choice, Machine, Number, Relative
from isakit.isa.arithmetic import to_signed
from isakit.isa.instructions import Pseudo

STAND_IN, HERE = "_operand_", "."  # In an expansion, the first and a letter are a name for that operand.


class Expansions:
    """Each is parsed once, when it is first needed."""

    def __init__(self, machine: Machine, syntax: Syntax) -> None:
        self._machine, self._syntax, self._lexical = machine, syntax, Lexical(syntax)
        self._parser = ExpressionParser(
            Report(),
            is_name=self._lexical.is_name,
            number=self._lexical.number,
            prefixes={**PREFIXES, **syntax.functions},
        )
        self._forms = by_mnemonic(form for each in machine.instructions for form in forms_of(each))
        self._parsed: dict[tuple[Pseudo, str], list[Match]] = {}

    def of(self, form: Form) -> list[Match]:
        pseudo = form.instruction
        assert isinstance(pseudo, Pseudo)
        if (key := (pseudo, form.spelling)) not in self._parsed:
            fields: dict[str, object] = {letter: STAND_IN + letter for letter in pseudo.operands}
            fields |= {
                letter: pseudo.operands[letter].written(code, 0) for letter, code in form.implied.items()
            }
            self._parsed[key] = [self._parse(pseudo, line.format_map(fields)) for line in pseudo.lines]
        return self._parsed[key]

    def _parse(self, pseudo: Pseudo, text: str) -> Match:
        choices = {STAND_IN + letter for letter, kind in pseudo.operands.items() if isinstance(kind, Choice)}
        try:
            tokens = Tokens(Line("", 1, text), self._lexical.pattern)
            if forms := self._forms.get(tokens.texts[0].lower()):
                return Matcher(tokens, self._parser, self._syntax.optional_commas, choices).match(forms, 0)[0]
            cause = f"there is no instruction `{tokens.texts[0]}`"
        except Mistake as mistake:
            cause = re.sub(rf"{STAND_IN}(\w)", r"{\1}", mistake.message)
        raise refuse(f"the description of {self._machine.name} is wrong in `{pseudo.spelling}`: {cause}")

    def words(
        self, match: Match, part: Match, start: int, address: int, value_of: Callable[[Span], Value], at: Span
    ) -> list[int]:
        """Of one instruction of a pseudo-instruction that begins at `start`."""
        form, arguments = match
        values = {STAND_IN + each.letter: _value(form, each, value_of) for each in arguments}
        places = {STAND_IN + each.letter: each.expression.at for each in arguments if each.expression}
        values[HERE] = start, True

        def look_up(name: Span) -> Value:
            return values[name.text] if name.text in values else value_of(name)

        placed = tuple(each._replace(expression=_blaming(each.expression, places, at)) for each in part[1])
        return encode(self._machine, part[0], placed, address, lambda _, each: each.evaluate(look_up), at)


def _value(form: Form, argument: Argument, value_of: Callable[[Span], Value]) -> Value:
    if argument.expression is None:
        return argument.choice or 0, False
    (number, is_address), kind = (
        argument.expression.evaluate(value_of),
        form.instruction.operands[argument.letter],
    )
    if isinstance(kind, Number) and not isinstance(kind, Relative):
        unsigned = fit(number, kind.bits, argument.expression.at)
        number = to_signed(unsigned, kind.bits) if kind.signed else number
    return number, is_address


def _blaming(expression: Expression | None, places: Mapping[str, Span], at: Span) -> Expression | None:
    """The same, with its errors at the operand that the user wrote."""
    if expression is None:
        return None
    written = next((places[name.text] for name in expression.names if name.text in places), at)
    return Expression(expression.steps, expression.names, written)


expansions_of = cache(Expansions)
