"""FML's arguments. A code's four bits are "unused", `$`, and two that pick a source."""

from isakit.isa import AsPlace, AsValue, Cpu, Modes, Place, Value
from isakit.machines.fml.devices import read, write
from isakit.machines.fml.state import STACK, X, Y

UNUSED = 0b1000


def at(cpu: Cpu, address: Value) -> Place:
    return Place(lambda: read(cpu, address), lambda value: write(cpu, address, value))


def top(cpu: Cpu) -> Place:
    return Place(lambda: cpu.pop(STACK), lambda value: cpu.push(STACK, value))


def argument_modes(unused_bit: str) -> Modes:
    modes = Modes(bits=32)
    modes.place("s", unused_bit + "000")(top)
    modes.place("x", unused_bit + "001")(lambda cpu: cpu.register(X))
    modes.place("y", unused_bit + "010")(lambda cpu: cpu.register(Y))
    modes.value("{n}", unused_bit + "011")(lambda cpu, n: n)
    modes.place("$s", unused_bit + "100")(lambda cpu: at(cpu, cpu.pop(STACK)))
    modes.place("$x", unused_bit + "101")(lambda cpu: at(cpu, cpu[X]))
    modes.place("$y", unused_bit + "110")(lambda cpu: at(cpu, cpu[Y]))
    modes.place("${n}", unused_bit + "111")(at)
    return modes


modes = argument_modes(unused_bit=".")
VALUE = AsValue(modes)
PLACE = AsPlace(modes)
# Only MOV's destination minds being marked as unused.
DESTINATION = AsPlace(argument_modes(unused_bit="0"))


def extra_cells(word: Value) -> Value:
    """How many cells a skip takes the instruction to have after its first."""
    first, second = (word >> shift & (UNUSED | 0b011) == 0b011 for shift in (0, 4))
    return first.resize(32) + second.resize(32)
