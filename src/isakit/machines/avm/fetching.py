"""How AVM finds its next step: a ROM word is one literal, or up to eight opcodes, low byte first."""

from isakit.isa import Cpu
from isakit.machines.avm.state import IP, IS, replace

LITERAL = 1 << 63
SLOTS = 8


def is_spent(cpu: Cpu, opcodes: int) -> bool:
    """In `original`, a `nop` ends its word."""
    return not (opcodes & 0xFF if cpu.dialect == "original" else opcodes)


def next_word(cpu: Cpu, ip: int) -> tuple[int, int]:
    """The first word from `ip` on that holds a step, and its address; the word is 0 at the ROM's end."""
    while ip != cpu.code_size:
        word = int(cpu.code(ip))
        if word & LITERAL or not is_spent(cpu, word):
            return word, ip
        ip += 1
    return 0, ip


def cycle(cpu: Cpu) -> None:
    word = int(cpu[IS])
    if is_spent(cpu, word):
        word, address = next_word(cpu, int(cpu[IP]))
        cpu[IP], cpu[IS] = address + (word != 0), 0
        if not word:
            return cpu.halt(is_step=False)
        if word & LITERAL:
            return replace(cpu, 0, word ^ LITERAL)
    cpu[IS] = word >> 8
    return cpu.execute(word & 0xFF)


def locate(cpu: Cpu) -> int:
    """The position of the next step: eight for each word before it, and one for each opcode."""
    ip, rest = int(cpu[IP]), int(cpu[IS])
    if ip > cpu.code_size:
        return ip * SLOTS
    if is_spent(cpu, rest) or ip == 0:
        return next_word(cpu, ip)[1] * SLOTS
    done = (int(cpu.code(ip - 1)).bit_length() - rest.bit_length()) // 8
    return (ip - 1) * SLOTS + max(done, 0)
