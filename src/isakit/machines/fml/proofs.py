"""What shows that a source or an image is for the dialect `original`."""

from isakit.assembler import Mistake, Source, Span
from isakit.assembler.includes import Includes
from isakit.files.source import extension_of
from isakit.isa import AsPlace, Decoded
from isakit.machines.fml.lexical import code_of, comment_start, trimmed
from isakit.machines.fml.operands import UNUSED
from isakit.program import Program


def source_proof(source: Source, includes: Includes) -> str | None:
    for line in source.lines() if "//" in source.text or "<" in source.text else ():
        if line.text.startswith("//", comment_start(line.text)):
            return f"line {line.number}{f' of {line.file}' if line.parent else ''} has a `//` comment"
        included = _included(code_of(line), includes) if "<" in line.text else None
        if included and (proof := source_proof(included, includes)):
            return proof
    return None


def _included(code: Span, includes: Includes) -> Source | None:
    if not code.text.startswith("<") or extension_of(code.text) != ".asm":
        return None
    name = trimmed(code._replace(start=code.start + 1))
    try:
        return includes.open(name.text, name)
    except Mistake:
        return None  # The assembler reports it.


def image_proof(program: Program) -> str | None:
    """Every jump has one argument, so the first such instruction that runs lies in a straight line."""
    words, instructions = program.held, program.description.instructions
    address, may_be_skipped = 0, False
    while address < len(words):
        decoded = instructions.decode(words, address) if words[address] & 0xFF00 else None
        mnemonic = decoded.instruction.mnemonic if decoded else "NOP"
        if decoded and len(decoded.fields) == 1:
            high, low = words[address] >> 4 & UNUSED, words[address] & UNUSED
            if high != low:
                place = f"the {mnemonic} at address {program.origin + address}"
                return f"{place} marks bits 4 to 7 as unused" if high else None
        if not may_be_skipped and (mnemonic in ("HLT", "RET", "JMP") or (decoded and _faults(decoded))):
            return None
        may_be_skipped = mnemonic in ("SEQ", "SNE", "SGR", "SLE")
        address += 1 + sum(code & 0b011 == 0b011 for code in decoded.fields.values()) if decoded else 1
    return None


def _faults(decoded: Decoded) -> bool:
    kinds = decoded.instruction.operands.items()
    return any(isinstance(kind, AsPlace) and not kind.mode_of(decoded.fields[name]) for name, kind in kinds)
