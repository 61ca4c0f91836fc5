"""How AVM's programs are written and stored, and what shows that one is for the original."""

from typing import TYPE_CHECKING

from isakit.assembler import Assembly, Lexicon, Report, Source, Toolchain
from isakit.isa import Machine
from isakit.machines.avm.images import ROM
from isakit.machines.avm.syntax import ORIGINAL_SPELLINGS, RAW_WORD, AvmSyntax, tokens

if TYPE_CHECKING:
    from isakit.assembler.disassembly import Disassembler


class AvmToolchain(Toolchain):
    lexicon = Lexicon(
        line_comments=("\\",), block_comment=("(", ")"), directives=(RAW_WORD,), label=r":\s+\S+"
    )
    images = (ROM,)
    byte_order = "little"

    def assemble(self, assembly: Assembly) -> None:
        AvmSyntax(assembly).read()

    def disassembler(self, machine: Machine) -> "Disassembler":
        from isakit.machines.avm.disassembly import AvmDisassembler

        return AvmDisassembler(machine)

    def source_proof(self, source: Source, dialect: Machine) -> str | None:
        for token in tokens(source, Report()):
            if token.text in ORIGINAL_SPELLINGS:
                return f"line {token.line.number} spells `{ORIGINAL_SPELLINGS[token.text]}` as `{token.text}`"
        return None


TOOLCHAIN = AvmToolchain()
