"""How VSM's programs are written and stored, and what shows that one is for the original."""

from collections.abc import Sequence
from contextlib import suppress
from typing import TYPE_CHECKING

from isakit.assembler import Assembly, Lexicon, Proof, Source, SourceError, Toolchain, limits
from isakit.isa import AsPlace, Machine
from isakit.isa.modes import ModeOperand
from isakit.machines.vsm.devices import split_image
from isakit.machines.vsm.images import COMMENTS, HEX, VSML, looks_binary, read_vsml
from isakit.machines.vsm.state import DATA_START
from isakit.program import Program

if TYPE_CHECKING:
    from isakit.assembler.disassembly import Disassembler

_M_BIT = 1 << 11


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

    def build_or_prove(self, source: Source, default: Machine, others: Sequence[Machine]) -> Program | Proof:
        """A source proves what its words prove, and those are the same in both dialects."""
        [original] = others
        try:
            program = self.build(source, default)
        except SourceError:
            with suppress(SourceError):  # `STORE #5` has no words in `manual`.
                if reason := self.image_proof(self.build(source, original)):
                    return Proof(original, reason)
            raise
        reason = self.image_proof(Program(original, program.image))
        return Proof(original, reason) if reason else program

    def image_proof(self, program: Program) -> str | None:
        # Most programs have no such words at all, which spares them the following of their code.
        code, _ = split_image(program.image)
        if not _proof_among(program.description, dict(enumerate(code))):
            return None
        from isakit.isa.flow import follow

        reached = sorted(follow(program.description, code).code)
        return _proof_among(program.description, {index: code[index] for index in reached})


def _proof_among(original: Machine, words: dict[int, int]) -> str | None:
    addresses = set()
    for index, word in words.items():
        decoded = original.instructions.decode([word])
        if decoded is None:
            continue
        for letter, kind in decoded.instruction.operands.items():
            if isinstance(kind, AsPlace) and word & _M_BIT:
                return f"instruction {index + 1} is a {decoded.instruction.mnemonic} with m = 1"
            if isinstance(kind, ModeOperand) and not word & _M_BIT:
                addresses.add(decoded.fields[letter])
    for address in sorted(addresses):
        if address >= DATA_START and address + 1 in addresses:
            return f"its data addresses {address} and {address + 1} would overlap as bytes"
    return None


TOOLCHAIN = VsmToolchain()
