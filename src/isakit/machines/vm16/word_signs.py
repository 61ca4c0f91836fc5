"""What a program's words show of its dialect."""

from collections.abc import Iterator
from functools import cache

from isakit.assembler import Sign
from isakit.isa.modes import ModeOperand
from isakit.machines.vm16 import MANUAL, ORIGINAL
from isakit.machines.vm16.dialects import FIRST_ORIGINAL_MODE, ORIGINAL_MNEMONIC, code_of
from isakit.machines.vm16.operands import modes
from isakit.program import Program

_SYS_0, _MOVE_TO_A, _MSB = 0x0800, 0x2010, 39
_NEWER_MODES = {code for code in map(code_of, modes) if code >= FIRST_ORIGINAL_MODE}
_CHARACTERS = {ord("\n"), *range(ord(" "), ord("~") + 1)}


def newer_words(program: Program) -> Iterator[Sign]:
    image, feature_of = program.image, cache(_feature)
    if not any(map(feature_of, image)):
        return
    from isakit.isa.flow import nearest_first

    for address in nearest_first(ORIGINAL, image, program.origin):
        if feature := feature_of(image[address - program.origin]):
            yield Sign((ORIGINAL.dialect,), f"the instruction at ${address:04X} uses {feature}")
            return


def printed_characters(program: Program) -> Iterator[Sign]:
    """`sys #0` takes a string in `manual`, and a character in `original`."""
    image = program.image
    calls = [index for index, word in enumerate(image) if word == _SYS_0] if _SYS_0 in image else []
    if program.lines:  # An operand may be the same number.
        calls = [index for index in calls if program.origin + index in program.lines]
    if all(image[max(index - 2, 0)] == _MOVE_TO_A and image[index - 1] in program.data for index in calls):
        return
    from isakit.isa.flow import follow

    flow = follow(MANUAL, image, program.origin, reads_image=True)
    characters = _CHARACTERS.difference(
        flow.effects.stored, program.data or range(max(flow.code) + 1, program.end)
    )
    for address, printed in flow.effects.printed.items():
        if image[address - program.origin] == _SYS_0 and (given := printed & characters):
            what, at = f"gives `sys #0` the character {chr(min(given))!r}", program.place_of(address)
            reason = f"the instruction at ${address:04X} {what}"
            sign = Sign.on(at, what, ORIGINAL.dialect) if at else Sign((ORIGINAL.dialect,), reason)
            yield sign._replace(is_hint=True, position=address, is_alone=True)
            return


def _feature(word: int) -> str | None:
    """What only the assembler of `original` could have put in an instruction's first word."""
    if word >> 10 != _MSB and _NEWER_MODES.isdisjoint((word >> 5 & 31, word & 31)):
        return None
    instruction, _ = ORIGINAL.instructions.identify(lambda index: word)
    if instruction is None:
        return None
    if instruction.mnemonic == ORIGINAL_MNEMONIC:
        return f"`{ORIGINAL_MNEMONIC}`"
    for kind, field in instruction.fields:
        if (code := field.extract(word)) in _NEWER_MODES and isinstance(kind, ModeOperand):
            return f"mode {code}"
    return None
