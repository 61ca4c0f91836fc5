"""The names that a source defines."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from isakit.assembler.report import Mistake, Report
from isakit.diagnostics import Span


class Symbol(NamedTuple):
    name: str
    value: int
    at: Span
    is_label: bool


class Symbols:
    """One scope of labels and constants. Letter case matters."""

    def __init__(self) -> None:
        self._table: dict[str, Symbol] = {}
        self._blamed: dict[str, Mistake] = {}

    def define(self, name: str, value: int, at: Span, is_label: bool = True) -> None:
        if earlier := self._table.get(name):
            raise defined_twice(at, earlier.at)
        self._table[name] = Symbol(name, value, at, is_label)

    def move(self, name: str, value: int) -> None:
        self._table[name] = self._table[name]._replace(value=value)

    def clear(self) -> None:
        self._table.clear()
        self._blamed.clear()

    def blame(self, names: Iterable[str], mistake: Mistake) -> None:
        """A statement that failed may have been meant to define these, so their uses are no new errors."""
        for name in names:
            self._blamed.setdefault(name, mistake)

    def to_blame(self, name: str) -> Mistake | None:
        return self._blamed.get(name)

    def note_use(self, name: str, at: Span) -> None:
        """For an editor, which overrides it: the text at `at` means the symbol that is filed as `name`."""

    def note_definition(self, name: str, at: Span, kind: str) -> None:
        """The same for a name that may be no number, and so no symbol: a "macro" or a "constant"."""

    def get(self, name: str) -> Symbol | None:
        return self._table.get(name)

    def find(self, name: str, at: Span, definition: str = "`{}:`") -> Symbol:
        """`definition` shows how this language defines a label."""
        self.note_use(name, at)
        if name not in self._table:
            raise self.to_blame(name) or not_defined(at, self._table, definition.format(name))
        return self._table[name]

    def names(self) -> Iterable[str]:
        return self._table.keys()

    def __contains__(self, name: str) -> bool:
        return name in self._table

    def __iter__(self) -> Iterator[Symbol]:
        return iter(self._table.values())


def defined_twice(at: Span, earlier: Span) -> Mistake:
    message = f"`{at.text}` is defined twice"
    return Mistake(at, message, see=(earlier, "it is first defined here"), advice="give one another name")


def not_defined(at: Span, known: Iterable[str], definition: str) -> Mistake:
    return Mistake(
        at, f"`{at.text}` is not defined", known=known, advice=f"a label is defined as {definition}"
    )


def warn_of_register_name(report: Report, definition: Span, use: Span) -> None:
    name = definition.text
    place = f"line {use.line.number}" + (
        f" of {use.line.file}" if use.line.file != definition.line.file else ""
    )
    message = f"`{name}` is also a register, and {place} uses the register; give this another name"
    report.warn(definition, message, name="register-name")
