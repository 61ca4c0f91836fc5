"""How VAM's programs are written and stored, and what shows that one is for the original."""

import re
from typing import TYPE_CHECKING

from isakit.assembler import Assembly, Lexicon, Source, Toolchain
from isakit.isa import Machine
from isakit.machines.vam import MANUAL
from isakit.machines.vam.images import VAM
from isakit.machines.vam.syntax import COMMENT, ONLY_IN_ORIGINAL, VamSyntax
from isakit.program import Program

if TYPE_CHECKING:
    from isakit.assembler.disassembly import Disassembler


class VamToolchain(Toolchain):
    lexicon = Lexicon(line_comments=(COMMENT, ";", "//"), directives=("DB", "DW", "DS", "ORG", "EQU"))
    images = (VAM,)

    def assemble(self, assembly: Assembly) -> None:
        VamSyntax(assembly, self.lexicon.line_comments).read()

    def disassembler(self, machine: Machine) -> "Disassembler":
        from isakit.machines.vam.disassembly import VamDisassembler

        return VamDisassembler(machine)

    def source_proof(self, source: Source, dialect: Machine) -> str | None:
        if ONLY_IN_ORIGINAL not in source.text.upper():
            return None
        use = re.compile(
            rf"(?:\s*+[\w.]++\s*+:)*+\s*+{ONLY_IN_ORIGINAL}\b(?!\s*(?:=|EQU\b)|\.)", re.IGNORECASE
        )
        line = next((line for line in source.lines() if use.match(line.text)), None)
        return line and f"line {line.number} uses {ONLY_IN_ORIGINAL}"

    def image_proof(self, program: Program) -> str | None:
        unknown_to_manual = _opcodes(program.description) - _opcodes(MANUAL)
        if unknown_to_manual.isdisjoint(program.image):
            return None
        from isakit.isa.flow import follow

        for address in sorted(follow(program.description, program.image, program.origin).code):
            if (opcode := program.image[address - program.origin]) in unknown_to_manual:
                return f"the code reaches opcode {opcode}, at address {address:#x}"
        return None


def _opcodes(machine: Machine) -> set[int]:
    instructions = machine.instructions
    return {instructions.encode(each, dict.fromkeys(each.operands, 0))[0] for each in instructions}


TOOLCHAIN = VamToolchain()
