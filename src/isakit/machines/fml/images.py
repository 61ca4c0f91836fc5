"""Files of one number a line: `.fml` images, and the `.mem` files that sources include."""

from collections.abc import Iterator
from typing import cast

from isakit.assembler import Assembly, ImageFormat, Line, Mistake, Source, Span
from isakit.assembler.binary import to_lines, words_from
from isakit.isa.arithmetic import to_signed
from isakit.machines.fml.lexical import code_of, number_at
from isakit.program import Program

_CHUNK = 1 << 18  # characters


class _Cells(dict[str, int | None]):
    """The cell that each row stands for, if any. A picture has few colours, so few rows are parsed."""

    has_blank_rows = has_bad_rows = False

    def __missing__(self, row: str) -> int | None:
        cell = self[row] = int(row) if len(row) < 10 and row.isascii() and row.isdigit() else self._parse(row)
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
    known = _Cells()
    for chunk in _chunks(source.text):
        cells = list(map(known.__getitem__, chunk.split("\n")))
        if known.has_bad_rows:
            _report_bad_rows(assembly, source)
            return
        if known.has_blank_rows:
            cells = [cell for cell in cells if cell is not None]
        assembly.layout.place_unsigned(cast("list[int]", cells), at)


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
        place_cells(assembly, assembly.source, first.whole())


def _write(program: Program) -> bytes:
    return to_lines(words_from(program, 0), lambda word: str(to_signed(word, 32)))


FML = ImageFormat(".fml", "one decimal a line", _read, _write, is_text=True)
