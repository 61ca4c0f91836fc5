"""One file on its way to becoming a program."""

from collections.abc import Callable, Sequence

from isakit.assembler.includes import Includes
from isakit.assembler.layout import Layout
from isakit.assembler.limits import IMAGE_WORDS, SECTIONS
from isakit.assembler.report import Mistake, Report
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
        self.symbols, self._capacity = Symbols(), capacity
        self.start_over()

    def start_over(self) -> None:
        machine, capacity = self.machine, self._capacity
        self.symbols.clear()
        self.report = Report()
        self.includes = Includes(self.source)
        is_limit = capacity == IMAGE_WORDS != machine.code.sizes[-1] // machine.word_cells
        self.layout = Layout(machine.word_bits, capacity, "an image's limit" if is_limit else "the memory")
        self.sections: dict[Layout, bool] = {}  # whether each is for code
        self.entry: int | None = None
        self.may_be_empty = False
        self.loaded: Program | None = None  # from a reader of images that makes the whole program itself
        self._lines: dict[int, SourceLine] = {}
        self._columns: dict[int, range] = {}
        self._data: set[int] = set()

    @property
    def address(self) -> int:
        """Where the next word goes, in cells of memory."""
        return self.layout.base + self.layout.address * (1 if self.sections else self.machine.word_cells)

    def open_section(self, address: int, at: Span, is_code: bool) -> None:
        """Go on in a new `layout` at any address. From the first of these on, layouts hold cells."""
        size = self.machine.code.sizes[-1]
        if not 0 <= address < size:
            raise Mistake(at, f"the address {address:#x} is outside {self.machine.code.name}")
        if len(self.sections) == SECTIONS or sum(each.address for each in self.sections) > IMAGE_WORDS:
            raise Mistake(
                at, f"a program may have {SECTIONS} sections, and {IMAGE_WORDS:,} cells", fatal=True
            )
        self.layout = Layout(
            self.machine.code.bits, min(size - address, IMAGE_WORDS), "this section's room", address
        )
        self.sections[self.layout] = is_code

    def _units(self, words: Sequence[int]) -> Sequence[int]:
        code, count = self.machine.code, self.machine.word_cells
        return [cell for word in words for cell in code.split(word, count)] if self.sections else words

    def label(self, name: str, at: Span) -> None:
        """Name the address of the next word."""
        self.symbols.define(name, self.address, at)

    def emit(self, words: Sequence[int], at: Span, *, is_data: bool = False) -> None:
        """Add the words of the statement at `at`."""
        if words:
            self.credit_span(at, is_data=is_data)
        self.layout.place(self._units(words), at)

    def emit_later(
        self, count: int, at: Span, compute: Callable[[], Sequence[int]], *, is_data: bool = False
    ) -> None:
        """Add `count` words that may depend on names defined further on."""
        self.credit_span(at, is_data=is_data)
        if self.sections:
            self.layout.place_later(count * self.machine.word_cells, at, lambda: self._units(compute()))
        else:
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
        if not program.held and not self.may_be_empty:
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
        program = self._from_sections() if self.sections else self._from_layout()
        program.lines, program.columns, program.data = self._lines, self._columns, self._data
        if self._lines or self.may_be_empty:
            program.sources = {name: source.text for name, source in self.includes.sources.items()}
        for symbol in self.symbols:
            if not symbol.name.startswith(":"):  # A numbered label has no name to show.
                (program.labels if symbol.is_label else program.constants)[symbol.name] = symbol.value
        program.warnings = self.report.diagnostics
        program.files += self.includes.sources
        return program

    def _from_layout(self) -> Program:
        self.layout.resolve(self.report)
        words, first_word = self.layout.held()
        cells = self.machine.word_cells
        program = Program(self.machine, words, first_word * cells)
        program.gaps = [range(gap.start * cells, gap.stop * cells) for gap in self.layout.gaps()]
        program.entry = program.entry if self.entry is None else self.entry
        return program

    def _from_sections(self) -> Program:
        """Unless an entry is named, the run starts at the lowest word of code."""
        chunks, starts = [], []
        for section, is_code in self.sections.items():
            section.resolve(self.report)
            cells, first = section.held()
            if cells:
                chunks.append((section.base + first, cells))
                starts.append((not is_code, section.base + first))
        if not chunks:
            return Program(self.machine, [])
        from isakit.assembler.segments import program_of

        entry = self.machine.pc.initial or min(starts)[1] if self.entry is None else self.entry
        return program_of(self.source, self.machine, chunks, entry)

    def _check_that_it_loads(self, program: Program) -> None:
        try:
            if self.machine.split_image:
                self.machine.split_image(program.image)
        except Error as error:
            raise self.source.error(cause_of(error)) from None
