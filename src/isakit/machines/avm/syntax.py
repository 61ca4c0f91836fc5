"""AVM's source, `.avm`: tokens between white space, packed into 64-bit words."""

import re
from collections.abc import Iterator

from isakit.assembler import Assembly, Mistake, Report, Source, Span
from isakit.assembler.layout import fit, shown
from isakit.assembler.literals import number_value
from isakit.isa import Machine
from isakit.machines.avm.fetching import LITERAL

RAW_WORD = ".word"
ORIGINAL_SPELLINGS = {".": "call", ";": "ret", "?": "if"}

_TOKEN = re.compile(r"'(?:\\.|.)'(?![^\s\\(])|[\\(]|[^\s\\(]+")
_NUMBER = re.compile(r"[-+]?(?:[0-9]+|0[xX][0-9a-fA-F]+)|'.+'")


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

    def read(self) -> None:
        for token in self._tokens:
            with self._assembly.report:
                self._token(token)
        self._end_word()

    def _token(self, token: Span) -> None:
        text = token.text
        if text.lower() in self._opcodes:
            self._opcode(text.lower(), token)
        elif text == ":":
            self._define(self._next_token(token, "a label's name"))
        elif text.lower() == RAW_WORD:
            number = self._next_token(token, "a number")
            self._end_word()
            self._assembly.emit([fit(number_value(number), 64, number)], token)
        elif _NUMBER.fullmatch(text):
            self._number(token)
        else:
            self._push_label(token)

    def _next_token(self, token: Span, wanted: str) -> Span:
        if following := next(self._tokens, None):
            return following
        raise Mistake(token, f"{wanted} must follow `{token.text}`")

    def _opcode(self, mnemonic: str, at: Span) -> None:
        opcode = self._opcodes[mnemonic]
        if opcode in (self._opcodes["call"], self._opcodes["if"]):
            self._awaiting_jump = None
        self._assembly.credit(at.line, slot=len(self._packed))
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
            self._assembly.report.warn(label, message)

    def _define(self, name: Span) -> None:
        if self._packed:
            self._end_word()
        if name.text.lower() in (*self._opcodes, ":", RAW_WORD) or _NUMBER.fullmatch(name.text):
            raise Mistake(name, f"`{name.text}` cannot be a label: it already has a meaning")
        self._assembly.label(name.text, name)

    def _number(self, token: Span) -> None:
        """A literal has 63 bits and no sign, so a negative number takes an opcode too."""
        value = ord(token.text[1]) if token.text == "'\\'" else number_value(token)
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
        relative = is_relative(self._assembly.machine)
        is_ahead = name.text not in self._symbols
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
            return symbol.value
        if len(name.text) > 1 and name.text.strip(":") != name.text:
            raise Mistake(name, f"a label is defined as `: {name.text.strip(':')}`, with a space")
        known = (each for names in (self._opcodes, self._symbols.names()) for each in names)
        raise Mistake(name, f"`{name.text}` is no instruction, number or label", known=known)
