"""How VAM's programs are written and stored."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from isakit.assembler import Assembly, Lexicon, Sign, Source, Syntax, Toolchain
from isakit.isa import Machine
from isakit.machines.vam import EXTENDED, signs
from isakit.machines.vam.images import VAM
from isakit.program import Program

if TYPE_CHECKING:
    from isakit.assembler.disassembly import Disassembler

SYNTAX = Syntax(comments=("\\", ";", "//"), labels="colon")


class VamToolchain(Toolchain):
    lexicon = Lexicon(
        line_comments=SYNTAX.comments,
        directives=("DB", "DW", "DS", "ORG", "EQU", *signs.EXTENDED_DIRECTIVES),
    )
    images = (VAM,)

    def assemble(self, assembly: Assembly) -> None:
        from isakit.machines.vam.syntax import DIRECTIVES, EXTENDED_DIRECTIVES, VamReader

        VamReader(
            assembly, SYNTAX, EXTENDED_DIRECTIVES if assembly.machine is EXTENDED else DIRECTIVES
        ).read()

    def disassembler(self, machine: Machine) -> "Disassembler":
        from isakit.machines.vam.disassembly import VamDisassembler

        return VamDisassembler(machine)

    def source_signs(self, source: Source, dialects: Sequence[Machine]) -> Iterable[Sign]:
        return signs.source_signs(source)

    def assembled_signs(self, program: Program) -> Iterable[Sign]:
        return signs.assembled_signs(program)

    def image_signs(self, program: Program, dialects: Sequence[Machine]) -> Iterable[Sign]:
        return signs.image_signs(program)


TOOLCHAIN = VamToolchain()
