"""VM16's addressing modes."""

from isakit.isa import AsPlace, AsValue, Cpu, Deferred, Modes, Place, Register, Value, constant
from isakit.machines.vm16.state import PC, REGISTERS, SP, X, Y

modes = Modes(bits=16)

# Both relative modes run in both dialects; each dialect's assembler writes its own.
RELATIVE = {"manual": 0b10010, "original": 0b10100}


def direct(register: Register, encoding: str) -> None:
    modes.place(register.name, encoding)(lambda cpu: cpu.register(register))


def indirect(register: Register, encoding: str) -> None:
    modes.place(f"[{register.name}]", encoding)(lambda cpu: cpu.cell(cpu[register]))


def incrementing(register: Register, encoding: str) -> None:
    @modes.place(f"[{register.name}]+", encoding)
    def meaning(cpu: Cpu) -> Place:
        address = cpu[register]
        cpu[register] = address + 1
        return cpu.cell(address)


def indexed(register: Register, encoding: str) -> None:
    modes.place(f"[{register.name}+{{n}}]", encoding)(lambda cpu, n: cpu.cell(cpu[register] + n))


for number, register in enumerate(REGISTERS):
    direct(register, f"{number:05b}")
indirect(X, "01000")
indirect(Y, "01001")
incrementing(X, "01010")
incrementing(Y, "01011")
modes.value("#0", "01100")(lambda cpu: constant(0, 16))
modes.value("#1", "01101")(lambda cpu: constant(1, 16))
modes.value("#{n}", "10000")(lambda cpu, n: n)
modes.place("{n}", "10001")(lambda cpu, n: cpu.cell(n))
modes.value("+{n}", "10010")(lambda cpu, n: cpu[PC] + n)
indexed(SP, "10011")
modes.value("+{n}", "10100")(lambda cpu, n: cpu[PC] + n - 2)
indexed(X, "10101")
indexed(Y, "10110")
modes.value("SP+{n}", "10111")(lambda cpu, n: cpu[SP] + n)


def no_value(cpu: Cpu) -> Value:
    if cpu.dialect == "manual":
        cpu.fault("invalid-instruction", "an operand's mode is not one of VM16's")
    return constant(0, 16)


def no_place(cpu: Cpu) -> Place:
    if cpu.dialect == "manual":
        cpu.fault("invalid-instruction", "an operand that is written to is no register and no cell")
    return cpu.cell(0)


VALUE = AsValue(modes, otherwise=no_value)
PLACE = AsPlace(modes, otherwise=no_place)
LATER_VALUE = Deferred(modes, otherwise=no_value)
