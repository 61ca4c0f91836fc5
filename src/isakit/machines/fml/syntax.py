"""FML's assembly language: a statement a line, whose first character tells its kind."""

import re
from itertools import islice

from isakit.assembler import Assembly, Mistake, Source, Span, limits
from isakit.assembler.fields import CHARACTER, join_expressions
from isakit.assembler.literals import warn_of_non_ascii
from isakit.assembler.symbols import defined_twice
from isakit.files.source import extension_of
from isakit.isa import Instruction, Mode
from isakit.isa.arithmetic import to_signed
from isakit.machines.fml.images import place_cells
from isakit.machines.fml.lexical import NAME, STRING, code_of, trimmed
from isakit.machines.fml.operands import VALUE, modes
from isakit.machines.fml.pointers import Pointer, place_pointers
from isakit.machines.fml.values import Values

MODES = {mode.spelling: mode for mode in modes}
_FIELD = re.compile(rf"(?=[^\s_])(?:[^\s']++|{CHARACTER}|')++")


class Syntax:
    def __init__(self, assembly: Assembly) -> None:
        self._assembly = assembly
        self._instructions = {each.mnemonic: each for each in assembly.machine.instructions}
        self._first_words: dict[tuple[str, ...], int] = {}
        self._declared: dict[str, Span] = {}
        self._pointers: list[Pointer] = []
        self._values = Values(assembly)
        self._waiting_constants: list[tuple[str, Span, Span]] = []
        assembly.report.explain_errors(["\\", "//"], first_marks="#")

    def read(self) -> None:
        self._read_file(self._assembly.source)
        place_pointers(self._assembly, self._pointers)
        for name, at, value in self._waiting_constants:
            self._define_constant(name, at, value)
        if self._declared and not self._assembly.address and not self._assembly.report.errors:
            self._assembly.may_be_empty = True
            self._assembly.report.warn(
                next(iter(self._declared.values())),
                "there are only names here: the image is empty",
                name="empty-image",
            )

    def _read_file(self, source: Source) -> None:
        # As an attribute, this would be a cycle that keeps every included file in memory during the run.
        statements = {
            "#": self._label,
            "!": self._constant,
            "@": self._pointer,
            ":": self._raw,
            "<": self._include,
        }
        for line in source.lines():
            code = code_of(line)
            if code.start == code.end:
                continue
            try:
                if statement := statements.get(line.text[code.start]):
                    statement(Span(line, code.start + 1, code.end))
                else:
                    self._instruction(code)
            except Mistake as mistake:
                self._assembly.report.add(mistake)
                self._assembly.symbols.blame(re.findall(r"[\w.-]+", code.text.replace("_", "")), mistake)

    # Names.

    def _label(self, rest: Span) -> None:
        self._assembly.label(*self._declare(rest))

    def _constant(self, rest: Span) -> None:
        before, after = _split(rest, "=")
        if after is None:
            name = next(iter(before.text.split()), "size")
            raise Mistake(trimmed(before), f"a constant needs a value, as in `!{name} = 10`")
        name, at = self._declare(before)
        if self._first_unknown(after):
            self._waiting_constants.append((name, at, after))
        else:
            self._define_constant(name, at, after)

    def _define_constant(self, name: str, at: Span, text: Span) -> None:
        value = 0
        with self._assembly.report:  # With a bad value it is still defined, so its uses are no errors.
            unknown = self._first_unknown(text)
            if unknown and unknown.text.replace("_", "") in self._declared:
                raise Mistake(unknown, f"`{unknown.text}` has no value yet; define it above this line")
            value = self._values.constants[name] = self._values.value(text)
        self._assembly.symbols.define(name, to_signed(value & 0xFFFF_FFFF, 32), at, is_label=False)

    def _first_unknown(self, at: Span) -> Span | None:
        names = self._values.names_in(at)
        return next(
            (name for name in names if name.text.replace("_", "") not in self._assembly.symbols), None
        )

    def _pointer(self, rest: Span) -> None:
        before, after = _split(rest, "+")
        name, at = self._declare(before)
        cells = 1
        with self._assembly.report:
            if after is not None:
                if unknown := self._first_unknown(after):
                    raise Mistake(unknown, f"`{unknown.text}` must be a constant that is defined above")
                if (count := self._values.value(after)) < 0:
                    raise Mistake(after, "a pointer cannot reserve a negative number of cells")
                cells = count + 2  # The manual promises N; existing programs use N + 2.
        self._pointers.append(Pointer(name, cells, at))

    def _declare(self, at: Span) -> tuple[str, Span]:
        at = trimmed(at)
        name = at.text.replace("_", "")
        if not name:
            raise Mistake(at, "a name is missing here")
        if not NAME.fullmatch(name):
            advice = "it stands alone, as in `#loop`, `@count` or `@table+8`, and a comment starts with `\\`"
            raise Mistake(at, f"`{at.text}` is not a name: one has letters, digits, `.` and `-`; {advice}")
        if name.lower() in MODES:
            raise Mistake(
                at, f"`{name}` cannot be a name, because `s`, `x` and `y` are arguments; choose another"
            )
        if earlier := self._declared.get(name):
            raise defined_twice(at, earlier)
        self._declared[name] = at
        return name, at

    # Cells.

    def _raw(self, rest: Span) -> None:
        at = trimmed(rest)
        if not at.text.startswith('"'):
            self._emit([], [at], at)
        elif string := STRING.match(at.line.text):
            text = string[1][1:-1]
            self._assembly.layout.require(self._assembly.address + len(text), at)
            self._assembly.emit([ord(character) for character in text], at, is_data=True)
            warn_of_non_ascii(text, at, self._assembly.report, "write its bytes of UTF-8 one by one")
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
        elif assembly.machine.dialect == "original" and not assembly.includes.exists(at.text, at):
            assembly.report.warn(
                at, f"there is no file `{at.text}`, so it adds no cells", name="missing-file"
            )
        elif source := assembly.includes.open(at.text, at, once=False):
            assembly.credit(at.line, is_data=True)
            place_cells(assembly, source, at)

    def _instruction(self, code: Span) -> None:
        fields = _FIELD.finditer(code.line.text, code.start, code.end)
        first, *arguments = [Span(code.line, *field.span()) for field in islice(fields, limits.LINE_TOKENS)]
        instruction = self._instruction_named(first, arguments)
        if len(arguments) != len(instruction.operands):
            arguments = (
                join_expressions(arguments) if arguments and arguments[-1].end >= code.end else arguments
            )
            if len(arguments) != len(instruction.operands):
                raise _miscount(instruction, first, arguments)
        spellings, extra = [instruction.mnemonic], []
        for at in arguments:
            spelling = at.text.replace("_", "").lower()
            if spelling not in MODES or "{" in spelling:
                is_address = spelling.startswith("$")
                spelling = "${n}" if is_address else "{n}"
                extra.append(Span(at.line, at.start + at.text.index("$") + 1, at.end) if is_address else at)
            spellings.append(spelling)
        key = tuple(spellings)
        if key not in self._first_words:
            self._first_words[key] = self._encode(instruction, [MODES[each] for each in key[1:]], arguments)
        self._emit([self._first_words[key]], extra, code)

    def _instruction_named(self, at: Span, arguments: list[Span]) -> Instruction:
        instruction = self._instructions.get(at.text.replace("_", "").upper())
        if instruction:
            return instruction
        if at.text.endswith(":"):
            raise Mistake(at, f"a label is written `#{at.text[:-1]}`, on a line of its own")
        if "=" in at.line.text[at.start : arguments[0].start + 1 if arguments else at.end]:
            raise Mistake(at, f"a constant is defined as in `!{at.text.partition('=')[0]} = 10`")
        if at.text[0] in '"0123456789':
            raise Mistake(at, f"data stands after a colon, as in `: {at.text}`")
        from isakit.assembler.advice import no_such_instruction

        advice = "" if arguments else f"if it is a label, write `#{at.text}`"
        raise no_such_instruction(at, self._instructions, advice)

    def _encode(self, instruction: Instruction, chosen: list[Mode], arguments: list[Span]) -> int:
        fields = {}
        for (letter, kind), mode, at in zip(instruction.operands.items(), chosen, arguments, strict=True):
            if kind is not VALUE and not mode.is_place:
                cause = f"{instruction.mnemonic} cannot store to a plain number"
                raise Mistake(at, f"{cause}; the cell at that address is `${at.text}`")
            fields[letter] = mode.pattern.insert({})
        return self._assembly.machine.instructions.encode(instruction, fields)[0]

    def _emit(self, first: list[int], texts: list[Span], at: Span) -> None:
        """An instruction's first word, if this is one, and a cell for each text."""
        count = len(first) + len(texts)
        self._assembly.emit_later(count, at, lambda: [*first, *map(self._cell, texts)], is_data=not first)

    def _cell(self, at: Span) -> int:
        with self._assembly.report:
            return self._values.value(at)
        return 0


def _miscount(instruction: Instruction, mnemonic: Span, arguments: list[Span]) -> Mistake:
    wanted = len(instruction.operands)
    if len(arguments) < wanted and "," in "".join(at.text for at in arguments):
        return Mistake(arguments[0], "FML has no commas: arguments stand between spaces")
    takes = ("no arguments", "one argument, as in `{} x`", "two arguments, as in `{} x y`")[wanted]
    culprit = arguments[wanted] if arguments[wanted:] else mnemonic
    return Mistake(culprit, f"{instruction.mnemonic} takes {takes.format(instruction.mnemonic)}")


def _split(at: Span, separator: str) -> tuple[Span, Span | None]:
    middle = at.line.text.find(separator, at.start, at.end)
    if middle < 0:
        return at, None
    return Span(at.line, at.start, middle), trimmed(Span(at.line, middle + 1, at.end))
