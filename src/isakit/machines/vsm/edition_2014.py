"""VSM as its course had it from 2014: no MOD, NEG or NOP, so the jumps and HALT have lower opcodes."""

from isakit.isa import Address, AsPlace, AsValue, Cpu, InstructionSet, Modes, Place, Value
from isakit.machines.vsm.instructions import halt, manual
from isakit.machines.vsm.operands import literal
from isakit.machines.vsm.state import ACCUMULATOR, DATA_START

_SHARED = ("EOC", "LOAD", "STORE", "READ", "WRITE", "ADD", "SUB", "MUL", "DIV")


def data_word(cpu: Cpu, n: Value) -> Place:
    cpu.require(
        n >= DATA_START, "bad-address", f"address {{}} is in the code; data starts at {DATA_START}", n
    )
    return Place(lambda: cpu.load(n & ~1, bits=16), lambda value: cpu.store(n & ~1, value))


values, places = Modes(bits=16), Modes(bits=16)
values.value("#{n}", "1 nnnnnnnnnnn")(literal)
values.place("{n}", "0 nnnnnnnnnnn")(data_word)
places.place("{n}", ". nnnnnnnnnnn")(data_word)

older = InstructionSet(
    base=2, digits=16, operands={"v": AsValue(values), "p": AsPlace(places), "t": Address(16)}
)
for each in manual:
    if each.mnemonic in _SHARED:
        older.instruction(each.spelling, each.pattern.text)(each.body)
older.instruction("HALT", "1100 . ...........")(halt)


def in_code(cpu: Cpu, t: Value) -> Value:
    cpu.require(t < DATA_START, "bad-address", "the target {} is in the data", t)
    return t & ~1


@older.instruction("JUMP {t}", "1001 . ttttttttttt")
def jump(cpu: Cpu, t: Value) -> None:
    """Go to t, which counts bytes."""
    cpu.jump(in_code(cpu, t))


@older.instruction("JNEG {t}", "1010 . ttttttttttt")
def jump_if_negative(cpu: Cpu, t: Value) -> None:
    """Go to t if the accumulator is negative."""
    target = in_code(cpu, t)
    if cpu.holds(cpu[ACCUMULATOR].signed < 0):
        cpu.jump(target)


@older.instruction("JZERO {t}", "1011 . ttttttttttt")
def jump_if_zero(cpu: Cpu, t: Value) -> None:
    """Go to t if the accumulator is zero."""
    target = in_code(cpu, t)
    if cpu.holds(cpu[ACCUMULATOR] == 0):
        cpu.jump(target)
