"""VAM's report: an instruction, the registers, and the memory around PC and R1."""

from functools import lru_cache

from isakit.isa import Cpu, Machine, Value, constant, select
from isakit.machines.vam.state import CLK, PC, R, Z

FIELDS = [f"{register.name:<3} = %08x" for register in R]
REGISTER_TABLE = "\n".join("   ".join(FIELDS[first : first + 4]) for first in range(0, len(R), 4))
DUMP = "%08x:  %08x %08x %08x %08x\n" * 3
STATE = f"{REGISTER_TABLE}\n\nPC  = %08x   Z   = %8x   CLK = %d\n\n{DUMP}\n{DUMP}\n\n"

# What a report is made of


def running_instruction(cpu: Cpu) -> list[Value]:
    """Its address, and the bytes that begin there."""
    address = constant(0, 32) + cpu.here
    return [address, bytes_at(cpu, address.resize(64))]


def state(cpu: Cpu) -> list[Value]:
    values = [*(cpu[register] for register in R), cpu[PC], cpu[Z], cpu[CLK]]
    for around in (cpu[PC], cpu[R[1]]):
        fits = (around + 32 < cpu.memory_size) | (around < 16)
        start = select(fits, around & ~15, max(cpu.memory_size - 32, 0))
        for row in ((start + offset).resize(64) for offset in (0, 16, 32)):
            left, right = bytes_at(cpu, row), bytes_at(cpu, row + 8)
            values += [row, left >> 32, left.resize(32), right >> 32, right.resize(32)]
    return values


def bytes_at(cpu: Cpu, address: Value, count: int = 8) -> Value:
    """As one number. Those past the memory's end are zeros."""
    last = cpu.memory_size - count
    if address.limit <= last:
        return cpu.load(address, bits=8 * count)
    if last < 0:
        high, low = (bytes_at(cpu, address + offset, count // 2) for offset in (0, count // 2))
        return high.resize(8 * count) << 4 * count | low.resize(8 * count)
    start = select(address < last, address, last)
    return cpu.load(start, bits=8 * count) << (address - start) * 8


def report(cpu: Cpu, is_zero_divide: bool = False) -> None:
    """On the instruction that is running."""
    if cpu.reporting:
        text_of = zero_divide_text if is_zero_divide else report_text
        cpu.write_report(text_of, *running_instruction(cpu), *state(cpu))


# Its text


def report_text(machine: Machine, address: int, encoding: int, *numbers: int) -> str:
    return instruction_line(machine, address, encoding) + STATE % numbers


@lru_cache(maxsize=4096)
def instruction_line(machine: Machine, address: int, encoding: int) -> str:
    decoded = machine.instructions.decode(encoding.to_bytes(8))
    return f"{address:08x}:  {decoded.spelling.replace(' ', '  ') if decoded else '???'}\n\n"


def zero_divide_text(machine: Machine, *numbers: int) -> str:
    return "vam: Divide by zero trap\n" + report_text(machine, *numbers)


def trap_text(machine: Machine, opcode: int) -> str:
    return f"vam: Instruction trap {opcode:02x}\n"


REPORTS = report_text, zero_divide_text, trap_text
