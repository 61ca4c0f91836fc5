"""How AVM's programs are written and stored, and what shows that one is for the original."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from isakit.assembler import Assembly, Lexicon, Report, Sign, Source, Toolchain
from isakit.isa import Machine
from isakit.machines.avm.images import ROM

if TYPE_CHECKING:
    from isakit.assembler.disassembly import Disassembler


class AvmToolchain(Toolchain):
    lexicon = Lexicon(
        line_comments=("\\",),
        block_comment=("(", ")"),
        directives=(".word",),
        label=r":\s+\S+",
        word=r"[^\s\\(]+",
    )
    images = (ROM,)
    byte_order = "little"

    def assemble(self, assembly: Assembly) -> None:
        from isakit.machines.avm.syntax import AvmSyntax

        AvmSyntax(assembly).read()

    def disassembler(self, machine: Machine) -> "Disassembler":
        from isakit.machines.avm.disassembly import AvmDisassembler

        return AvmDisassembler(machine)

    def source_signs(self, source: Source, dialects: Sequence[Machine]) -> Iterator[Sign]:
        from isakit.machines.avm.syntax import ORIGINAL_SPELLINGS, tokens

        if not any(spelling in source.text for spelling in ORIGINAL_SPELLINGS):
            return
        found = [token for token in tokens(source, Report()) if token.text in ORIGINAL_SPELLINGS]
        # `;` alone may be a slip for a comment.
        is_plain = len({token.text for token in found}) > 1
        for token in found[:1]:
            what = f"spells `{ORIGINAL_SPELLINGS[token.text]}` as `{token.text}`"
            yield Sign.on(token, what, "original", is_plain=is_plain)


TOOLCHAIN = AvmToolchain()
