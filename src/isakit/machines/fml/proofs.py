"""What shows that a source or an image is for the dialect `original`."""

from functools import cache, partial
from itertools import repeat
from operator import and_, itemgetter
from typing import NamedTuple

from isakit.assembler import Mistake, Source, Span
from isakit.assembler.includes import Includes
from isakit.files.source import extension_of
from isakit.isa import AsPlace, Decoded, InstructionSet
from isakit.machines.fml.lexical import code_of, comment_start, trimmed
from isakit.machines.fml.operands import UNUSED
from isakit.program import Program

_DECODED_BITS = 0xFFFF  # of an instruction's first word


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


class _Kind(NamedTuple):
    """What an instruction's first word means for the search."""

    mnemonic: str
    length: int = 1
    is_original: bool | None = None  # if it shows which
    is_last: bool = False
    skips: bool = False


def image_proof(program: Program) -> str | None:
    """Every jump has one argument, so the first such instruction that runs lies in a straight line."""
    words, kind_of = program.held, cache(partial(_kind_of, program.description.instructions))
    kinds = map(kind_of, map(and_, words, repeat(_DECODED_BITS)))
    following, skippable, end = 0, None, len(words)
    for address, kind in filter(itemgetter(1), enumerate(kinds)):
        if address < following:
            continue
        assert kind
        following = address + kind.length
        if following > end:
            break
        if kind.is_original is not None:
            place = f"the {kind.mnemonic} at address {program.origin + address}"
            return f"{place} marks bits 4 to 7 as unused" if kind.is_original else None
        if kind.is_last and address != skippable:
            break
        skippable = following if kind.skips else None
    return None


def _kind_of(instructions: InstructionSet, word: int) -> _Kind | None:
    """None for one cell that shows nothing and leads to the next. There may be millions of those."""
    if not (decoded := instructions.decode([word, 0, 0]) if word & 0xFF00 else None):
        return None
    mnemonic, high, low = decoded.instruction.mnemonic, word >> 4 & UNUSED, word & UNUSED
    kind = _Kind(
        mnemonic,
        length=1 + sum(code & 0b011 == 0b011 for code in decoded.fields.values()),
        is_original=bool(high) if len(decoded.fields) == 1 and high != low else None,
        is_last=mnemonic in ("HLT", "RET", "JMP") or _faults(decoded),
        skips=mnemonic in ("SEQ", "SNE", "SGR", "SLE"),
    )
    return None if kind == _Kind(mnemonic) else kind


def _faults(decoded: Decoded) -> bool:
    kinds = decoded.instruction.operands.items()
    return any(isinstance(kind, AsPlace) and not kind.mode_of(decoded.fields[name]) for name, kind in kinds)
