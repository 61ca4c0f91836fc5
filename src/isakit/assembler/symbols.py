"""The names that a source defines."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from isakit.assembler.report import Mistake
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

    def define(self, name: str, value: int, at: Span, is_label: bool = True) -> None:
        if earlier := self._table.get(name):
            raise Mistake(at, f"`{name}` is defined twice", see=(earlier.at, "it is first defined here"))
        self._table[name] = Symbol(name, value, at, is_label)

    def get(self, name: str) -> Symbol | None:
        return self._table.get(name)

    def find(self, name: str, at: Span) -> Symbol:
        if name not in self._table:
            raise Mistake(at, f"`{name}` is not defined", known=self._table)
        return self._table[name]

    def names(self) -> Iterable[str]:
        return self._table.keys()

    def __contains__(self, name: str) -> bool:
        return name in self._table

    def __iter__(self) -> Iterator[Symbol]:
        return iter(self._table.values())
