"""Matches a statement against the spellings in a machine's description."""

import re
from collections.abc import Iterable, Iterator, Mapping, Set
from functools import cache
from typing import NamedTuple

from isakit.assembler.expressions import Expression, ExpressionParser
from isakit.assembler.report import Mistake
from isakit.assembler.tokens import END, Tokens, is_name
from isakit.isa import Choice, Instruction, Mode, Operand, Register
from isakit.isa.instructions import Pseudo
from isakit.isa.modes import ModeOperand


class Form:
    """One way to write an instruction. `implied` holds the fields that its spelling leaves out."""

    def __init__(self, instruction: Instruction | Pseudo, spelling: str, implied: Mapping[str, int]) -> None:
        self.instruction, self.spelling, self.implied = instruction, spelling, implied


class Argument(NamedTuple):
    """What was written for one field: the number of a choice, or else a mode, an expression or both."""

    letter: str
    choice: int | None = None
    mode: Mode | None = None
    expression: Expression | None = None


Parse = tuple[tuple[Argument, ...], int]
Match = tuple[Form, tuple[Argument, ...]]


def forms_of(instruction: Instruction | Pseudo) -> list[Form]:
    """One form, unless a choice is part of a word, as in `B{c} {t}`: then one for each choice."""
    forms = [Form(instruction, instruction.spelling, {})]
    for letter, kind in instruction.operands.items():
        before, field, after = instruction.spelling.partition(f"{{{letter}}}")
        if isinstance(kind, Choice) and (not before or _joins(before[-1], "}") or _joins(after[:1], "{")):
            forms = [
                Form(instruction, form.spelling.replace(field, name), {**form.implied, letter: number})
                for form in forms
                for name, number in kind.codes.items()
            ]
    return forms


def by_mnemonic(forms: Iterable[Form]) -> dict[str, list[Form]]:
    table: dict[str, list[Form]] = {}
    for form in forms:
        table.setdefault(pieces(form.spelling)[0].lower(), []).append(form)
    return table


def _joins(neighbour: str, brace: str) -> bool:
    return neighbour.isalnum() or neighbour in ("_", ".", brace)


@cache
def pieces(spelling: str) -> tuple[str, ...]:
    """A spelling's tokens, with a field such as `{x}` as one."""
    return tuple(re.findall(r"\{\w\}|[\w.]+|\S", spelling))


def readable(spelling: str, operands: Mapping[str, Operand]) -> str:
    """A spelling for people: `ADD {x},{y}` is `ADD Rx,Ry` if the choices are R0, R1 and so on."""

    def name(letter: str) -> str:
        kind = operands[letter]
        stems = {name.rstrip("0123456789") for name in kind.names} if isinstance(kind, Choice) else set()
        return stems.pop() + letter if len(stems) == 1 else letter

    return re.sub(r"\{(\w)\}", lambda field: name(field[1]), spelling)


@cache
def _choices(kind: Choice) -> dict[tuple[str, ...], int]:
    """By their tokens: a name such as `$t0` has two."""
    return {pieces(name.lower()): number for name, number in kind.codes.items()}


@cache
def _lengths(kind: Choice) -> set[int]:
    return set(map(len, _choices(kind)))


@cache
def _modes(kind: ModeOperand) -> list[Mode]:
    """The shortest first, so that `#0` wins over `#{n}`."""
    allowed = [mode for mode in kind.modes if kind.allows(mode)]
    return sorted(allowed, key=lambda mode: ("{n}" in mode.spelling, mode.takes_word))


def reserved_words(forms: list[Form]) -> set[str]:
    return _reserved(tuple(kind for form in forms for kind in form.instruction.operands.values()))


@cache
def _reserved(kinds: tuple[Operand, ...]) -> set[str]:
    """The words that stand for themselves among these operands, and so are no labels there."""
    words: set[str] = set()
    for kind in kinds:
        if isinstance(kind, Choice):
            words.update(name.lower() for name in kind.codes)
        elif isinstance(kind, ModeOperand):
            words.update(piece.lower() for mode in kind.modes for piece in pieces(mode.spelling))
    return words


class Matcher:
    """Tries each form in turn, and remembers the furthest point of failure for the message.

    `stand_ins` are names that count as any choice, and give its number as an expression.
    """

    def __init__(
        self,
        tokens: Tokens,
        parser: ExpressionParser,
        optional_commas: bool = False,
        stand_ins: Set[str] = frozenset(),
    ) -> None:
        self._tokens, self._parser, self._optional_commas, self._stand_ins = (
            tokens,
            parser,
            optional_commas,
            stand_ins,
        )
        self._beyond_sums: set[Expression] = set()
        self._furthest = -1
        self._expected: list[str | Operand] = []
        self._reserved: Set[str] = set()

    def find(self, forms: list[Form], first: int) -> list[Match]:
        """The readings among which the operands' values decide. `forms` are those of the token at `first`.

        Where a spelling and an expression could both claim a word, a bracket or an operator, the spelling has
        it: forms whose operands are plain sums win, and of those the ones that leave the least to them.
        """
        self._reserved = reserved_words(forms) | self._stand_ins if self._stand_ins else reserved_words(forms)
        plain: list[Match] = []
        others: list[Match] = []
        for form in forms:
            operands = form.instruction.operands
            for arguments, _ in self._sequence((*pieces(form.spelling)[1:], END), operands, first + 1):
                if self._beyond_sums and not self._beyond_sums.isdisjoint(a.expression for a in arguments):
                    others.append((form, arguments))
                elif any(argument.expression for argument in arguments):
                    plain.append((form, arguments))
                else:
                    return [(form, arguments)]
        if len(found := plain or others) < 2:
            return found
        least = min(map(_length_of_expressions, found))
        return [match for match in found if _length_of_expressions(match) == least]

    def match(self, forms: list[Form], first: int) -> list[Match]:
        if found := self.find(forms, first):
            return found
        self._blame_last_name(forms, first)
        expected = " or ".join(dict.fromkeys(map(_describe, self._expected)))
        usage = " or ".join(
            dict.fromkeys(f"`{readable(form.spelling, form.instruction.operands)}`" for form in forms)
        )
        message = f"{self._tokens.unexpected(self._furthest, expected)}; it is written {usage}"
        raise Mistake(self._tokens.span(self._furthest), message)

    def _blame_last_name(self, forms: list[Form], first: int) -> None:
        """A name in a register's place is a likelier slip than a line that breaks off, as in `jr loop`."""
        texts, last = self._tokens.texts, self._furthest - 1
        if texts[self._furthest] == END and is_name(texts[last]):
            lenient = Matcher(self._tokens, self._parser, self._optional_commas, {texts[last]})
            for form, arguments in lenient.find(forms, first)[:1]:
                self._furthest, self._expected = last, [form.instruction.operands[arguments[-1].letter]]

    def _sequence(
        self, rest: tuple[str, ...], operands: Mapping[str, Operand], index: int
    ) -> Iterator[Parse]:
        for done, piece in enumerate(rest, 1):
            if self._optional_commas:
                while self._tokens.texts[index] == ",":
                    index += 1
                if piece == ",":
                    continue
            if len(piece) > 1 and piece[0] == "{":
                for argument, after in self._operand(piece[1], operands.get(piece[1]), index):
                    for arguments, end in self._sequence(rest[done:], operands, after):
                        yield (argument, *arguments), end
                return
            if self._tokens.texts[index].lower() != piece.lower():
                self._fail(index, f"`{piece}`" if piece else "the line's end")
                return
            index += 1
        yield (), index

    def _operand(self, letter: str, kind: Operand | None, index: int) -> Iterator[tuple[Argument, int]]:
        if isinstance(kind, ModeOperand):
            for mode in _modes(kind):
                for numbers, after in self._sequence(pieces(mode.spelling), {}, index):
                    yield Argument(letter, None, mode, numbers[0].expression if numbers else None), after
        elif isinstance(kind, Choice):
            if self._tokens.texts[index] in self._stand_ins:
                yield (
                    Argument(letter, expression=self._parser.build(self._tokens, index, index + 1)),
                    index + 1,
                )
            for length in _lengths(kind):
                written = tuple(map(str.lower, self._tokens.texts[index : index + length]))
                if (choice := _choices(kind).get(written)) is not None:
                    yield Argument(letter, choice), index + length
            self._fail(index, kind)
        else:
            sum_end, end, failure = self._parser.measure(self._tokens.texts, index, self._reserved)
            if sum_end > index:
                yield Argument(letter, expression=self._parser.build(self._tokens, index, sum_end)), sum_end
            if end > sum_end:
                expression = self._parser.build(self._tokens, index, end)
                self._beyond_sums.add(expression)
                yield Argument(letter, expression=expression), end
            if failure:
                self._fail(*failure)

    def _fail(self, index: int, expected: str | Operand) -> None:
        if index > self._furthest:
            self._furthest, self._expected = index, []
        if index == self._furthest:
            self._expected.append(expected)


def _length_of_expressions(match: Match) -> int:
    return sum(len(argument.expression.at.text) for argument in match[1] if argument.expression)


def _describe(expected: str | Operand) -> str:
    if not isinstance(expected, Choice):
        return str(expected)
    names = expected.names
    is_numbered = len({name.rstrip("0123456789") for name in names}) == 1
    if len(names) > 8 and not is_numbered and all(isinstance(each, Register) for each in expected.things):
        return "a register"
    return "one of " + (", ".join(names) if len(names) <= 8 else f"{names[0]} to {names[-1]}")
