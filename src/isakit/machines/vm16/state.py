"""VM16's registers, memory and stack."""

from isakit.isa import Cpu, Memory, Register, Value

REGISTERS = A, B, C, D, X, Y, PC, SP = [
    Register(name, 16) for name in ("A", "B", "C", "D", "X", "Y", "PC", "SP")
]

MEMORY = {
    "manual": Memory("memory", 16, None, sizes=range(4096, 65537, 4096), mirrored=True),
    "original": Memory("memory", 16, 65536, sizes=[1 << power for power in range(6, 17)], mirrored=True),
}
PORTS = Memory("ports", 16, 65536)


def move_stack(cpu: Cpu, distance: int) -> None:
    """SP wraps at the memory's size in `manual`, and at 16 bits in `original`."""
    size = cpu.memory_size if cpu.dialect == "manual" else 65536
    if 65536 % size == 0:
        cpu[SP] = (cpu[SP] + distance) % size
    else:
        cpu[SP] = ((cpu[SP].resize(32) + (size + distance)) % size).resize(16)


def push(cpu: Cpu, value: Value) -> None:
    move_stack(cpu, -1)
    cpu.store(cpu[SP], value)
