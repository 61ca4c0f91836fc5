"""VAM's words as `.vas` text."""

import re
from collections.abc import Iterator, Sequence

from isakit.assembler.disassembler import Disassembler, Names
from isakit.isa import Decoded, Number
from isakit.isa.flow import Flow
from isakit.machines.vam.syntax import COMMENT, base_letter, without_base
from isakit.program import Program

_TEXT_OR_ZEROS = rb"(?P<text>[ -~\n]{3,40}\0?)|(?P<zeros>\0{8,})"
_ESCAPES = str.maketrans({"\\": r"\\", '"': r"\"", "\n": r"\n", "\0": r"\0"})


class VamDisassembler(Disassembler):
    comment = COMMENT

    def instruction(self, decoded: Decoded, address: int, names: Names) -> str:
        spelling = decoded.instruction.spelling
        if any(target in names for target in self.targets(decoded, address)):
            spelling = without_base(spelling)
        fields = {letter: self.operand(decoded, letter, address, names) for letter in decoded.fields}
        mnemonic, _, operands = spelling.format_map(fields).partition(" ")
        return f"{mnemonic:<4} {operands}".rstrip()

    def target(self, decoded: Decoded, letter: str, address: int) -> int | None:
        base = base_letter(decoded.instruction)
        if base and isinstance(decoded.instruction.operands[letter], Number):
            # An offset from R0 may be an address, but zero is far more likely to be just zero.
            return decoded.fields[letter] or None if decoded.fields[base] == 0 else None
        return super().target(decoded, letter, address)

    def follow(self, program: Program) -> Flow:
        """Also finds the HALT that a main routine returns to, whose address is loaded but never called."""
        flow = super().follow(program)
        code = dict(self.instructions(program, flow))
        ends = {address + decoded.length for address, decoded in code.items()} - flow.code
        for address, decoded in code.items():
            for target in ends.intersection(self.targets(decoded, address)):
                start = target - program.origin
                following = program.words[start : start + 2]
                if following[:1] == [0] and following != [0, 0]:  # More zeros would be a variable.
                    flow.code.add(target)
                    flow.jumps.setdefault(address, set()).add(target)
        return flow

    def names_code(self, decoded: Decoded) -> bool:
        return base_letter(decoded.instruction) is None

    def data(self, words: Sequence[int]) -> Iterator[tuple[str, int]]:
        done = 0
        for run in re.finditer(_TEXT_OR_ZEROS, bytes(words)):
            yield from self.rows("DB  ", words[done : run.start()])
            if run["text"]:
                yield f'DB   "{run[0].decode().translate(_ESCAPES)}"', len(run[0])
            else:
                yield f"DS   {len(run[0])}", len(run[0])
            done = run.end()
        yield from self.rows("DB  ", words[done:])

    def preamble(self, program: Program) -> list[str]:
        return [self.row(f"ORG  {program.origin}", program.origin)] if program.origin else []
