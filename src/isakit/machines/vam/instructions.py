"""VAM's instructions. In an encoding, `xy` is one byte that names two registers."""

from isakit.isa import Choice, Cpu, InstructionSet, Number, Register, Relative, Value
from isakit.machines.vam.devices import report, trap_text
from isakit.machines.vam.state import CLK, FLAGGED, R, Z

manual = InstructionSet(
    base=16,
    digits=2,
    operands={"x": Choice(R), "y": Choice(R), "k": Number(32, signed=True), "t": Relative(32)},
)


def write(cpu: Cpu, register: Register, value: Value | int, ticks: int) -> None:
    cpu[register] = cpu[FLAGGED] = value
    cpu[CLK] += ticks


def in_memory(cpu: Cpu, target: Value) -> Value:
    cpu.require(target < cpu.memory_size, "bad-address", "the target {} is outside memory", target)
    return target


def branch(cpu: Cpu, is_taken: bool, target: Value) -> None:
    if is_taken:
        cpu.jump(in_memory(cpu, target))
    cpu[CLK] += 2 if is_taken else 1


@manual.instruction("HALT", "00")
def halt(cpu: Cpu) -> None:
    """Report and stop. 1 tick."""
    cpu[CLK] += 1
    cpu.halt()
    report(cpu)


@manual.instruction("NOP", "01")
def nop(cpu: Cpu) -> None:
    """Report. 1 tick."""
    cpu[CLK] += 1
    report(cpu)


@manual.instruction("TRAP", "02")
def trap(cpu: Cpu) -> None:
    """Output the low byte of R15. 1 tick."""
    cpu.write_byte(cpu[R[15]])
    cpu[CLK] += 1


@manual.instruction("ADD {x},{y}", "03 xy")
def add(cpu: Cpu, x: Register, y: Register) -> None:
    """y = y + x; sets Z. 1 tick."""
    write(cpu, y, cpu[y] + cpu[x], ticks=1)


@manual.instruction("SUB {x},{y}", "04 xy")
def subtract(cpu: Cpu, x: Register, y: Register) -> None:
    """y = y - x; sets Z. 1 tick."""
    write(cpu, y, cpu[y] - cpu[x], ticks=1)


@manual.instruction("MUL {x},{y}", "05 xy")
def multiply(cpu: Cpu, x: Register, y: Register) -> None:
    """y = y * x; sets Z. 5 ticks."""
    write(cpu, y, cpu[y] * cpu[x], ticks=5)


@manual.instruction("DIV {x},{y}", "06 xy")
def divide(cpu: Cpu, x: Register, y: Register) -> None:
    """y = x / y, unsigned; sets Z. 10 ticks."""
    cpu.require(cpu[y] != 0, "divide-by-zero", f"the divisor {y.name} is zero")
    write(cpu, y, cpu[x] // cpu[y], ticks=10)


@manual.instruction("STI {x},{k}({y})", "07 xy kkkkkkkk")
def store(cpu: Cpu, x: Register, k: Value, y: Register) -> None:
    """The word at y + k = x; sets Z. 2 ticks."""
    cpu.store(cpu[y] + k, cpu[x])
    cpu[FLAGGED] = cpu[x]
    cpu[CLK] += 2


@manual.instruction("LDI {k}({x}),{y}", "08 xy kkkkkkkk")
def load(cpu: Cpu, k: Value, x: Register, y: Register) -> None:
    """y = the word at x + k; sets Z. 2 ticks."""
    write(cpu, y, cpu.load(cpu[x] + k, bits=32), ticks=2)


@manual.instruction("LDA {k}({x}),{y}", "09 xy kkkkkkkk")
def load_address(cpu: Cpu, k: Value, x: Register, y: Register) -> None:
    """y = x + k; sets Z. 2 ticks."""
    write(cpu, y, cpu[x] + k, ticks=2)


@manual.instruction("LDR {x},{y}", "0A xy")
def load_register(cpu: Cpu, x: Register, y: Register) -> None:
    """y = x; sets Z. 1 tick."""
    write(cpu, y, cpu[x], ticks=1)


@manual.instruction("BZE {t}", "0B tttttttt")
def branch_if_zero(cpu: Cpu, t: Value) -> None:
    """Go t bytes from this instruction if Z is 1. 2 ticks if taken, else 1."""
    branch(cpu, cpu.holds(cpu[Z]), t)


@manual.instruction("BNZ {t}", "0C tttttttt")
def branch_unless_zero(cpu: Cpu, t: Value) -> None:
    """Go t bytes from this instruction if Z is 0. 2 ticks if taken, else 1."""
    branch(cpu, cpu.holds(~cpu[Z]), t)


@manual.instruction("BAL {x},{y}", "0D xy")
def branch_and_link(cpu: Cpu, x: Register, y: Register) -> None:
    """Go to x, with the next instruction's address in y. 2 ticks."""
    target = in_memory(cpu, cpu[x])
    cpu[y] = cpu[cpu.machine.pc]
    cpu.call_or_ret(target)
    cpu[CLK] += 2


original = manual.variant()
original.instruction("BAL {x},{y}", "0E xy")(branch_and_link)


@original.instruction("BRA {t}", "0D tttttttt")
def branch_always(cpu: Cpu, t: Value) -> None:
    """Go t bytes from this instruction. 2 ticks."""
    branch(cpu, True, t)


@original.instruction("TRAP", "02")
def flagging_trap(cpu: Cpu) -> None:
    """Output the low byte of R15; sets Z from all of R15. 1 tick."""
    trap(cpu)
    cpu[FLAGGED] = cpu[R[15]]


@original.instruction("SUB {x},{y}", "04 xy")
def subtract_reversed(cpu: Cpu, x: Register, y: Register) -> None:
    """y = x - y; sets Z. 1 tick."""
    write(cpu, y, cpu[x] - cpu[y], ticks=1)


@original.instruction("DIV {x},{y}", "06 xy")
def divide_or_report(cpu: Cpu, x: Register, y: Register) -> None:
    """y = x / y, unsigned; a y of zero stays zero, with a report; sets Z. 10 ticks."""
    if cpu.usually(cpu[y] != 0):
        write(cpu, y, cpu[x] // cpu[y], ticks=10)
    else:
        write(cpu, y, 0, ticks=0)
        report(cpu, is_zero_divide=True)
        cpu[CLK] += 10


@original.otherwise("nn", n=Number(8))
def instruction_trap(cpu: Cpu, n: Value) -> None:
    cpu.write_report(trap_text, n)
