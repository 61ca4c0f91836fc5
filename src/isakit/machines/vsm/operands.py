"""VSM's operands: the m bit and eleven more."""

from isakit.isa import AsPlace, AsValue, Cpu, Modes, Place, Value
from isakit.machines.vsm.state import DATA_START

LAST_ORIGINAL_ADDRESS = 2038

modes = Modes(bits=16)


@modes.value("#{n}", "1 nnnnnnnnnnn")
def literal(cpu: Cpu, n: Value) -> Value:
    return n


@modes.place("{n}", "0 nnnnnnnnnnn")
def word_at(cpu: Cpu, n: Value) -> Place:
    if cpu.dialect == "manual":
        cpu.require(n < cpu.memory_size - 1, "bad-address", "a word at {} would end outside memory", n)
    else:
        is_data = n - DATA_START <= LAST_ORIGINAL_ADDRESS - DATA_START
        cpu.require(
            is_data, "bad-address", f"address {{}} is outside {DATA_START}-{LAST_ORIGINAL_ADDRESS}", n
        )
    return Place(lambda: cpu.load(n, bits=16), lambda value: cpu.store(n, value))


# In `original`, STORE, READ and WRITE with m = 1 reach any cell, code included.
unchecked_modes = Modes(bits=16)
unchecked_modes.place("#{n}", "1 nnnnnnnnnnn")(Cpu.cell)
unchecked_modes.place("{n}", "0 nnnnnnnnnnn")(word_at)

VALUE = AsValue(modes)
PLACE = AsPlace(modes)
UNCHECKED_PLACE = AsPlace(unchecked_modes)
