"""VAM's registers and memory."""

from isakit.isa import Cpu, Memory, Register, Value, View, select

# R0 is zero by convention only.
R = [Register(f"R{number}", 32, steady=number == 0) for number in range(16)]
PC = Register("PC", 32)
CLK = Register("CLK", 64)

# Keeping the last value that set the flag costs nothing; only a branch has to test it.
FLAGGED = Register("flagged", 32, initial=1, hidden=True)


def set_z(cpu: Cpu, z: Value) -> None:
    cpu[FLAGGED] = select(z, 0, cpu[FLAGGED] | 1)


Z = View("Z", 1, lambda cpu: cpu[FLAGGED] == 0, set_z)

MEMORY = Memory("memory", 8, 1 << 16, sizes=range(1, (1 << 32) + 1))
