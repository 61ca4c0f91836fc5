"""VAM's assembly language, `.vas`."""

import re
from collections.abc import Iterable

from isakit.assembler import directives
from isakit.assembler.generic import Reader
from isakit.assembler.spellings import Form
from isakit.assembler.syntax import Directive
from isakit.assembler.tokens import END, Tokens
from isakit.isa import Instruction
from isakit.isa.instructions import Pseudo

_END_OF_CODE = 18  # It is no instruction: it tells the extended edition's disassembler where to stop.


def base_letter(instruction: Instruction) -> str | None:
    """The field of the register in `k(Rx)`, if the instruction has such an operand."""
    return instruction.spelling.partition("({")[2][:1] or None


def without_base(spelling: str) -> str:
    return re.sub(r"\(\{\w\}\)", "", spelling)


def _string(reader: Reader, tokens: Tokens, first: int) -> None:
    DIRECTIVES["DB"](reader, tokens, first)
    reader.layout.place_zeros(1, tokens.span(first))


def _end_of_code(reader: Reader, tokens: Tokens, first: int) -> None:
    tokens.require(first, END)
    reader.assembly.emit([_END_OF_CODE], tokens.span(first - 1), is_data=True)


DIRECTIVES: dict[str, Directive] = {
    "DB": directives.data(),
    "DW": directives.data(32),
    "DS": directives.space,
    "ORG": directives.origin,
}
EXTENDED_DIRECTIVES = {**DIRECTIVES, "ASCIIZ": _string, "BYTES": directives.space, "DAT": _end_of_code}


class VamReader(Reader):
    def forms(self, instruction: Instruction | Pseudo) -> Iterable[Form]:
        yield from super().forms(instruction)
        if isinstance(instruction, Instruction) and (base := base_letter(instruction)):
            yield Form(instruction, without_base(instruction.spelling), {base: 0})
