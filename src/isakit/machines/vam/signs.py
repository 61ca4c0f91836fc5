"""What shows which dialect a VAM program is for."""

import re
from collections.abc import Iterator

from isakit.assembler import Sign, Source
from isakit.isa import Decoded
from isakit.machines.vam import EXTENDED, MANUAL, ORIGINAL
from isakit.program import Program

EXTENDED_DIRECTIVES = ("ASCIIZ", "BYTES", "DAT")
_WITH_BRA = ORIGINAL.dialect, EXTENDED.dialect
_LATER = {each.mnemonic for each in EXTENDED.instructions} - {each.mnemonic for each in ORIGINAL.instructions}
_BAL_IN_MANUAL, _BAL = 13, 14
_LATER_OPCODES = range(15, 20)
_LONG_PROGRAM = 50  # lines; the original compiler's library alone is longer

_ORIGINAL_LINE = r"(?:L\d+:)?(?:[ \t]+(?:[A-Z]{2,4}(?:[ \t]+{operand}(?:,{operand})?)?)?)?[ \t]*(?:\\.*)?"
_ORIGINAL_OPERAND = r"(?:[LR]\d+|\d+(?:\(R\d+\))?)"


def suits_the_original_assembler(source: Source) -> bool:
    """Whether a source keeps to the narrow syntax of `vas`, as all that the original compiler writes does."""
    line = re.compile(_ORIGINAL_LINE.replace("{operand}", _ORIGINAL_OPERAND))
    lacks = r"(?m)^[^\\\n]*[ \t](?:(?:LD[AI][ \t]+\d+,)|STI[ \t]+R\d+,\d+\b(?!\()|D[WS]\b|ORG\b)"
    return all(line.fullmatch(each.text) for each in source.lines()) and not re.search(lacks, source.text)


def source_signs(source: Source) -> Iterator[Sign]:
    words = ["BRA", *sorted(_LATER), *EXTENDED_DIRECTIVES]
    text = source.text.upper()
    if not any(word in text for word in words):
        return
    use = re.compile(rf"(?i)(?:\s*+[\w.]++\s*+:)*+\s*+({'|'.join(words)})\b(?!\s*(?:[=:]|EQU\b)|\.)")
    uses = [line.span(*found.span(1)) for line in source.lines() if (found := use.match(line.text))]
    is_plain = text.count("\n") >= _LONG_PROGRAM and suits_the_original_assembler(source)
    for word, at in reversed({at.text.upper(): at for at in reversed(uses)}.items()):
        dialects = _WITH_BRA if word == "BRA" else (EXTENDED.dialect,)
        yield Sign.on(at, f"uses {word}", *dialects, is_plain=is_plain)


def assembled_signs(program: Program) -> Iterator[Sign]:
    """The original assembler was never taught the later instructions, so people give their bytes with DB."""
    for address in sorted(program.data):
        if address < program.end and program.image[address - program.origin] in _LATER_OPCODES:
            reading = Program(EXTENDED, program.image, program.origin)
            decoded, at = reading.decoded_at(address), program.place_of(address)
            if at and decoded and _is_later(reading, address, decoded) and _is_run_into(program, address):
                yield Sign.on(at, f"has the bytes of {decoded.instruction.mnemonic}", EXTENDED.dialect)
                return


def _is_run_into(program: Program, address: int) -> bool:
    before = max((each for each in program.lines if each < address), default=None)
    if before is None:
        return True
    decoded = None if before in program.data else program.decoded_at(before)
    return bool(decoded and decoded.instruction.mnemonic[0] != "B" and decoded.instruction.mnemonic != "HALT")


def image_signs(program: Program) -> Iterator[Sign]:
    """The dialects agree up to the first opcode above 12, so the code is followed as the widest reads it."""
    from isakit.isa.flow import follow

    if max(program.image, default=0) < _BAL_IN_MANUAL:
        return
    reading = Program(EXTENDED, program.image, program.origin)
    found: dict[tuple[str, ...], str] = {}
    for address in sorted(follow(EXTENDED, program.image, program.origin).code):
        if (opcode := program.image[address - program.origin]) < _BAL_IN_MANUAL:
            continue
        decoded = reading.decoded_at(address)
        reason = f"the code reaches opcode {opcode}, at address {address:#x}"
        if opcode == _BAL or (
            opcode == _BAL_IN_MANUAL and decoded and _stays_inside(reading, address, decoded)
        ):
            found.setdefault(_WITH_BRA, reason + (", as BRA" if opcode != _BAL else ""))
        elif opcode == _BAL_IN_MANUAL and (not decoded or _target(address, decoded) >> 16):
            found.setdefault((MANUAL.dialect,), f"{reason}, as BAL")
        elif decoded and _is_later(reading, address, decoded):
            found.setdefault((EXTENDED.dialect,), reason)
    # Data that only seems to be reached may look like anything, so what comes first decides.
    is_manual = next(iter(found), None) == (MANUAL.dialect,)
    yield from (Sign(each, reason) for each, reason in found.items() if (MANUAL.dialect in each) == is_manual)


def _is_later(program: Program, address: int, decoded: Decoded) -> bool:
    mnemonic = decoded.instruction.mnemonic
    if "t" in decoded.fields:
        return mnemonic in _LATER and _stays_inside(program, address, decoded)
    return mnemonic in _LATER and (mnemonic != "SYS" or decoded.fields["k"] == 0)


def _stays_inside(program: Program, address: int, branch: Decoded) -> bool:
    return program.origin <= _target(address, branch) <= program.end


def _target(address: int, branch: Decoded) -> int:
    return (address + branch.fields["t"]) % (1 << 32)
