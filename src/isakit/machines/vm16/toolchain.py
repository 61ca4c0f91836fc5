"""How VM16's programs are written and stored."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from isakit.assembler import Assembly, Lexicon, Proof, Source, Toolchain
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

    def assemble(self, assembly: Assembly, dialect_is_open: bool = False) -> None:
        from isakit.machines.vm16.syntax import Syntax

        if assembly.source.text.startswith(":"):
            raise assembly.source.error(
                "this starts like a .h16 image, and is no source; give it that extension"
            )
        Syntax(assembly).read(dialect_is_open)

    def disassembler(self, machine: Machine) -> "Disassembler":
        from isakit.machines.vm16.disassembly import Vm16Disassembler

        return Vm16Disassembler(machine)

    def build_or_prove(self, source: Source, default: Machine, others: Sequence[Machine]) -> Program | Proof:
        """Only laying a source out shows its three-word instructions, since constants decide their length."""
        from isakit.machines.vm16.syntax import ProvesOriginal

        try:
            return self.build(source, default, partial(self.assemble, dialect_is_open=True))
        except ProvesOriginal as reason:
            return Proof(others[0], str(reason))

    def image_proof(self, program: Program) -> str | None:
        from isakit.machines.vm16.proofs import image_proof

        return image_proof(program)


TOOLCHAIN = Vm16Toolchain()
