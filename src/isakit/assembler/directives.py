"""The directives that a `Syntax` can give names to."""

from isakit.assembler.data import Data as data
from isakit.assembler.data import String as string
from isakit.assembler.generic import Reader, end_macro
from isakit.assembler.layout import fit, within
from isakit.assembler.report import Mistake
from isakit.assembler.syntax import Directive
from isakit.assembler.tokens import END, Tokens
from isakit.diagnostics import Line, Span

__all__ = [
    "align",
    "common",
    "constant",
    "data",
    "end",
    "end_macro",
    "end_until",
    "export",
    "gnu",
    "ignore",
    "include",
    "macro",
    "named_section",
    "origin",
    "section",
    "space",
    "string",
]


def _known(reader: Reader, tokens: Tokens, first: int, most: int = 1) -> list[tuple[int, Span]]:
    """The rest of a line, as values that are needed at once."""
    expression, after = reader.parser.require(tokens, first)
    value = reader.evaluate_now(expression)[0], expression.at
    if most > 1 and tokens.texts[after] != END:
        has_comma = tokens.texts[after] == "," or not reader.syntax.optional_commas
        return [value, *_known(reader, tokens, tokens.require(after, ",") if has_comma else after, most - 1)]
    tokens.require(after, END)
    return [value]


def _name(reader: Reader, tokens: Tokens, index: int) -> tuple[Span, int]:
    """A name, and the index after it and its comma."""
    if not reader.lexical.is_name(tokens.texts[index]):
        raise Mistake(tokens.span(index), tokens.unexpected(index, "a name"))
    return tokens.span(index), index + 1 + (tokens.texts[index + 1] in (",", "="))


def origin(reader: Reader, tokens: Tokens, first: int) -> None:
    """`address`: where what follows goes."""
    [(address, at)] = _known(reader, tokens, first)
    word, misaligned = divmod(address, reader.machine.word_cells)
    if reader.assembly.sections:
        reader.assembly.open_section(address, at, is_code=reader.section == reader.code_section)
        reader.sections[reader.section] = reader.layout
    elif misaligned:
        raise Mistake(at, f"an origin must be a multiple of {reader.machine.word_cells}, a word's size")
    else:
        reader.layout.move_to(word, at)
    if reader.syntax.starts_at_first_origin and reader.assembly.entry is None:
        reader.assembly.entry = address


def space(reader: Reader, tokens: Tokens, first: int) -> None:
    """`count` or `count, value`: so many zeros, or so many of the value."""
    (count, at), *filler = _known(reader, tokens, first, most=2)
    if count < 0:
        raise Mistake(at, "a count of words cannot be negative")
    reader.layout.require(count, at)
    if count:
        reader.assembly.credit(at.line, is_data=True)
    if filler:
        reader.layout.place([fit(filler[0][0], reader.layout.word_bits, filler[0][1])] * count, at)
    else:
        reader.layout.place_zeros(count, at)


def align(*, as_power: bool = False, filler: str = "") -> Directive:
    """`n`: goes on at a multiple of n, or of 2 to that power. Among code, `filler` fills whole words."""

    def directive(reader: Reader, tokens: Tokens, first: int) -> None:
        (number, at), *_ = _known(reader, tokens, first, most=2)
        cells = 1 << within(number, 0, 16, at) if as_power else within(number, 1, 1 << 16, at)
        is_code = filler and reader.section == reader.code_section
        for _ in range(cells):
            if (address := reader.assembly.address) % cells == 0:
                break
            if is_code and address % reader.machine.word_cells == 0:
                reader.read_lines([Line(at.line.file, at.line.number, filler, at.line.parent)])
            else:
                reader.layout.place_zeros(1, at)

    return directive


def section(name: str) -> Directive:
    """Goes on in one of the syntax's `sections`, at an address if one follows."""

    def directive(reader: Reader, tokens: Tokens, first: int) -> None:
        reader.section, reader.assembly.layout = name, reader.sections[name]
        if tokens.texts[first] != END:
            origin(reader, tokens, first)

    return directive


def named_section(reader: Reader, tokens: Tokens, first: int) -> None:
    """`name, ...`: goes on in the section with which that name begins, or else in the last."""
    names, written = list(reader.syntax.sections), tokens.texts[first].strip('"')
    name = next((name for name in names if written.startswith(name)), names[-1])
    section(name)(reader, tokens, len(tokens.texts) - 1)


def common(reader: Reader, tokens: Tokens, first: int) -> None:
    """`name, size` or `name, size, alignment`: a label for zeros in the last section."""
    name, after = _name(reader, tokens, first)
    (size, at), *given = _known(reader, tokens, after, most=2)
    cells = within(given[0][0], 1, 1 << 16, at) if given else 8
    layout = reader.sections[list(reader.syntax.sections)[-1]]
    padding = -(layout.base + layout.address) % cells
    layout.place_zeros(padding + within(size, 0, layout.capacity, at), at)
    reader.scopes.define(name, layout.base + layout.address - size, is_label=True)


def constant(reader: Reader, tokens: Tokens, first: int) -> None:
    """`name, value`. A value such as a register or a string replaces the name as text."""
    name, after = _name(reader, tokens, first)
    word, is_alone = tokens.texts[after], len(tokens.texts) == after + 2
    is_expression = tokens.texts[reader.parser.measure(tokens.texts, after)[1]] == END
    if word != END and (
        not is_expression or (is_alone and reader.lexical.is_name(word) and word not in reader.symbols)
    ):
        reader.macros.texts[name.text] = tokens.rest(after).text
        reader.symbols.note_definition(name.text, name, "constant")
    else:
        reader.constant(tokens, first, after)


def export(reader: Reader, tokens: Tokens, first: int) -> None:
    """`name, ...`: makes labels global. The run starts at one that is among the syntax's `entries`."""
    while tokens.texts[first] != END:
        name, first = _name(reader, tokens, first)
        reader.exported.add(name.text)
        reader.symbols.note_use(name.text, name)


def include(reader: Reader, tokens: Tokens, first: int) -> None:
    """`"file"`: reads that file here, unless it has been read."""
    if not tokens.texts[first].startswith('"'):
        raise Mistake(tokens.span(first), tokens.unexpected(first, "a file's name in double quotes"))
    tokens.require(first + 1, END)
    if source := reader.assembly.includes.open(tokens.texts[first][1:-1], tokens.span(first)):
        reader.read_lines(source.lines(), is_file=True)


def macro(reader: Reader, tokens: Tokens, first: int) -> None:
    """`name parameter, ...`: the lines up to `end_macro` stand for that name."""
    name, after = _name(reader, tokens, first)
    reader.macros.begin(name, tokens, after)
    reader.symbols.note_definition(name.text, name, "macro")


def end(reader: Reader, tokens: Tokens, first: int) -> None:
    """The rest of the file is not read."""
    reader.has_ended = True


class EndUntil:
    """Nothing is read up to the next line that begins with this directive."""

    def __init__(self, directive: Directive) -> None:
        self.directive = directive

    def __call__(self, reader: Reader, tokens: Tokens, first: int) -> None:
        reader.awaited = self.directive


end_until = EndUntil


def ignore(reader: Reader, tokens: Tokens, first: int) -> None:
    """For what means something to other tools alone."""


_NOTES = "file ident type size option attribute local weak hidden addrsig addrsig_sym extern loc"
_FRAME_NOTES = "startproc endproc def_cfa def_cfa_offset offset restore remember_state restore_state"


def gnu(*, filler: str = "") -> dict[str, Directive]:
    """Those of GNU's assembler for a 32-bit machine with `.text` and `.data`, and what MARS and RARS add."""
    table: dict[str, Directive] = {
        ".word": data(32, aligned=True),
        ".half": data(16, aligned=True),
        ".dword": data(64, aligned=True),
        ".byte": data(8),
        ".short .2byte": data(16),
        ".long .int .4byte": data(32),
        ".quad .8byte": data(64),
        ".string .asciz .asciiz": string(end=0),
        ".ascii": string(),
        ".space .zero .skip": space,
        ".align .p2align": align(as_power=True, filler=filler),
        ".balign": align(filler=filler),
        ".text": section(".text"),
        ".data .rodata .bss": section(".data"),
        ".section": named_section,
        ".comm .lcomm": common,
        ".globl .global": export,
        ".eqv .equ .set": constant,
        ".include": include,
        ".macro": macro,
        ".end_macro .endm": end_macro,
        ".end": end,
    }
    notes = [*(f".{name}" for name in _NOTES.split()), *(f".cfi_{name}" for name in _FRAME_NOTES.split())]
    table |= dict.fromkeys(notes, ignore)
    return {name: each for names, each in table.items() for name in names.split()}


# An instruction of the same name hides a directive, so each has a spelling with a dot too.
GENERIC: dict[str, Directive] = {
    **dict.fromkeys(("DAT", ".word"), data(or_zero=True)),
    **dict.fromkeys(("ORG", ".org"), origin),
    **dict.fromkeys(("DS", ".space"), space),
    ".include": include,
    ".macro": macro,
    ".endm": end_macro,
}
