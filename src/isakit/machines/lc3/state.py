"""The LC-3's registers and memory."""

from isakit.isa import Cpu, Memory, Register, Value, View, constant, select

R = [Register(f"R{number}", 16, signed=True) for number in range(8)]
PC = Register("PC", 16)
MEMORY = Memory("memory", 16, 1 << 16, hexadecimal=True)
USER_SPACE = range(0x3000, 0xFE00)

# The condition codes are worked out from the last value that set them, and only if a branch asks.
RESULT = Register("last result", 16, hidden=True)
MODE = Register("privilege and priority", 16, initial=0x8000, hidden=True)
OTHER_SP = Register("stack pointer of the other privilege", 16, initial=USER_SPACE.start, hidden=True)


def read_psr(cpu: Cpu) -> Value:
    return cpu[MODE] | select(cpu[RESULT] == 0, 2, select(cpu[RESULT].signed < 0, 4, constant(1, 16)))


def write_psr(cpu: Cpu, psr: Value) -> None:
    cpu[MODE] = psr & 0x8700
    cpu[RESULT] = select(psr & 4 != 0, 0x8000, psr & 1)


PSR = View("PSR", 16, read_psr, write_psr)


def condition_code(name: str, bit: int) -> View:
    def write(cpu: Cpu, is_set: Value) -> None:
        cpu[PSR] = select(is_set, cpu[MODE] | bit, cpu[PSR] & 0xFFFF - bit)

    return View(name, 1, lambda cpu: cpu[PSR] & bit != 0, write)


N, Z, P = map(condition_code, "NZP", (4, 2, 1))
REGISTERS: list[Register | View] = [*R, PC, N, Z, P, PSR, RESULT, MODE, OTHER_SP]
