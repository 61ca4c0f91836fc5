"""How VM16's programs are written and stored, and what proves that one is for the dialect `original`."""

import re
from contextlib import suppress
from typing import TYPE_CHECKING

from isakit.assembler import Assembly, Lexicon, Source, SourceError, Toolchain
from isakit.isa import Machine
from isakit.isa.modes import ModeOperand
from isakit.machines.vm16 import MANUAL
from isakit.machines.vm16.dialects import FIRST_ORIGINAL_MODE, ORIGINAL_MNEMONIC
from isakit.machines.vm16.images import COM, H16
from isakit.machines.vm16.operands import modes
from isakit.machines.vm16.statements import DIRECTIVES
from isakit.program import Program

if TYPE_CHECKING:
    from isakit.assembler.disassembler import Disassembler


class Vm16Toolchain(Toolchain):
    lexicon = Lexicon(
        line_comments=(";",),
        directives=DIRECTIVES,
        label=r"[A-Za-z_@][\w@.]*:",
        number=r"\$[0-9A-Fa-f]+\b|0[xX][0-9A-Fa-f]+|\d+",
    )
    images = (H16, COM)
    byte_order = "little"

    def assemble(self, assembly: Assembly) -> None:
        from isakit.machines.vm16.syntax import Syntax

        if assembly.source.text.startswith(":"):
            raise assembly.source.error(
                "this starts like a .h16 image, and is no source; give it that extension"
            )
        Syntax(assembly).read()

    def disassembler(self, machine: Machine) -> "Disassembler":
        from isakit.machines.vm16.disassembly import Vm16Disassembler

        return Vm16Disassembler(machine)

    def source_proof(self, source: Source, dialect: Machine) -> str | None:
        """Only laying a source out shows its three-word instructions, since constants decide their length."""
        from isakit.machines.vm16.syntax import Syntax

        if "$" in source.text and re.search(r"(?mi)^[ \t]*+\$(include|macro)\b", source.text):
            return None  # `original` could not assemble it either, and `manual` gives the better errors.
        assembly = Assembly(source, MANUAL, self.capacity(MANUAL))
        syntax = Syntax(assembly)
        with suppress(SourceError), assembly.report:
            syntax.read()
        return syntax.proof

    def image_proof(self, program: Program) -> str | None:
        machine = program.description
        features = {word: feature for word in set(program.image) if (feature := _feature(machine, word))}
        if not features:
            return None
        from isakit.isa.flow import follow

        for address in sorted(follow(machine, program.image, program.origin).code):
            if feature := features.get(program.image[address - program.origin]):
                return f"the instruction at ${address:04X} uses {feature}"
        return None


def _feature(machine: Machine, word: int) -> str | None:
    """What only the assembler of `original` could have put in an instruction's first word."""
    instruction, _ = machine.instructions.identify(lambda index: word)
    if instruction is None:
        return None
    if instruction.mnemonic == ORIGINAL_MNEMONIC:
        return f"`{ORIGINAL_MNEMONIC}`"
    for letter, code in instruction.pattern.extract(word).items():
        if (
            isinstance(instruction.operands[letter], ModeOperand)
            and code >= FIRST_ORIGINAL_MODE
            and modes.find(code)
        ):
            return f"mode {code}"
    return None


TOOLCHAIN = Vm16Toolchain()
