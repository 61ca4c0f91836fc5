"""How AVM finds its next step: a ROM word is one literal, or up to eight opcodes, low byte first.

The same lines work on plain numbers, which are quick, and on values, which the native interpreter needs.
"""

from typing import Any

from isakit.isa import Cpu, Value
from isakit.isa.values import Known
from isakit.machines.avm.state import IP, IS, replace

LITERAL = 1 << 63
SLOTS = 8
# A word without any of these bits holds no step.
STEP_BITS = {"manual": (1 << 64) - 1, "original": LITERAL | 0xFF}

Word = Any  # an int or a Value


def plain(value: Value) -> Word:
    return value.limit if isinstance(value, Known) else value


def is_spent(cpu: Cpu, opcodes: Word) -> int:
    """In `original`, a `nop` ends its word."""
    return int((opcodes & 0xFF if cpu.dialect == "original" else opcodes) == 0)


def next_word(cpu: Cpu, ip: Word) -> tuple[Word | None, Word]:
    """The first word from `ip` on that holds a step, and its address; there is none at the ROM's end."""
    if int(ip < cpu.code_size):
        word = plain(cpu.code(ip))
        if int(word >= LITERAL) or not is_spent(cpu, word):
            return word, ip
        ip = plain(cpu.find_code(ip, STEP_BITS[cpu.dialect]))
    return plain(cpu.code(ip)) if int(ip != cpu.code_size) else None, ip


def cycle(cpu: Cpu) -> None:
    word = plain(cpu[IS])
    if is_spent(cpu, word):
        word, address = next_word(cpu, plain(cpu[IP]))
        cpu[IP], cpu[IS] = address + int(word is not None), 0
        if word is None:
            return cpu.halt(is_step=False)
        if int(word >= LITERAL):
            return replace(cpu, 0, word ^ LITERAL)
    cpu[IS] = word >> 8
    return cpu.execute(word & 0xFF)


def locate(cpu: Cpu) -> Word:
    """The position of the next step: eight for each word before it, and one for each opcode."""
    ip, rest = plain(cpu[IP]), plain(cpu[IS])
    if int(ip > cpu.code_size):
        return ip * SLOTS
    if is_spent(cpu, rest) or int(ip == 0):
        return next_word(cpu, ip)[1] * SLOTS
    whole, left = plain(cpu.code(ip - 1)).bit_length(), rest.bit_length()
    return (ip - 1) * SLOTS + ((whole - left) // 8 if int(whole > left) else 0)
