"""AVM's source, `.avm`: tokens between white space, packed into 64-bit words."""

import re
from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING

from isakit.assembler import Assembly, Mistake, Report, Source, Span
from isakit.assembler.layout import fit, shown, within
from isakit.assembler.literals import character_value, number_value
from isakit.isa import Machine
from isakit.machines.avm.fetching import LITERAL

if TYPE_CHECKING:
    from isakit.assembler.expressions import Expression

RAW_WORD = ".word"
ORIGINAL_SPELLINGS = {".": "call", ";": "ret", "?": "if"}

_TOKEN = re.compile(r"'(?:\\.|.)'(?![^\s\\(])|[\\(]|[^\s\\(]+")
_NUMBER = re.compile(r"[-+]?(?:[0-9]+|0[xX][0-9a-fA-F]+)|'(?:\\.|.)'")


def opcodes(machine: Machine) -> dict[str, int]:
    return {each.mnemonic: machine.instructions.encode(each, {})[0] for each in machine.instructions}


def is_relative(machine: Machine) -> bool:
    """Whether a jump goes back by its operand, instead of to it."""
    return machine.dialect == "original"


def tokens(source: Source, report: Report) -> Iterator[Span]:
    r"""Everything but the comments: from `\` to the end of the line, and from `(` to `)` on any line."""
    open_comment = None
    for line in source.lines():
        position = 0
        while True:
            if open_comment:
                if not (position := line.text.find(")", position) + 1):
                    break
                open_comment = None
            token = _TOKEN.search(line.text, position)
            if token is None or token[0] == "\\":
                break
            position = token.end()
            if token[0] == "(":
                open_comment = line.span(*token.span())
            else:
                yield line.span(*token.span())
    if open_comment:
        report.add(Mistake(open_comment, "this comment is never closed with `)`"))


class AvmSyntax:
    def __init__(self, assembly: Assembly) -> None:
        self._assembly, self._layout, self._symbols = assembly, assembly.layout, assembly.symbols
        self._opcodes = opcodes(assembly.machine)
        self._opcodes |= {sign: self._opcodes[name] for sign, name in ORIGINAL_SPELLINGS.items()}
        self._tokens = tokens(assembly.source, assembly.report)
        self._packed: list[tuple[int, Span]] = []  # the opcodes of the word that is being filled
        self._awaiting_jump: Span | None = None
        self._with_colons: dict[str, Span] = {}
        assembly.report.explain_errors(["\\"])

    def read(self) -> None:
        for token in self._tokens:
            with self._assembly.report:
                self._token(token)
        self._end_word()

    def _token(self, token: Span) -> None:
        text = token.text
        if (lowered := text.lower()) in self._opcodes:
            self._opcode(lowered, token)
        elif text == ":":
            self._define(self._next_token(token, "a label's name"))
        elif lowered == RAW_WORD:
            number = self._next_token(token, "a number")
            self._end_word()
            self._assembly.emit_later(1, token, lambda: [fit(self._value(number), 64, number)])
        elif _NUMBER.fullmatch(text):
            self._number(self._literal(token), token)
        elif not _may_be_an_expression(text) or text in self._labels:
            self._push_label(token)
        else:
            self._push_expression(token)

    @cached_property
    def _labels(self) -> set[str]:
        """All that the source defines. Any token may be a label, and is one rather than an expression."""
        texts = (token.text for token in tokens(self._assembly.source, Report()))
        return {name for before, name in pairwise(texts) if before == ":"}

    def _next_token(self, token: Span, wanted: str) -> Span:
        if following := next(self._tokens, None):
            return following
        raise Mistake(token, f"{wanted} must follow `{token.text}`")

    def _opcode(self, mnemonic: str, at: Span) -> None:
        opcode = self._opcodes[mnemonic]
        if opcode in (self._opcodes["call"], self._opcodes["if"]):
            self._awaiting_jump = None
        self._assembly.credit_span(at, slot=len(self._packed))
        self._packed.append((opcode, at))
        # A return comes back to the next word, so nothing may share a word after a call.
        if len(self._packed) == self._assembly.machine.slots or opcode == self._opcodes["call"]:
            self._end_word()

    def _end_word(self) -> None:
        if self._packed:
            word = int.from_bytes(bytes(opcode for opcode, _ in self._packed), "little")
            self._layout.place([word], self._packed[0][1])
            self._packed = []
        if label := self._awaiting_jump:
            self._awaiting_jump = None
            message = (
                f"`{label.text}` pushes a distance that is right only for a `call` or `if` in the next word"
            )
            self._assembly.report.warn(label, message, name="label-distance")

    def _define(self, name: Span) -> None:
        if self._packed:
            self._end_word()
        if name.text.lower() in (*self._opcodes, ":", RAW_WORD) or _NUMBER.fullmatch(name.text):
            raise Mistake(
                name, f"`{name.text}` cannot be a label: it already has a meaning; choose another name"
            )
        self._assembly.label(name.text, name)

    def _value(self, at: Span) -> int:
        if _NUMBER.fullmatch(at.text):
            return self._literal(at)
        return self._parse(at).evaluate(lambda name: (self._address_of(name), True))[0]

    def _literal(self, at: Span) -> int:
        if at.line.text[at.start] != "'":
            return number_value(at)
        return ord("\\") if at.text == "'\\'" else character_value(at, self._assembly.report)

    def _parse(self, at: Span) -> "Expression":
        from isakit.assembler.expressions import ExpressionParser
        from isakit.assembler.tokens import token_pattern

        return ExpressionParser(self._assembly.report).whole(
            at, token_pattern(word=r"[A-Za-z_.][\w.-]*|[\w.]+")
        )

    def _push_expression(self, at: Span) -> None:
        if not self._parse(at).names:
            self._number(self._value(at), at)
        elif is_relative(self._assembly.machine):
            raise Mistake(at, "in avm:original a label pushes a distance, so it must stand alone")
        else:
            self._end_word()
            self._assembly.emit_later(1, at, lambda: [LITERAL | within(self._value(at), 0, LITERAL - 1, at)])

    def _number(self, value: int, token: Span) -> None:
        """A literal has 63 bits and no sign, so a negative number takes an opcode too."""
        if "x" in token.text.lower() and LITERAL <= value < 2 * LITERAL:
            value -= 2 * LITERAL
        if not -LITERAL <= value < LITERAL:
            raise Mistake(token, f"{shown(value, token)} does not fit in 64 bits with a sign")
        self._end_word()
        self._assembly.emit([LITERAL | min(abs(value), LITERAL - 1)], token)
        if value < 0:
            self._opcode("~" if value == -LITERAL else "-", token)

    def _push_label(self, name: Span) -> None:
        self._end_word()
        text = name.text
        if ":" in text:
            self._with_colons.setdefault(text, name)
        relative = is_relative(self._assembly.machine)
        is_ahead = text not in self._symbols
        after_jump = self._assembly.address + 2  # `ip` while the word after this literal runs

        def literal() -> list[int]:
            target = self._address_of(name)
            return [LITERAL | (abs(after_jump - target) if relative else target)]

        self._assembly.emit_later(1, name, literal)
        if relative and is_ahead:
            self._opcode("-", name)
        self._awaiting_jump = name if relative else None

    def _address_of(self, name: Span) -> int:
        if symbol := self._symbols.get(name.text):
            self._symbols.note_use(name.text, name)
            return symbol.value
        from isakit.machines.avm.slips import unknown_token

        raise unknown_token(name, self._opcodes, self._symbols, self._with_colons)


def _may_be_an_expression(text: str) -> bool:
    """Not a name, which may hold `-`; nor Forth's `1+` or a string, for which there is better advice."""
    if text.replace("-", "_").isidentifier() and text[0] != "-":
        return False
    return text[0] not in '":' and bool(re.search(r"(?:^|[\w'])[-+*/%&|^<>~]+[\w']", text))
