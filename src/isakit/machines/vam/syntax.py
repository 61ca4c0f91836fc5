"""VAM's assembly language, `.vas`: the generic syntax with VAM's own directives and short forms."""

import re
from collections.abc import Iterable, Mapping

from isakit.assembler import Mistake, Span
from isakit.assembler.generic import Directive, GenericSyntax
from isakit.assembler.spellings import Form
from isakit.isa import Instruction
from isakit.registry import find_dialects

COMMENT = "\\"
ONLY_IN_ORIGINAL = "BRA"


def base_letter(instruction: Instruction) -> str | None:
    """The field of the register in `k(Rx)`, if the instruction has such an operand."""
    return instruction.spelling.partition("({")[2][:1] or None


def without_base(spelling: str) -> str:
    return re.sub(r"\(\{\w\}\)", "", spelling)


class VamSyntax(GenericSyntax):
    labels_need_colon = True

    def directives(self) -> Mapping[str, Directive]:
        return {
            "DB": self.data,
            "DW": lambda tokens, first: self.data(tokens, first, words_each=4),
            "DS": self.space,
            "ORG": self.origin,
        }

    def forms(self, instruction: Instruction) -> Iterable[Form]:
        yield from super().forms(instruction)
        if base := base_letter(instruction):
            yield Form(instruction, without_base(instruction.spelling), {base: 0})

    def unknown(self, at: Span) -> Mistake:
        for other in find_dialects(self.machine.name):
            if any(each.mnemonic == at.text.upper() for each in other.instructions):
                cause = f"`{at.text}` is an instruction of {other.full_name}, not of {self.machine.full_name}"
                return Mistake(at, f"{cause}; the comment `{COMMENT} isakit: {other.full_name}` chooses that")
        return super().unknown(at)
