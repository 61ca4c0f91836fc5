"""VM16's ports and system calls. A Python program may attach its own, as "in", "out" and "sys"."""

from collections.abc import Callable

from isakit.isa import Cpu, Value, select
from isakit.machines.vm16.state import PC, PORTS, A, B

CONSOLE_PORT = 0
NEWLINE = ord("\n")

SystemCall = Callable[[Cpu], Value | int | None]


def read_port(cpu: Cpu, port: Value) -> Value | int:
    if cpu.is_attached("in", port):
        return (cpu.outside().ask("in", int(port)) or 0) & 0xFFFF
    return cpu.read_byte(16) if cpu.holds(port == CONSOLE_PORT) else cpu.load(port, memory=PORTS)


def write_port(cpu: Cpu, port: Value, value: Value) -> None:
    if cpu.is_attached("out", port):
        cpu.outside().ask("out", int(port), int(value), int(cpu[B]))
    elif cpu.holds(port == CONSOLE_PORT):
        write_character(cpu, value)
    else:
        cpu.store(port, value, PORTS)


def write_character(cpu: Cpu, character: Value) -> None:
    if not cpu.usually(character < 256):
        cpu.write_byte(character >> 8)
    cpu.write_byte(character)


def print_character(cpu: Cpu) -> None:
    write_character(cpu, cpu[A])


def print_number(cpu: Cpu) -> None:
    if cpu.holds(cpu[B] != 16):
        cpu.write_number(cpu[A])
        return
    for shift in (12, 8, 4, 0):
        digit = cpu[A] >> shift & 15
        cpu.write_byte(select(digit < 10, digit + ord("0"), digit + (ord("A") - 10)))


def print_string(cpu: Cpu) -> None:
    cpu.write_string(cpu[A])


def print_line(cpu: Cpu) -> None:
    print_string(cpu)
    cpu.write_byte(NEWLINE)


def read_line(cpu: Cpu) -> Value:
    return cpu.read_string(cpu[A])


def read_byte_or_zero(cpu: Cpu) -> Value:
    byte = cpu.read_byte(16)
    return select(byte == -1, 0, byte)


def return_to_shell(cpu: Cpu) -> None:
    cpu[PC] = cpu.here
    cpu.halt()


def do_nothing(cpu: Cpu) -> None:
    """A stream of bytes has no screen to clear, nothing to flush and no bell."""


COMMON_CALLS: dict[int, SystemCall] = {
    0x10: do_nothing,
    0x11: print_character,
    0x12: print_number,
    0x13: print_string,
    0x14: print_line,
    0x17: read_line,
    0x19: do_nothing,
    0x1B: do_nothing,
    0x71: return_to_shell,
    0x72: lambda cpu: 32,
    0x73: lambda cpu: cpu.memory_size // 1024,
}
SYSTEM_CALLS: dict[str, dict[int, SystemCall]] = {
    "manual": {0: print_line, 1: read_line, 2: lambda cpu: cpu.read_number(16), **COMMON_CALLS},
    "original": {0: print_character, 1: do_nothing, 2: read_byte_or_zero, **COMMON_CALLS},
}


def system_call(cpu: Cpu, k: Value) -> Value | int:
    """A call that gives nothing else gives 1."""
    if cpu.is_attached("sys", k):
        answer = cpu.outside().ask("sys", int(k), int(cpu[A]), int(cpu[B]))
        return 1 if answer is None else answer & 0xFFFF
    for number, call in SYSTEM_CALLS[cpu.dialect].items():
        if int(k == number):
            return 1 if (result := call(cpu)) is None else result
    cpu.warn("there is no system call ${:X}; it gives $FFFF", k)
    return 0xFFFF
