"""How VSM's programs are written and stored."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from isakit.assembler import Assembly, Lexicon, Sign, Source, Toolchain, limits
from isakit.isa import Machine
from isakit.machines.vsm import signs
from isakit.machines.vsm.images import COMMENTS, HEX, VSML, looks_binary, read_vsml
from isakit.program import Program

if TYPE_CHECKING:
    from isakit.assembler.disassembly import Disassembler


class VsmToolchain(Toolchain):
    lexicon = Lexicon(line_comments=COMMENTS, directives=("VAR", "INPUT", "DW", "EQU"))
    images = (VSML, HEX)

    def assemble(self, assembly: Assembly) -> None:
        if looks_binary(assembly.source):
            read_vsml(assembly)  # VSML is what students write, so a text with no file name may well be that.
        else:
            from isakit.machines.vsm.syntax import VsmSyntax

            VsmSyntax(assembly, COMMENTS).read()

    def disassembler(self, machine: Machine) -> "Disassembler":
        from isakit.machines.vsm.disassembly import VsmDisassembler

        return VsmDisassembler(machine)

    def capacity(self, machine: Machine) -> int:
        return limits.IMAGE_WORDS  # The input after the EOC takes no memory.

    def source_signs(self, source: Source, dialects: Sequence[Machine]) -> Iterable[Sign]:
        return signs.source_signs(source)

    def assembled_signs(self, program: Program) -> Iterable[Sign]:
        # Mnemonics get the right opcodes in any dialect, so they say nothing of the table.
        is_vsml = program.image and program.lines[0].text.lstrip().startswith(("0", "1"))
        return signs.image_signs(program) if is_vsml else signs.signs_of_original(program)

    def image_signs(self, program: Program, dialects: Sequence[Machine]) -> Iterable[Sign]:
        return signs.image_signs(program)


TOOLCHAIN = VsmToolchain()
