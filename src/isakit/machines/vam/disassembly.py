"""VAM's words as `.vas` text."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from isakit.assembler.disassembly import Disassembler, Names
from isakit.isa import Decoded, Number
from isakit.isa.flow import Flow, follow
from isakit.machines.vam.syntax import base_letter, without_base
from isakit.program import Program

_HALT = 0
_TEXT_OR_ZEROS = rb"(?P<text>[ -~\n]{3,40}\0?)|(?P<zeros>\0{8,})"
_ESCAPES = str.maketrans({"\\": r"\\", '"': r"\"", "\n": r"\n", "\0": r"\0"})


class VamDisassembler(Disassembler):
    comment = "\\"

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
        """Also finds code that no constant jump leads to. Few bytes are opcodes, so a guess is safe."""
        flow = super().follow(program)
        if unreached := list(self._unreached_code(program, flow)):
            flow = follow(self.machine, program.image, program.origin, unreached)
        code = dict(self.instructions(program, flow))
        ends = {address + decoded.length for address, decoded in code.items()} - flow.code
        for address, decoded in code.items():
            for target in ends.intersection(self.targets(decoded, address)):
                following = program.image[target - program.origin : target - program.origin + 2]
                # The HALT that a main routine returns to. More zeros would be a variable.
                if following[:1] == [_HALT] and following != [0, 0]:
                    flow.code.add(target)
                    flow.jumps.setdefault(address, set()).add(target)
        return flow

    def _unreached_code(self, program: Program, flow: Flow) -> Iterator[int]:
        """The instructions in gaps that nothing points at, and that instructions fill exactly."""
        code = dict(self.instructions(program, flow))
        named = {target for address, decoded in code.items() for target in self.targets(decoded, address)}
        stops = sorted({*flow.code, *named, program.origin + len(program.image)})
        for start, stop in pairwise(stops):
            address, found = start + code[start].length if start in code else stop, []
            while address < stop and program.image[address - program.origin] != _HALT:
                decoded = self.machine.instructions.decode(program.image, address - program.origin)
                if decoded is None:
                    break
                found.append(address)
                address += decoded.length
            if address == stop:
                yield from found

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
