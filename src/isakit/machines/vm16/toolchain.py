"""How VM16's programs are written and stored."""

from typing import TYPE_CHECKING

from isakit.assembler import Assembly, Lexicon, Source, Toolchain
from isakit.isa import Machine
from isakit.machines.vm16.images import COM, H16
from isakit.machines.vm16.statements import DIRECTIVES
from isakit.program import Program

if TYPE_CHECKING:
    from isakit.assembler.disassembly import Disassembler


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
        from isakit.machines.vm16.source_signs import signs

        sign = next(signs(source), None)
        is_proof = sign and sign.dialect == dialect.dialect and not sign.is_weak
        return f"line {sign.at.line.number} {sign.reason}" if sign and is_proof else None

    def image_proof(self, program: Program) -> str | None:
        from isakit.machines.vm16.proofs import image_proof

        return image_proof(program)


TOOLCHAIN = Vm16Toolchain()
