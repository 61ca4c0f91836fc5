"""Files of one number a line: `.fml` images, and the `.mem` files that sources include."""

import re
from array import array
from collections.abc import Iterator
from typing import cast

from isakit.assembler import Assembly, ImageFormat, Line, Mistake, Source, Span
from isakit.assembler.binary import to_lines, words_from
from isakit.isa.arithmetic import to_signed
from isakit.machines.fml.lexical import code_of, number_at
from isakit.program import Program

_CHUNK = 1 << 18  # characters
_MOST_REMEMBERED = 1 << 13
_SIGN, _MASK = 1 << 31, (1 << 32) - 1
_LONGEST = len(str(-_SIGN))


class _Cells(dict[str, int | None]):
    """The cell that each row stands for, if any. A picture has few colours, so few rows are parsed."""

    has_blank_rows = has_bad_rows = False

    def __missing__(self, row: str) -> int | None:
        is_plain = len(row) <= _LONGEST and row.isascii() and row.removeprefix("-").isdigit()
        fits = is_plain and -_SIGN <= (number := int(row)) <= _MASK
        cell = self[row] = number & _MASK if fits else self._parse(row)
        return cell

    def _parse(self, row: str) -> int | None:
        try:
            if (code := code_of(Line("", 0, row))).text:
                return number_at(code)
        except Mistake:
            self.has_bad_rows = True
        self.has_blank_rows = True
        return None


def place_cells(assembly: Assembly, source: Source, at: Span) -> None:
    """Add the numbers of `source`, which `at` brought in."""
    for cells in _cells_in(assembly, source):
        assembly.layout.place_unsigned(cells, at)


def _cells_in(assembly: Assembly, source: Source) -> Iterator[list[int]]:
    known = _Cells()
    for chunk in _chunks(source.text):
        if len(known) > _MOST_REMEMBERED:  # This is no picture.
            if plain := _plain_decimals(chunk):
                yield plain
                continue
            known.clear()
        cells = list(map(known.__getitem__, chunk.split("\n")))
        if known.has_bad_rows:
            _report_bad_rows(assembly, source)
            return
        yield (
            [cell for cell in cells if cell is not None] if known.has_blank_rows else cast("list[int]", cells)
        )


def _plain_decimals(chunk: str) -> list[int]:
    """None at all, if a row is anything else, or does not fit."""
    rows = chunk.split()
    if re.search(r"[^-0-9\n]", chunk) or max(map(len, rows), default=0) > _LONGEST:
        return []
    try:
        numbers = list(map(int, rows))
    except ValueError:
        return []
    fits = numbers and min(numbers) >= -_SIGN and max(numbers) <= _MASK
    return [number & _MASK for number in numbers] if fits else []


def _chunks(text: str) -> Iterator[str]:
    """Runs of whole lines, so that a large file is never held as a list of them all."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + _CHUNK) + 1 or len(text)
        yield text[start:end].rstrip("\n")
        start = end


def _report_bad_rows(assembly: Assembly, source: Source) -> None:
    first = next(code.text for line in source.lines() if (code := code_of(line)).text)
    if first[0].isalpha() or first[0] in "#!@:<":
        raise source.error(f"this is source text, but a {source.extension} file holds one number a line")
    for line in source.lines():
        with assembly.report:
            code = code_of(line)
            if len(code.text.split()) > 1:
                raise Mistake(code, f"a {source.extension} file holds one number a line")
            if code.text:
                number_at(code)


def _read(assembly: Assembly) -> None:
    if first := next(assembly.source.lines(), None):
        words = array("I")
        for cells in _cells_in(assembly, assembly.source):
            words.fromlist(cells)
            assembly.layout.require(len(words), first.whole())
        assembly.layout.load(words, 0)


def _write(program: Program) -> bytes:
    return to_lines(words_from(program, 0), lambda word: str(to_signed(word, 32)))


FML = ImageFormat(".fml", "one decimal a line", _read, _write, is_text=True)
