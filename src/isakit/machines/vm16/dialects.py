"""What the assembler, the disassembler and the proofs all know of how instructions are written."""

from collections.abc import Iterable

from isakit.isa import Instruction, Mode
from isakit.machines.vm16.operands import RELATIVE, modes

IMMEDIATE, DIRECT = (next(mode for mode in modes if mode.spelling == text) for text in ("#{n}", "{n}"))
FIRST_ORIGINAL_MODE = 20
ORIGINAL_MNEMONIC = "msb"
_JUMPS = {"jump", "call", "bnze", "bze", "bpos", "bneg", "dbnz"}
_CODES = {mode.pattern: mode.pattern.insert({}) for mode in modes}


def code_of(mode: Mode) -> int:
    return _CODES[mode.pattern]


def is_relative(mode: Mode) -> bool:
    return code_of(mode) in RELATIVE.values()


def written_modes(dialect: str) -> list[Mode]:
    """Every mode but the other dialect's relative one, which has the same spelling."""
    return [mode for mode in modes if not is_relative(mode) or code_of(mode) == RELATIVE[dialect]]


def relative_base(mode: Mode, after_n: int) -> int:
    """The address that a relative operand counts from, given the one after its word."""
    return after_n if code_of(mode) == RELATIVE["manual"] else after_n - 2


def target_letter(instruction: Instruction) -> str | None:
    """The operand that says where to go. A bare number there is the address itself."""
    return next(reversed(instruction.operands)) if instruction.mnemonic in _JUMPS else None


def only_in_original(instruction: Instruction, used: Iterable[Mode]) -> str | None:
    """What the assembler of `manual` lacks for this instruction, if anything."""
    if instruction.mnemonic == ORIGINAL_MNEMONIC:
        return f"`{ORIGINAL_MNEMONIC}`"
    with_words = [mode for mode in used if mode.takes_word]
    for mode in with_words:
        if code_of(mode) >= FIRST_ORIGINAL_MODE:
            return f"`{mode.spelling.format(n='n')}`"
    return "an instruction of three words" if len(with_words) > 1 else None
