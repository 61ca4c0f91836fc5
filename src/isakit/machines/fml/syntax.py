"""FML's assembly language: a statement a line, whose first character tells its kind."""

import os
import re
from itertools import islice

from isakit.assembler import Assembly, Mistake, Source, Span
from isakit.files.source import extension_of
from isakit.isa import Instruction, Mode
from isakit.isa.arithmetic import to_signed
from isakit.machines.fml.images import place_cells
from isakit.machines.fml.lexical import NAME, STRING, code_of, number_at, trimmed
from isakit.machines.fml.operands import VALUE, modes
from isakit.machines.fml.pointers import Pointer, place_pointers

MODES = {mode.spelling: mode for mode in modes}
_FIELD = re.compile(r"[^\s_]\S*")
_MOST_FIELDS = 4  # A fourth is already one too many.

Cell = int | Span  # a number, or the place of a name


class Syntax:
    def __init__(self, assembly: Assembly) -> None:
        self._assembly = assembly
        self._instructions = {each.mnemonic: each for each in assembly.machine.instructions}
        self._first_words: dict[tuple[str, ...], int] = {}
        self._declared: dict[str, Span] = {}
        self._pointers: list[Pointer] = []
        self._statements = {
            "#": self._label,
            "!": self._constant,
            "@": self._pointer,
            ":": self._raw,
            "<": self._include,
        }

    def read(self) -> None:
        self._read_file(self._assembly.source)
        place_pointers(self._assembly, self._pointers)
        if self._declared and not self._assembly.address and not self._assembly.report.errors:
            self._assembly.may_be_empty = True
            self._assembly.report.warn(
                next(iter(self._declared.values())), "there are only names here: the image is empty"
            )

    def _read_file(self, source: Source) -> None:
        for line in source.lines():
            code = code_of(line)
            if code.start == code.end:
                continue
            with self._assembly.report:
                if statement := self._statements.get(line.text[code.start]):
                    statement(Span(line, code.start + 1, code.end))
                else:
                    self._instruction(code)

    # Names.

    def _label(self, rest: Span) -> None:
        self._assembly.label(*self._declare(rest))

    def _constant(self, rest: Span) -> None:
        before, after = _split(rest, "=")
        name, at = self._declare(before)
        value = 0
        with self._assembly.report:  # With a bad value it is still defined, so its uses are no errors.
            if after is None:
                raise Mistake(at, f"a constant needs a value, as in `!{name} = 10`")
            value = to_signed(number_at(after), 32)
        self._assembly.symbols.define(name, value, at, is_label=False)

    def _pointer(self, rest: Span) -> None:
        before, after = _split(rest, "+")
        name, at = self._declare(before)
        cells = 1
        with self._assembly.report:
            if after is not None:
                if after.text.startswith("-"):
                    raise Mistake(after, "a pointer cannot reserve a negative number of cells")
                cells = number_at(after) + 2  # The manual promises N; existing programs use N + 2.
        self._pointers.append(Pointer(name, cells, at))

    def _declare(self, at: Span) -> tuple[str, Span]:
        at = trimmed(at)
        name = at.text.replace("_", "")
        if not name:
            raise Mistake(at, "a name is missing here")
        if not NAME.fullmatch(name):
            raise Mistake(at, f"`{at.text}` is not a name: one has letters, digits, `.` and `-`")
        if name.lower() in MODES:
            raise Mistake(at, f"`{name}` cannot be a name, because `s`, `x` and `y` are arguments")
        if earlier := self._declared.get(name):
            raise Mistake(at, f"`{name}` is defined twice", see=(earlier, "it is first defined here"))
        self._declared[name] = at
        return name, at

    # Cells.

    def _raw(self, rest: Span) -> None:
        at = trimmed(rest)
        if not at.text.startswith('"'):
            self._emit([_cell(at)], at)
        elif string := STRING.match(at.line.text):
            text = string[1][1:-1]
            self._assembly.layout.require(self._assembly.address + len(text), at)
            self._assembly.emit([ord(character) for character in text], at)
        else:
            raise Mistake(at, "a string must end with a quote, and only a comment may follow it")

    def _include(self, rest: Span) -> None:
        assembly, at = self._assembly, trimmed(rest)
        extension = extension_of(at.text)
        if extension not in (".asm", ".mem"):
            raise Mistake(at, "only a file that ends in .asm or .mem can be included")
        if extension == ".asm":
            if source := assembly.includes.open(at.text, at):
                self._read_file(source)
        elif assembly.machine.dialect == "original" and not os.path.exists(
            assembly.includes.path(at.text, at)
        ):
            assembly.report.warn(at, f"there is no file `{at.text}`, so it adds no cells")
        elif source := assembly.includes.open(at.text, at, once=False):
            assembly.credit(at.line)
            place_cells(assembly, source, at)

    def _instruction(self, code: Span) -> None:
        fields = _FIELD.finditer(code.line.text, code.start, code.end)
        first, *arguments = [Span(code.line, *field.span()) for field in islice(fields, _MOST_FIELDS)]
        instruction = self._instruction_named(first, arguments)
        spellings, extra = [instruction.mnemonic], []
        for at in arguments:
            spelling = at.text.replace("_", "").lower()
            if spelling not in MODES or "{" in spelling:
                is_address = spelling.startswith("$")
                spelling = "${n}" if is_address else "{n}"
                extra.append(
                    _cell(Span(at.line, at.start + at.text.index("$") + 1, at.end) if is_address else at)
                )
            spellings.append(spelling)
        key = tuple(spellings)
        if key not in self._first_words:
            self._first_words[key] = self._encode(instruction, [MODES[each] for each in key[1:]], arguments)
        self._emit([self._first_words[key], *extra], code)

    def _instruction_named(self, at: Span, arguments: list[Span]) -> Instruction:
        instruction = self._instructions.get(at.text.replace("_", "").upper())
        if instruction is None:
            if at.text.endswith(":"):
                raise Mistake(at, f"a label is written `#{at.text[:-1]}`")
            if at.text.startswith(";"):
                raise Mistake(at, "a comment starts with `\\` or `//`; if this is for VM16, say -m vm16")
            raise Mistake(at, f"there is no instruction `{at.text}`", known=self._instructions)
        wanted = len(instruction.operands)
        if len(arguments) != wanted:
            culprit = arguments[wanted] if arguments[wanted:] else at
            takes = ("no arguments", "one argument", "two arguments")[wanted]
            raise Mistake(culprit, f"{instruction.mnemonic} takes {takes}")
        return instruction

    def _encode(self, instruction: Instruction, chosen: list[Mode], arguments: list[Span]) -> int:
        fields = {}
        for (letter, kind), mode, at in zip(instruction.operands.items(), chosen, arguments, strict=True):
            if kind is not VALUE and not mode.is_place:
                cause = f"{instruction.mnemonic} cannot store to a plain number"
                raise Mistake(at, f"{cause}; the cell at that address is `${at.text}`")
            fields[letter] = mode.pattern.insert({})
        return self._assembly.machine.instructions.encode(instruction, fields)[0]

    def _emit(self, cells: list[Cell], at: Span) -> None:
        self._assembly.emit_later(len(cells), at, lambda: [self._value(cell) for cell in cells])

    def _value(self, cell: Cell) -> int:
        if isinstance(cell, int):
            return cell
        with self._assembly.report:
            return self._assembly.symbols.find(cell.text.replace("_", ""), cell).value
        return 0


def _cell(at: Span) -> Cell:
    text = at.text.replace("_", "")
    if NAME.fullmatch(text):
        return at
    if "," in text:
        raise Mistake(at, "FML has no commas: arguments stand between spaces, and `:` takes one number")
    return number_at(at)


def _split(at: Span, separator: str) -> tuple[Span, Span | None]:
    middle = at.line.text.find(separator, at.start, at.end)
    if middle < 0:
        return at, None
    return Span(at.line, at.start, middle), trimmed(Span(at.line, middle + 1, at.end))
