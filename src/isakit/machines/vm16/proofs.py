"""What shows that an image is for the dialect `original`. A source shows it as it is assembled."""

from isakit.isa import Machine
from isakit.isa.modes import ModeOperand
from isakit.machines.vm16.dialects import FIRST_ORIGINAL_MODE, ORIGINAL_MNEMONIC
from isakit.machines.vm16.operands import modes
from isakit.program import Program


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
