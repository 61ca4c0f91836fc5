"""The directives that place data."""

from isakit.assembler.expressions import Expression
from isakit.assembler.generic import Reader
from isakit.assembler.layout import fit
from isakit.assembler.literals import c_string_value, string_value, warn_of_octal_escape
from isakit.assembler.report import Mistake
from isakit.assembler.tokens import END, Tokens
from isakit.diagnostics import Span


class Text:
    def __init__(self, characters: bytes, at: Span) -> None:
        self.characters, self.at = characters, at


Item = Expression | Text


class Data:
    """Numbers of `bits` bits, by default words; or strings, a byte of UTF-8 to each number.

    `aligned` ones start at a multiple of their size. With nothing after it, one that is `or_zero` places 0.
    A `single` one takes exactly one number.
    """

    def __init__(
        self, bits: int = 0, *, aligned: bool = False, or_zero: bool = False, single: bool = False
    ) -> None:
        self.bits, self.aligned, self.or_zero, self.single = bits, aligned, or_zero, single

    def __call__(self, reader: Reader, tokens: Tokens, first: int) -> None:
        bits, at = self.bits or reader.machine.word_bits, tokens.span(first - 1)
        if bits % reader.layout.word_bits:
            raise Mistake(at, f"{bits} bits are no whole number of {reader.layout.word_bits}-bit words")
        if self.aligned:
            reader.align(bits // reader.layout.word_bits, at)
        is_loose = reader.syntax.optional_commas and not self.single
        if self.single:
            tokens.require(reader.parser.require(tokens, first)[1], END)
        if tokens.texts[first] != END or not (self.or_zero or is_loose):
            place_items(reader, items_in(reader, tokens, first), bits // reader.layout.word_bits)
        elif self.or_zero:
            reader.assembly.emit([0], at, is_data=True)
        reader.continued = self if is_loose else None


class String:
    """Strings, a byte to a cell, each followed by `end` if there is one."""

    def __init__(self, end: int | None = None) -> None:
        self.end = end

    def __call__(self, reader: Reader, tokens: Tokens, first: int) -> None:
        is_loose = reader.syntax.optional_commas
        for item in items_in(reader, tokens, first) if tokens.texts[first] != END or not is_loose else ():
            if not isinstance(item, Text):
                raise Mistake(item.at, f"expected a string in double quotes, but found `{item.at.text}`")
            place_items(reader, [item])
            reader.layout.place([] if self.end is None else [self.end], item.at)
        reader.continued = self if is_loose else None


def items_in(reader: Reader, tokens: Tokens, first: int) -> list[Item]:
    """`value : count` repeats a value."""
    items: list[Item] = []
    index: int | None = first
    while index is not None:
        at = tokens.span(index)
        if at.text.startswith('"') and reader.syntax.octal_escapes:
            item, after = Text(c_string_value(at), at), index + 1
            items.append(item)
        elif at.text.startswith('"'):
            item, after = Text(string_value(at).encode(errors="replace"), at), index + 1
            warn_of_octal_escape(at, reader.assembly.report)
            items.append(item)
        else:
            expression, after = _expression(reader, tokens, index)
            times = 1
            if tokens.texts[after] == ":":
                count, after = _expression(reader, tokens, after + 1)
                times = max(reader.evaluate_now(count)[0], 0)
                reader.layout.require(len(items) + times, count.at)
            items += [expression] * times
        index = _next_item(reader, tokens, after)
    return items


def _expression(reader: Reader, tokens: Tokens, first: int) -> tuple[Expression, int]:
    """Where commas may be left out, `1 -2` is two numbers."""
    if reader.syntax.optional_commas:
        after = first + 1 + (tokens.texts[first] == "-")
        is_signed = tokens.texts[after : after + 1] == ["-"] and tokens.texts[after - 1][0].isdigit()
        if (
            is_signed
            and tokens.span(after - 1).end < tokens.span(after).start == tokens.span(after + 1).start - 1
        ):
            return reader.parser.build(tokens, first, after), after
    return reader.parser.require(tokens, first)


def _next_item(reader: Reader, tokens: Tokens, index: int) -> int | None:
    if not reader.syntax.optional_commas:
        return tokens.after_item(index)
    index += tokens.texts[index] == ","
    return None if tokens.texts[index] == END else index


def place_items(reader: Reader, items: list[Item], cells_each: int = 1) -> None:
    if items:
        reader.assembly.credit(items[0].at.line, is_data=True)
    for item in items:
        with reader.assembly.report:
            _place(reader, item, cells_each)


def _place(reader: Reader, item: Item, count: int) -> None:
    machine, layout, bits = reader.machine, reader.layout, reader.layout.word_bits
    is_little = "little" in (machine.code.byte_order, machine.instructions.byte_order)
    shifts = range(0, bits * count, bits) if is_little else range(bits * count - bits, -1, -bits)
    if isinstance(item, Text):
        fit(max(item.characters, default=0), bits * count, item.at)
        layout.place([byte >> shift for byte in item.characters for shift in shifts], item.at)
        return

    def words() -> list[int]:
        number = fit(item.evaluate(reader.value_of)[0], bits * count, item.at)
        return [number >> shift for shift in shifts]

    if item.names:
        layout.place_later(count, item.at, words)
    else:
        layout.place(words(), item.at)
