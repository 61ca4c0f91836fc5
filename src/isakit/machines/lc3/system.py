"""What surrounds a program: the device registers, and the services of the operating system."""

from itertools import count, takewhile

from isakit.isa import Cpu, Port, Value
from isakit.machines.lc3.state import MODE, R, read_psr, write_psr

KBSR, KBDR, DSR, DDR, MCR = 0xFE00, 0xFE02, 0xFE04, 0xFE06, 0xFFFE
GETC, OUT, PUTS, IN, PUTSP = range(0x20, 0x25)
READY = 0x8000
SERVICES = {
    "GETC": "R0 = the next character of the input.",
    "OUT": "Print the character in R0.",
    "PUTS": "Print the string at the address in R0.",
    "IN": "Print a prompt, read a character into R0, and print it and a newline.",
    "PUTSP": "Print the string at the address in R0, which has two characters in a word, low byte first.",
    "HALT": "Stop.",
}


def keyboard_control(cpu: Cpu, value: Value) -> None:
    cause = "this turns keyboard interrupts on, which isakit does not model; poll KBSR, or use GETC"
    cpu.require(value & 0x4000 == 0, "invalid-instruction", cause)


def keyboard_data(cpu: Cpu) -> Value:
    """The last key stays in the register until there is another."""
    if cpu.holds(cpu.has_input()):
        cpu.poke(KBDR, cpu.read_byte(16))
    return cpu.peek(KBDR)


def machine_control(cpu: Cpu, value: Value) -> None:
    if cpu.holds(value & READY == 0):
        cpu.halt()


def system_space(cpu: Cpu, address: Value, stored: Value | None = None) -> Value:
    if cpu.holds(cpu[MODE].signed < 0):
        cpu.warn("the program uses memory below x3000 in user mode; in lc3tools that is an access violation")
    if stored is not None:
        cpu.poke(address, stored)
    return cpu.peek(address)


DEVICES = [
    Port(KBSR, lambda cpu: cpu.has_input().resize(16) << 15, keyboard_control),
    Port(KBDR, keyboard_data),
    Port(DSR, lambda cpu: READY),
    Port(DDR, write=lambda cpu, value: cpu.write_byte(value)),
    Port(MCR, lambda cpu: READY, machine_control),
]
PRIVILEGED = [Port(range(0x3000), system_space, system_space), Port(0xFFFC, read_psr, write_psr)]


def serve(cpu: Cpu, vector: int) -> None:
    """Do in one step what the operating system's routine does."""
    if vector in (GETC, IN):
        cpu[R[0]] = key = cpu.read_byte(16)
        cpu.require(key < 256, "no-input", "a character is read, and the input has ended")
        for character in (*b"\nInput a character> ", key, ord("\n")) if vector == IN else ():
            cpu.write_byte(character)
    elif vector == OUT:
        cpu.write_byte(cpu[R[0]])
    elif vector == PUTS:
        cpu.write_string(cpu[R[0]], low_bytes=True)
    elif vector == PUTSP:
        cpu.outside()
        words = (int(cpu.peek(address)) for address in count(int(cpu[R[0]])))
        for character in takewhile(bool, (byte for word in words for byte in word.to_bytes(2, "little"))):
            cpu.write_byte(character)
    else:
        cpu.halt()
