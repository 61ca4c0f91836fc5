"""One file on its way to becoming a program."""

from collections.abc import Callable, Sequence

from isakit.assembler.includes import Includes
from isakit.assembler.layout import Layout
from isakit.assembler.limits import IMAGE_WORDS
from isakit.assembler.report import Report
from isakit.assembler.symbols import Symbols
from isakit.diagnostics import Line, Span
from isakit.errors import Error, cause_of
from isakit.files.source import Source
from isakit.isa import Machine
from isakit.program import Program, SourceLine


class Assembly:
    """What a syntax or an image reader fills in. Each statement runs `with assembly.report:`."""

    def __init__(self, source: Source, machine: Machine, capacity: int) -> None:
        self.source = source
        self.machine = machine
        self.report = Report()
        self.symbols = Symbols()
        self.includes = Includes(source)
        is_limit = capacity == IMAGE_WORDS != machine.code.sizes[-1] // machine.word_cells
        self.layout = Layout(machine.word_bits, capacity, "an image's limit" if is_limit else "the memory")
        self.may_be_empty = False
        self.loaded: Program | None = None  # from a reader of images that makes the whole program itself
        self._lines: dict[int, SourceLine] = {}
        self._columns: dict[int, range] = {}
        self._data: set[int] = set()

    @property
    def address(self) -> int:
        """Where the next word goes, in cells of memory."""
        return self.layout.address * self.machine.word_cells

    def label(self, name: str, at: Span) -> None:
        """Name the address of the next word."""
        self.symbols.define(name, self.address, at)

    def emit(self, words: Sequence[int], at: Span, *, is_data: bool = False) -> None:
        """Add the words of the statement at `at`."""
        if words:
            self.credit_span(at, is_data=is_data)
        self.layout.place(words, at)

    def emit_later(
        self, count: int, at: Span, compute: Callable[[], Sequence[int]], *, is_data: bool = False
    ) -> None:
        """Add `count` words that may depend on names defined further on."""
        self.credit_span(at, is_data=is_data)
        self.layout.place_later(count, at, compute)

    def credit(self, line: Line, slot: int = 0, *, is_data: bool = False) -> None:
        """Record that the next word, or one slot of it, comes from this line, as code unless `is_data`."""
        position = self.address * self.machine.slots + slot
        self._lines[position] = SourceLine(line.file, line.number, line.text)
        (self._data.add if is_data else self._data.discard)(position)

    def credit_span(self, at: Span, slot: int = 0, *, is_data: bool = False) -> None:
        """Like `credit`. Where a word has several instructions a line has too, so their columns are kept."""
        self.credit(at.line, slot, is_data=is_data)
        if self.machine.slots > 1:
            self._columns[self.address * self.machine.slots + slot] = range(at.start, at.end)

    def finish(self) -> Program:
        """The program, or a `SourceError` with all that is wrong."""
        program = self.draft()
        self.report.check()
        if not program.image and not self.may_be_empty:
            raise self.source.error("the file is empty: it has no instructions and no data")
        self._check_that_it_loads(program)
        return program

    def draft(self) -> Program:
        """The program as far as it assembles. Its `warnings` include the errors."""
        if program := self.loaded:
            files = {line.file for line in program.lines.values()}
            program.sources = {
                name: each.text for name, each in self.includes.sources.items() if name in files
            }
            program.files += self.includes.sources
            return program
        self.layout.resolve(self.report)
        words, first_word = self.layout.image()
        cells = self.machine.word_cells
        program = Program(self.machine, words, first_word * cells)
        program.gaps = [range(gap.start * cells, gap.stop * cells) for gap in self.layout.gaps()]
        program.lines, program.columns, program.data = self._lines, self._columns, self._data
        if self._lines or self.may_be_empty:
            program.sources = {name: source.text for name, source in self.includes.sources.items()}
        for symbol in self.symbols:
            (program.labels if symbol.is_label else program.constants)[symbol.name] = symbol.value
        program.warnings = self.report.diagnostics
        program.files += self.includes.sources
        return program

    def _check_that_it_loads(self, program: Program) -> None:
        try:
            if self.machine.split_image:
                self.machine.split_image(program.image)
        except Error as error:
            raise self.source.error(cause_of(error)) from None
