"""How FML's instructions, labels and data are spelled in a disassembly."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from isakit.assembler.disassembly import Disassembler, Names
from isakit.errors import refuse
from isakit.isa import Decoded
from isakit.isa.arithmetic import to_signed
from isakit.machines.fml.operands import modes
from isakit.program import Program

_JUMPS = {"JMP", "JSR", "JOO", "JOZ", "SOO", "SOZ"}
_PLAIN = frozenset(range(ord(" "), ord("~") + 1)) - {ord('"')}
_STRING_ROW = 60


class FmlDisassembler(Disassembler):
    comment = "\\"

    def operand(self, decoded: Decoded, letter: str, address: int, names: Names) -> str:
        mode, target = modes.find(decoded.fields[letter]), self.target(decoded, letter, address)
        assert mode, "every code of four bits is an argument"
        if target is not None and target in names:
            return mode.spelling.format(n=names[target])
        return mode.spelling.format(n=_number(decoded.extra.get(letter, 0)))

    def target(self, decoded: Decoded, letter: str, address: int) -> int | None:
        if decoded.instruction.mnemonic in _JUMPS:
            return decoded.extra.get(letter)
        return super().target(decoded, letter, address)

    def data(self, words: Sequence[int]) -> Iterator[tuple[str, int]]:
        for is_plain, group in groupby(words, _PLAIN.__contains__):
            run = list(group)
            if is_plain and _is_prose(text := bytes(run).decode()):
                rows = (text[start : start + _STRING_ROW] for start in range(0, len(text), _STRING_ROW))
                yield from ((f': "{row}"', len(row)) for row in rows)
            else:
                yield from ((f": {_number(word)}", 1) for word in run)

    def label(self, name: str) -> str:
        return f"#{name}"

    def preamble(self, program: Program) -> list[str]:
        if program.origin:
            raise refuse(
                f"an FML source always starts at address 0, and this image starts at {program.origin}"
            )
        return []


def _number(word: int) -> str:
    value = to_signed(word, 32)
    return f"0x{value:X}" if value > 0xFFFF else str(value)


def _is_prose(text: str) -> bool:
    """Tables and pictures are full of numbers that happen to be characters."""
    return len(set(text)) > 3 and sum(c.isalpha() or c == " " for c in text) > len(text) * 3 / 4
