"""How VM16's instructions, labels and data are spelled in a disassembly."""

import re
from collections.abc import Iterator, Sequence

from isakit.assembler.disassembly import INDENT, Disassembler, Names
from isakit.isa import Decoded, Machine, Mode
from isakit.isa.arithmetic import to_signed
from isakit.isa.modes import ModeOperand
from isakit.machines.vm16.dialects import (
    DIRECT,
    IMMEDIATE,
    is_relative,
    only_in_original,
    relative_base,
    target_letter,
    written_modes,
)
from isakit.machines.vm16.strings import ESCAPES
from isakit.program import Program

# These match a string that has a character for each word.
_PLAIN = r"[ !#-+\--:<-\[\]-~\n]"  # no quote or backslash; no `,` or `;`, which other assemblers mangle
_TEXT = rf"(?P<text>{_PLAIN}{{3,48}}\0?)"
_GAP = r"(?P<gap>(?<=\0)\0{32,}(?=\0))"
_SPELLED = str.maketrans({character: f"\\{letter}" for letter, character in ESCAPES.items()})
_SKIP = ".org"
_SMALL = 0x100  # A number below this is more likely a count or a character than an address.


class Vm16Disassembler(Disassembler):
    def __init__(self, machine: Machine) -> None:
        super().__init__(machine)
        self._written = written_modes(machine.dialect)
        self._section, self._is_after_gap = ".code", False

    def operand(self, decoded: Decoded, letter: str, address: int, names: Names) -> str:
        if not isinstance(decoded.instruction.operands[letter], ModeOperand):
            return _number(decoded.fields[letter], short=True)
        mode = _mode(decoded, letter)
        if mode is None or not mode.takes_word:
            return mode.spelling if mode else "?"
        n, target = decoded.extra[letter], self.target(decoded, letter, address)
        is_jump = letter == target_letter(decoded.instruction)
        name = None if target is None else names.get(target)
        if is_relative(mode):
            return f"+{name}" if name else f"{to_signed(n, 16):+}"
        if is_jump and mode is IMMEDIATE:
            return name or f"${n:04X}"
        if mode is DIRECT:
            return f"[{name or f'${n:04X}'}]" if is_jump else name or f"${n:04X}"
        return mode.spelling.format(n=name or _number(n, short=mode is not IMMEDIATE))

    def target(self, decoded: Decoded, letter: str, address: int) -> int | None:
        if letter not in decoded.extra or (mode := _mode(decoded, letter)) is None:
            return None
        n = decoded.extra[letter]
        if is_relative(mode):
            after_n = address + 2 + list(decoded.extra).index(letter)
            return (relative_base(mode, after_n) + n) & 0xFFFF
        if mode is IMMEDIATE and letter != target_letter(decoded.instruction):
            return n if n >= _SMALL and decoded.instruction.mnemonic in ("move", "push") else None
        return n if mode in (IMMEDIATE, DIRECT) else None

    def is_exact(self, decoded: Decoded, words: Sequence[int]) -> bool:
        instruction, used = decoded.instruction, []
        for letter, kind in instruction.operands.items():
            if isinstance(kind, ModeOperand):
                mode = _mode(decoded, letter)
                if mode is None or mode not in self._written:
                    return False
                if mode is DIRECT and letter == target_letter(instruction):
                    return False
                used.append(mode)
        if self.machine.dialect == "manual" and only_in_original(instruction, used):
            return False
        return self.machine.instructions.encode(instruction, decoded.fields, decoded.extra) == list(words)

    def data(self, words: Sequence[int]) -> Iterator[tuple[str, int]]:
        done = 0
        for found in re.finditer(f"{_TEXT}|{_GAP}", "".join(map(chr, words))):
            yield from self._numbers(words[done : found.start()])
            yield f'"{found[0].translate(_SPELLED)}"' if found["text"] else _SKIP, len(found[0])
            done = found.end()
        yield from self._numbers(words[done:])

    def preamble(self, program: Program) -> list[str]:
        self._section, self._is_after_gap = ".code", False
        return [f"{INDENT}.org ${program.origin:04X}"] if program.origin else []

    def row(self, text: str, address: int) -> str:
        """A statement, after the directives that it needs."""
        if text == _SKIP:
            self._is_after_gap = True
            return ""
        section = {'"': ".text", "$": ".data"}.get(text[0], ".code")
        directives = [f".org ${address:04X}"] if self._is_after_gap else []
        if section != self._section:
            directives.append(section)
        self._section, self._is_after_gap = section, False
        if section == ".code":
            mnemonic, _, operands = text.partition(" ")
            text = f"{mnemonic:<5} {operands}"
        return "".join(f"{INDENT}{directive}\n" for directive in directives) + super().row(text, address)

    def _numbers(self, words: Sequence[int]) -> Iterator[tuple[str, int]]:
        return ((row.lstrip(), count) for row, count in self.rows("", [f"${word:04X}" for word in words]))


def _mode(decoded: Decoded, letter: str) -> Mode | None:
    kind = decoded.instruction.operands[letter]
    return kind.mode_of(decoded.fields[letter]) if isinstance(kind, ModeOperand) else None


def _number(n: int, short: bool) -> str:
    """Unless it may be `short`, 0 or 1 gets a second digit: `#0` would lose its word."""
    if n < 10:
        return str(n) if short or n > 1 else f"0{n}"
    return f"${n:02X}" if n < _SMALL else f"${n:04X}"
