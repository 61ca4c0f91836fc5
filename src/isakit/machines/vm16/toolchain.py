"""How VM16's programs are written and stored."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from isakit.assembler import Assembly, Lexicon, Sign, Source, Toolchain
from isakit.isa import Machine
from isakit.machines.vm16 import ORIGINAL, word_signs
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
        word=r"\$?[\w@.]+",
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

    def source_signs(self, source: Source, dialects: Sequence[Machine]) -> Iterable[Sign]:
        from isakit.machines.vm16.source_signs import signs

        return signs(source)

    def assembled_signs(self, program: Program) -> Iterable[Sign]:
        """A hint at `original` is slow to find, and of no use once that is proven."""
        return () if program.description is ORIGINAL else word_signs.printed_characters(program)

    def image_signs(self, program: Program, dialects: Sequence[Machine]) -> Iterable[Sign]:
        return [*word_signs.newer_words(program)] or self.assembled_signs(program)


TOOLCHAIN = Vm16Toolchain()
