"""VSM's instructions. `v` is a number or the word at an address; `p` is the word at an address."""

from isakit.isa import Address, Cpu, InstructionSet, Place, Value, select
from isakit.machines.vsm.operands import PLACE, UNCHECKED_PLACE, VALUE
from isakit.machines.vsm.state import ACCUMULATOR, COUNTER, FETCHED, OPERAND_BITS

manual = InstructionSet(base=2, digits=16, operands={"v": VALUE, "p": PLACE, "t": Address(16)})


def cycle(cpu: Cpu) -> None:
    word = cpu.code(cpu[COUNTER])
    fetched = word.resize(32) * 0x1_0001
    if cpu.dialect == "original":  # There HALT and EOC, the opcodes 15 and 0, leave the operand as it was.
        is_halt = word - 0xF000 < 0x2000
        fetched = select(is_halt, fetched & ~OPERAND_BITS | cpu[FETCHED] & OPERAND_BITS, fetched)
    cpu[FETCHED] = fetched
    cpu.execute()


def as_number(cpu: Cpu, word: Value) -> Value:
    """A divisor, or a word to print, is unsigned in `original`."""
    return (word if cpu.dialect == "original" else word.signed).resize(32)


def as_divisor(cpu: Cpu, v: Value) -> Value:
    cpu.require(v != 0, "divide-by-zero", "the divisor is zero")
    return as_number(cpu, v)


@manual.instruction("EOC", "0000 . ...........")
@manual.instruction("HALT", "1111 . ...........")
def halt(cpu: Cpu) -> None:
    """Stop."""
    cpu[COUNTER] = cpu.here
    cpu.halt()


@manual.instruction("LOAD {v}", "0001 vvvvvvvvvvvv")
def load(cpu: Cpu, v: Value) -> None:
    """accumulator = v"""
    cpu[ACCUMULATOR] = v


@manual.instruction("STORE {p}", "0010 pppppppppppp")
def store(cpu: Cpu, p: Place) -> None:
    """p = accumulator"""
    p.value = cpu[ACCUMULATOR]


@manual.instruction("READ {p}", "0011 pppppppppppp")
def read(cpu: Cpu, p: Place) -> None:
    """p = the next number of the input"""
    p.value = cpu.read_number(16)


@manual.instruction("WRITE {p}", "0100 pppppppppppp")
def write(cpu: Cpu, p: Place) -> None:
    """Output p in decimal, and a newline."""
    cpu.write_number(as_number(cpu, p.value).signed)
    cpu.write_byte(ord("\n"))


@manual.instruction("ADD {v}", "0101 vvvvvvvvvvvv")
def add(cpu: Cpu, v: Value) -> None:
    """accumulator = accumulator + v"""
    cpu[ACCUMULATOR] += v


@manual.instruction("SUB {v}", "0110 vvvvvvvvvvvv")
def subtract(cpu: Cpu, v: Value) -> None:
    """accumulator = accumulator - v"""
    cpu[ACCUMULATOR] -= v


@manual.instruction("MUL {v}", "0111 vvvvvvvvvvvv")
def multiply(cpu: Cpu, v: Value) -> None:
    """accumulator = accumulator * v"""
    cpu[ACCUMULATOR] *= v


@manual.instruction("DIV {v}", "1000 vvvvvvvvvvvv")
def divide(cpu: Cpu, v: Value) -> None:
    """accumulator = accumulator / v, rounded toward zero"""
    cpu[ACCUMULATOR] = (cpu[ACCUMULATOR].signed.resize(32).signed // as_divisor(cpu, v)).resize(16)


@manual.instruction("MOD {v}", "1001 vvvvvvvvvvvv")
def remainder(cpu: Cpu, v: Value) -> None:
    """accumulator = the remainder of that division"""
    cpu[ACCUMULATOR] = (cpu[ACCUMULATOR].signed.resize(32).signed % as_divisor(cpu, v)).resize(16)


@manual.instruction("NEG", "1010 . ...........")
def negate(cpu: Cpu) -> None:
    """accumulator = -accumulator"""
    cpu[ACCUMULATOR] = -cpu[ACCUMULATOR]


@manual.instruction("NOP", "1011 . ...........")
def nop(cpu: Cpu) -> None:
    """Nothing."""


@manual.instruction("JUMP {t}", "1100 . ttttttttttt")
def jump(cpu: Cpu, t: Value) -> None:
    """Go to t, which counts bytes."""
    cpu.jump(t if cpu.dialect == "manual" else t >> 1)


@manual.instruction("JNEG {t}", "1101 . ttttttttttt")
def jump_if_negative(cpu: Cpu, t: Value) -> None:
    """Go to t if the accumulator is negative."""
    if cpu.holds(cpu[ACCUMULATOR].signed < 0):
        jump(cpu, t)


@manual.instruction("JZERO {t}", "1110 . ttttttttttt")
def jump_if_zero(cpu: Cpu, t: Value) -> None:
    """Go to t if the accumulator is zero."""
    if cpu.holds(cpu[ACCUMULATOR] == 0):
        jump(cpu, t)


original = manual.variant(p=UNCHECKED_PLACE)


@original.instruction("NEG", "1010 . ...........")
def complement(cpu: Cpu) -> None:
    """accumulator = not accumulator"""
    cpu[ACCUMULATOR] = ~cpu[ACCUMULATOR]
