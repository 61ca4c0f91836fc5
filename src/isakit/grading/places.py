"""Where the keys of a TOML text stand, which tomllib does not tell. The text is known to be valid."""

import re
import tomllib
from bisect import bisect_right
from itertools import accumulate

from isakit.assembler import Line, Source, Span

KeyPath = tuple[str | int, ...]

TOKEN = re.compile(
    r'''
      \#[^\n]*
    | """(?:[^\\]|\\.)*?"{3,5} | \'\'\'.*?\'{3,5} | "(?:[^"\\]|\\.)*" | '[^']*'
    | [^\s\[\]{}=,.\#"']+
    | [^ \t]
    ''',
    re.VERBOSE | re.DOTALL,
)


class Places:
    def __init__(self, source: Source) -> None:
        rows = source.text.split("\n")
        self._lines = [Line(source.name, number, row) for number, row in enumerate(rows, 1)]
        self._starts = [0, *accumulate(len(row) + 1 for row in rows)]
        self._tokens = [token for token in TOKEN.finditer(source.text + "\n") if token[0][0] != "#"]
        self._tokens.reverse()
        self._spans: dict[KeyPath, Span] = {(): self._lines[0].whole()}
        self._counts: dict[KeyPath, int] = {}  # of the tables in each [[array]] so far
        self._document()

    def of(self, path: KeyPath) -> Span:
        """The key at this path, such as ("case", 2, "output"), or else the nearest one around it."""
        return self._spans.get(path) or self.of(path[:-1])

    def _document(self) -> None:
        table: KeyPath = ()
        while self._tokens:
            if self._accept("["):
                table = self._header()
            elif not self._accept("\n"):
                self._pair(table)

    def _header(self) -> KeyPath:
        is_array = self._accept("[")
        at = self._next_span()
        path = self._key(())
        if is_array:
            self._counts[path] = self._counts.get(path, 0) + 1
            path = self._latest(path)
            self._spans[path] = at
        while self._accept("]"):
            pass
        return path

    def _latest(self, path: KeyPath) -> KeyPath:
        return (*path, self._counts[path] - 1) if path in self._counts else path

    def _key(self, table: KeyPath) -> KeyPath:
        at = self._next_span()
        [name] = tomllib.loads(f"{self._tokens.pop()[0]} = 0")
        path = (*table, name)
        self._spans.setdefault(path, at)
        return self._key(self._latest(path)) if self._accept(".") else path

    def _pair(self, table: KeyPath) -> None:
        path = self._key(table)
        self._accept("=")
        self._value(path)

    def _value(self, path: KeyPath) -> None:
        if self._accept("{"):
            while not self._closes("}"):
                self._pair(path)
        elif self._accept("["):
            index = 0
            while not self._closes("]"):
                self._spans[(*path, index)] = self._next_span()
                self._value((*path, index))
                index += 1
        else:
            while self._tokens[-1][0] not in ("\n", ",", "]", "}"):
                self._tokens.pop()

    def _closes(self, bracket: str) -> bool:
        while self._accept(",") or self._accept("\n"):
            pass
        return self._accept(bracket)

    def _accept(self, text: str) -> bool:
        if found := self._tokens[-1][0] == text:
            self._tokens.pop()
        return found

    def _next_span(self) -> Span:
        start, end = self._tokens[-1].span()
        row = bisect_right(self._starts, start) - 1
        return self._lines[row].span(start - self._starts[row], end - self._starts[row])
