"""Saying where a run stands: the address, the instruction and the source line."""

from isakit.assembler.disassembler import disassemble_at
from isakit.errors import printable
from isakit.program import Program
from isakit.running.inspector import Inspector


def instruction_at(program: Program, inspector: Inspector, position: int) -> str:
    mask = (1 << program.description.code.bits) - 1
    text = disassemble_at(program.description, lambda address: inspector.code[address] & mask, position).text
    return " ".join(text.split())


def whereabouts(program: Program, inspector: Inspector, event: str) -> str:
    position = inspector.position
    address, line = position // program.description.slots, program.lines.get(position)
    place = f"  at address {address} ({address:#x}): {instruction_at(program, inspector, position)}"
    if line is None:
        return f"{event}\n{place}"
    source = f"  {line.number} | {printable(line.text.strip()[:200])}"
    return f"{printable(line.file)}:{line.number}: {event}\n{place}\n{source}"
