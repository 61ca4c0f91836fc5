"""The words that each line of a source became, and what an instruction's digits mean."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

from isakit.assembler import Source, toolchain_of
from isakit.assembler.listing import address_format, statements, word_text
from isakit.isa import Decoded, Relative
from isakit.isa.encoding import DIGITS
from isakit.isa.modes import ModeOperand
from isakit.language.guides import glossary, guide
from isakit.loading import VSL_EXTENSION
from isakit.program import Program

_MOST_WORDS = 8  # in a row of data


class Row(NamedTuple):
    """One instruction, or one line's data. `text` is the instruction's disassembly."""

    position: int
    address: str
    words: str
    text: str
    is_data: bool


class Field(NamedTuple):
    digits: str
    name: str
    meaning: str


def listing(program: Program) -> dict[tuple[str, int], list[Row]]:
    """The rows of each line that made any words, by its file and number."""
    code = MachineCode(program)
    rows: dict[tuple[str, int], list[Row]] = defaultdict(list)
    for position, words, line in statements(program):
        rows[line.file, line.number] += code.rows(position, len(words))
    return dict(rows)


def fields(program: Program, position: int) -> list[Field]:
    """The parts of the instruction at a position, from its first digit on. Data has none."""
    return MachineCode(program).fields(position)


class MachineCode:
    def __init__(self, program: Program) -> None:
        self.program, self.machine = program, program.description
        self._disassembler = toolchain_of(self.machine).disassembler(self.machine)
        self._names = {address: name for name, address in reversed(program.labels.items())}
        self._address_format = address_format(program)
        self._is_compiled = any(Source(file, "").extension == VSL_EXTENSION for file in program.sources)

    def address_text(self, address: int) -> str:
        """For a sentence, where nothing else shows its base."""
        return "0x" * self._address_format.endswith("x") + format(address, self._address_format)

    def rows(self, position: int, words: int) -> Iterator[Row]:
        """Those of a statement that has so many words."""
        slots, cells = self.machine.slots, self.machine.word_cells
        end = position + words * cells * slots
        if self._is_data(position):
            yield self._row(position, end, "")
            return
        while True:
            text, after = self._disassembler.at(self._cell_at, position, self._names)
            yield self._row(position, after, text)
            # A compiler's run-time library follows its last line, and is no part of it.
            if after >= end or self._is_compiled or slots > 1:
                return
            position = after

    def fields(self, position: int) -> list[Field]:
        address = position // self.machine.slots
        if self._is_data(position) or address < self.program.origin:
            return []
        if self.machine.slots > 1:
            return [self._slot(position)]
        decoded = self.program.decoded_at(address)
        return list(self._fields(decoded, address)) if decoded else []

    @cached_property
    def _end(self) -> int:
        """Of what is loaded. An image may go on, with the program's input."""
        image, split = self.program.image, self.machine.split_image
        return self.program.origin + len(split(image)[0] if split else image) * self.machine.word_cells

    def _is_data(self, position: int) -> bool:
        return position in self.program.data or position // self.machine.slots >= self._end

    def _row(self, position: int, end: int, text: str) -> Row:
        slots, size = self.machine.slots, self.machine.slots * self.machine.word_cells
        words = self.program.words_between(position, min(end, position + (_MOST_WORDS + 1) * size))
        shown = " ".join(word_text(self.machine, word) for word in words[:_MOST_WORDS])
        shown += " …" * (len(words) > _MOST_WORDS)
        return Row(position, format(position // slots, self._address_format), shown, text, not text)

    def _cell_at(self, address: int) -> int:
        cells = self.machine.word_cells
        index, part = divmod(address - self.program.origin, cells)
        return self.machine.code.split(self.program.image[index], cells)[part]

    def _slot(self, position: int) -> Field:
        text = self._disassembler.at(self._cell_at, position, self._names).text
        if instruction := next((each for each in self.machine.instructions if each.spelling == text), None):
            return Field(instruction.pattern.digits, "opcode", text)
        word = self._disassembler.word_at(self._cell_at, position // self.machine.slots)
        return Field(word_text(self.machine, word), "word", text)

    def _fields(self, decoded: Decoded, address: int) -> Iterator[Field]:
        instruction, pattern = decoded.instruction, decoded.instruction.pattern
        index = (address - self.program.origin) // self.machine.word_cells
        digits = "".join(map(self._digits, self.program.image[index : index + instruction.length]))
        kinds = ["opcode" if each in DIGITS else "unused" if each == "." else each for each in pattern.digits]
        for name, run in groupby(zip(kinds, digits, strict=True), itemgetter(0)):
            shown = "".join(digit for _, digit in run)
            if name in instruction.operands:
                yield Field(shown, name, self._operand(decoded, name, address))
            else:
                mnemonic = decoded.spelling.partition(" ")[0]
                yield Field(shown, name, mnemonic if name == "opcode" else "ignored")
        for letter, word in decoded.extra.items():
            yield Field(self._digits(word), f"n of {letter}", str(word))

    def _digits(self, word: int) -> str:
        base, count = self.machine.instructions.base, self.machine.instructions.digits
        return "".join(DIGITS[word // base**place % base] for place in reversed(range(count)))

    def _operand(self, decoded: Decoded, letter: str, address: int) -> str:
        kind, code = decoded.instruction.operands[letter], decoded.fields[letter]
        if isinstance(kind, ModeOperand):
            mode = kind.mode_of(code)
            if mode is None:
                return "no operand has this code"
            term = glossary(guide(self.machine)).get(mode.spelling.format(n="n").lower())
            written = self._disassembler.operand(decoded, letter, address, self._names)
            return f"{written}: {term.meaning}" if term and term.meaning else written
        written = str(kind.written(code, decoded.instruction.pattern.fields[letter].size))
        target = self._disassembler.target(decoded, letter, address)
        name = None if target is None else self._names.get(target)
        if isinstance(kind, Relative) and target is not None:
            return f"{written}, which reaches {name or self.address_text(target)}"
        return f"{written}, which is {name}" if name else written
