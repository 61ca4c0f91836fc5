"""How FML's programs are written and stored."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from isakit.assembler import Assembly, Lexicon, Sign, Source, Toolchain
from isakit.assembler.includes import Includes
from isakit.isa import Machine
from isakit.machines.fml import proofs
from isakit.machines.fml.images import FML
from isakit.program import Program

if TYPE_CHECKING:
    from isakit.assembler.disassembly import Disassembler


class FmlToolchain(Toolchain):
    lexicon = Lexicon(
        line_comments=("\\", "//"),
        label=r"[#@!]\s*[\w.-]+",
        number=r"0[xX][0-9A-Fa-f_]+|\d[\d_]*",
        word=r"[\w.][\w.-]*",
    )
    images = plain_images = (FML,)

    def assemble(self, assembly: Assembly) -> None:
        from isakit.machines.fml.syntax import Syntax

        Syntax(assembly).read()

    def disassembler(self, machine: Machine) -> "Disassembler":
        from isakit.machines.fml.disassembly import FmlDisassembler

        return FmlDisassembler(machine)

    def source_signs(self, source: Source, dialects: Sequence[Machine]) -> Iterator[Sign]:
        # Every line reads the same in both dialects, so there is nothing to warn of.
        if reason := proofs.source_proof(source, Includes(source)):
            yield Sign(("original",), reason, is_plain=True)

    def image_proof(self, program: Program) -> str | None:
        return proofs.image_proof(program)


TOOLCHAIN = FmlToolchain()
