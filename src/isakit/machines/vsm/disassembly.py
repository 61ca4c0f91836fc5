"""VSM's words as `.vsa` text."""

from collections.abc import Iterator, Sequence

from isakit.assembler.binary import words_from
from isakit.assembler.disassembly import INDENT, Disassembler
from isakit.isa import Decoded
from isakit.isa.arithmetic import to_signed
from isakit.machines.vsm.devices import split_image
from isakit.machines.vsm.images import EOC
from isakit.machines.vsm.syntax import WORD_BYTES, is_jump
from isakit.program import Program


class VsmDisassembler(Disassembler):
    def source(self, program: Program) -> str:
        code, given = split_image([*words_from(program, 0)])
        rows = self.rows("INPUT", [to_signed(word, self.machine.word_bits) for word in given])
        return super().source(Program(self.machine, code)) + "".join(f"{INDENT}{text}\n" for text, _ in rows)

    def target(self, decoded: Decoded, letter: str, address: int) -> int | None:
        target = super().target(decoded, letter, address)
        if target is None or not is_jump(decoded.instruction):
            return target
        cell, misaligned = divmod(target * self.machine.word_cells, WORD_BYTES)
        return None if misaligned else cell

    def data(self, words: Sequence[int]) -> Iterator[tuple[str, int]]:
        for word in words:
            yield "EOC" if word == EOC else f"DW {word:#06x}", 1

    def address_text(self, address: int) -> str:
        return f"{address:04}"
