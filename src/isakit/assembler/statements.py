"""Places instructions. Where several spellings match, the first whose operands fit is taken."""

from collections.abc import Callable
from functools import lru_cache, partial
from typing import TYPE_CHECKING

from isakit.assembler.assembly import Assembly
from isakit.assembler.encoding import encode, length_of
from isakit.assembler.expressions import Expression, Value
from isakit.assembler.report import Mistake
from isakit.assembler.scopes import Scopes
from isakit.assembler.spellings import Match
from isakit.assembler.syntax import Syntax
from isakit.diagnostics import Span
from isakit.isa import Instruction, Machine

if TYPE_CHECKING:
    from isakit.assembler.pseudos import Expansions


MOST_REMEMBERED = 50_000


@lru_cache(maxsize=4)
def plain_statements(machine: Machine, syntax: Syntax) -> dict[str, list[int]]:
    """By their text, the statements that give the same words and no warning wherever they stand.

    They outlast one assembly, since an editor assembles nearly the same text after every key.
    """
    return {}


class Statements:
    """A name that is defined further on is taken to fit. If it does not, the source is read again.

    `passed_over` lasts from one reading to the next: by a statement's number, how many spellings have failed.
    """

    def __init__(
        self,
        assembly: Assembly,
        syntax: Syntax,
        scopes: Scopes,
        evaluate: Callable[[Instruction, Expression], Value],
        passed_over: dict[int, int],
    ) -> None:
        self._assembly, self._syntax, self._scopes, self._evaluate = assembly, syntax, scopes, evaluate
        self._machine, self._passed_over, self._count = assembly.machine, passed_over, 0
        self._guesses: list[tuple[int, list[Match], int, Span]] = []
        self.plain = plain_statements(assembly.machine, syntax)
        if len(self.plain) > MOST_REMEMBERED:
            self.plain.clear()

    def place(self, matches: list[Match], at: Span) -> None:
        self._count += 1
        assembly, start, is_sole = self._assembly, self._assembly.address, len(matches) == 1
        matches = matches[min(self._passed_over.get(self._count, 0), len(matches) - 1) :]
        names = [name for each in matches[0][1] if each.expression for name in each.expression.names]
        if len(matches) > 1 and all(map(self._scopes.is_known, names)):
            matches = matches[self._first_that_fits(matches, start, at) :]
        elif len(matches) > 1:
            self._guesses.append((self._count, matches, start, at))
        for length, words in self._parts(matches[0], start, at):
            if names or not isinstance(matches[0][0].instruction, Instruction):
                assembly.emit_later(length, at, words)
            else:
                assembly.emit(known := words(), at)
                if is_sole and "'" not in at.text:
                    self.plain[at.text] = known

    def guessed_wrong(self, is_last_try: bool) -> bool:
        """After the last line. On the last try, every guess gives way to its last spelling."""
        misfits = {
            number: len(matches) if is_last_try else self._first_that_fits(matches, start, at)
            for number, matches, start, at in self._guesses
        }
        for number, failed in misfits.items():
            self._passed_over[number] = self._passed_over.get(number, 0) + failed
        return any(misfits.values())

    def _first_that_fits(self, matches: list[Match], start: int, at: Span) -> int:
        """Or the last, whose error is then the one to show."""
        for index, match in enumerate(matches[:-1]):
            try:
                for _, words in self._parts(match, start, at):
                    words()
            except Mistake:
                continue
            return index
        return len(matches) - 1

    def _parts(self, match: Match, start: int, at: Span) -> list[tuple[int, Callable[[], list[int]]]]:
        """The length of each instruction, and what gives its words."""
        form, arguments = match
        if isinstance(form.instruction, Instruction):
            words = partial(encode, self._machine, form, arguments, start, self._evaluate, at)
            return [(length_of(form, arguments), words)]
        expansions, address, parts = self._expansions(), start, list[tuple[int, Callable[[], list[int]]]]()
        for part in expansions.of(form):
            words = partial(expansions.words, match, part, start, address, self._scopes.value_of, at)
            parts.append((length := length_of(*part), words))
            address += length * self._machine.word_cells
        return parts

    def _expansions(self) -> "Expansions":
        from isakit.assembler.pseudos import expansions_of

        return expansions_of(self._machine, self._syntax)
