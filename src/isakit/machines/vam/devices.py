"""VAM's report: an instruction, the registers, and the memory around PC and R1."""

from isakit.isa import Cpu
from isakit.machines.vam.state import CLK, PC, R, Z

LONGEST_INSTRUCTION = 6
FIELDS = [f"{register.name:<3} = %08x" for register in R]
REGISTER_TABLE = "\n".join("   ".join(FIELDS[first : first + 4]) for first in range(0, len(R), 4))


def report(cpu: Cpu, heading: str = "") -> None:
    """Report on the instruction that is running."""
    if cpu.reporting:
        cpu.outside().report(heading + instruction_line(cpu, cpu.here) + state_lines(cpu, int(cpu[PC])))


def bytes_at(cpu: Cpu, start: int, count: int) -> bytes:
    """Those past the memory's end are zeros."""
    inside = min(count, cpu.memory_size - start)
    return bytes(cpu.outside().cells(start, inside) if inside > 0 else ()).ljust(count, b"\0")


def instruction_line(cpu: Cpu, address: int) -> str:
    spelling = cpu.spelling_of(bytes_at(cpu, address, LONGEST_INSTRUCTION)) or "???"
    return f"{address:08x}:  {spelling.replace(' ', '  ')}\n\n"


def state_lines(cpu: Cpu, pc: int) -> str:
    registers = REGISTER_TABLE % tuple(int(cpu[register]) for register in R)
    status = f"PC  = {pc:08x}   Z   = {int(cpu[Z]):8x}   CLK = {int(cpu[CLK])}"
    return "\n\n".join([registers, status, dump(cpu, pc), dump(cpu, int(cpu[R[1]]))]) + "\n\n\n"


def dump(cpu: Cpu, around: int) -> str:
    fits = (around + 32) % (1 << 32) < cpu.memory_size
    start = around & ~15 if fits or around < 16 else max(cpu.memory_size - 32, 0)
    rows = [address % (1 << 32) for address in range(start, start + 48, 16)]
    return "\n".join(f"{row:08x}:  {bytes_at(cpu, row, 16).hex(' ', 4)}" for row in rows)
