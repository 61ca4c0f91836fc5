"""What to say about the word under the pointer: its meaning, its encoding and its address."""

import os
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from isakit.assembler.listing import statements
from isakit.language.index import Index, Token
from isakit.language.machine_code import MachineCode
from isakit.language.names import Name, Place
from isakit.program import Program

_MOST_ROWS = 12
_LONGEST_LINE = 120


class Hover(NamedTuple):
    """`text` has an empty line between its paragraphs, and code in `backticks`."""

    place: Place
    text: str


class Explainer:
    def __init__(self, index: Index, program: Program | None) -> None:
        self._index, self._is_assembled = index, program is not None
        known = program or index.findings.draft
        self._code = MachineCode(known) if known else None

    def hover(self, token: Token) -> Hover | None:
        if token.kind == "comment":
            return None
        paragraphs = list(self._name(token.name) if token.name else self._word(token))
        if self._code and self._is_assembled and (not token.name or token.kind == "macro"):
            paragraphs += self._machine_code(token, self._code)
        return Hover(token.place, "\n\n".join(paragraphs)) if paragraphs else None

    def _name(self, name: Name) -> Iterator[str]:
        code, place, value = self._code, name.place, name.value
        if code and name.kind == "function":
            value = code.program.labels.get(name.text)
        said = f"The {name.kind} `{name.text}`"
        if value is not None and name.kind == "constant":
            said += f" is {value}" + (f" (0x{value:X})" if value > 9 else "")
        elif value is not None and code:
            is_decimal = code.machine.instructions.base == 10
            said += f" is at address {value}" + ("" if is_decimal else f" ({code.address_text(value)})")
        is_certain = value is None or self._is_assembled
        yield said + ("." if is_certain else ", though that may change when the errors are mended.")
        line = " ".join(self._index.lines[place.file][place.line - 1][:_LONGEST_LINE].split())
        yield f"{os.path.basename(place.file)}:{place.line}: `{line.replace('`', chr(39))}`"

    def _word(self, token: Token) -> Iterator[str]:
        word = self._index.vocabulary.find(token.text)
        for written, meaning, encoding in word.forms if word and word.kind == token.kind else ():
            yield f"`{written}`" + f" (`{encoding}`)" * bool(encoding) + f": {meaning}" * bool(meaning)

    def _machine_code(self, token: Token, code: MachineCode) -> Iterator[str]:
        made = self._statements.get((token.place.file, token.place.line), [])
        rows = [row for statement in made for row in code.rows(*statement)]
        if columns := code.program.columns:
            rows = [row for row in rows if token.place.column - 1 in columns.get(row.position, ())]
        for row in rows[:_MOST_ROWS]:
            made_of = " is ".join(f"`{each}`" for each in (row.words, row.text) if each)
            yield f"At {code.address_text(row.position // code.machine.slots)}: {made_of}"
        if len(rows) > _MOST_ROWS:
            yield f"… and {len(rows) - _MOST_ROWS:,} more"
        if len(rows) == 1:
            for digits, name, meaning in code.fields(rows[0].position):
                yield f"`{digits}` {name} = {meaning}"

    @cached_property
    def _statements(self) -> dict[tuple[str, int], list[tuple[int, int]]]:
        """The position and the length of those on each line."""
        found: dict[tuple[str, int], list[tuple[int, int]]] = {}
        for position, words, line in statements(self._code.program) if self._code else ():
            found.setdefault((line.file, line.number), []).append((position, len(words)))
        return found
