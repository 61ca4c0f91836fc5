"""What shows that a source or an image is for the dialect `original`."""

import re
from contextlib import suppress

from isakit.assembler import Assembly, Source, SourceError
from isakit.isa import Machine
from isakit.isa.modes import ModeOperand
from isakit.machines.vm16 import MANUAL
from isakit.machines.vm16.dialects import FIRST_ORIGINAL_MODE, ORIGINAL_MNEMONIC
from isakit.machines.vm16.operands import modes
from isakit.program import Program

# A quick look, which spares most sources a second reading. It may say yes wrongly, but never no.
_MAY_TAKE_A_WORD = r"(?:[^\S\n]|,)++(?!(?:[A-DXY]|\[[XY]]\+?|#[01])(?![^\s,]))[^\s,=]++"
_MAY_PROVE = rf"(?i:global|newfile|msb|\[[xy]\+|(?<!\[)sp\+)|[A-Za-z]{_MAY_TAKE_A_WORD}{_MAY_TAKE_A_WORD}"


def source_proof(source: Source, capacity: int) -> str | None:
    """Only laying a source out shows its three-word instructions, since constants decide their length."""
    from isakit.machines.vm16.syntax import Syntax

    code = re.sub(r'"[^"\n]*"|;.*', "", source.text)
    if any(directive in code.lower() for directive in ("$include", "$macro")):
        return None  # `original` could not assemble it either, and `manual` gives the better errors.
    if not re.search(_MAY_PROVE, code):
        return None
    assembly = Assembly(source, MANUAL, capacity)
    syntax = Syntax(assembly)
    with suppress(SourceError), assembly.report:
        syntax.read()
    return syntax.proof


def image_proof(program: Program) -> str | None:
    machine = program.description
    features = {word: feature for word in set(program.image) if (feature := _feature(machine, word))}
    if not features:
        return None
    from isakit.isa.flow import follow

    for address in sorted(follow(machine, program.image, program.origin).code):
        if feature := features.get(program.image[address - program.origin]):
            return f"the instruction at ${address:04X} uses {feature}"
    return None


def _feature(machine: Machine, word: int) -> str | None:
    """What only the assembler of `original` could have put in an instruction's first word."""
    instruction, _ = machine.instructions.identify(lambda index: word)
    if instruction is None:
        return None
    if instruction.mnemonic == ORIGINAL_MNEMONIC:
        return f"`{ORIGINAL_MNEMONIC}`"
    for letter, code in instruction.pattern.extract(word).items():
        is_mode = isinstance(instruction.operands[letter], ModeOperand) and modes.find(code)
        if is_mode and code >= FIRST_ORIGINAL_MODE:
            return f"mode {code}"
    return None
