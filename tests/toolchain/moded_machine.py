"""A machine with addressing modes, relative branches, and words of two cells."""

from isakit.isa import AsValue, Choice, InstructionSet, Machine, Memory, Modes, Register, Relative

A, B, C, PC = (Register(name, 16) for name in ("A", "B", "%C", "PC"))
modes = Modes(bits=16)
modes.value("#0", "000")(lambda cpu: cpu[A] & 0)
modes.value("#{n}", "001")(lambda cpu, n: n)
modes.place("[{n}]", "010")(lambda cpu, n: cpu.cell(n))
modes.place("[B+{n}]", "011")(lambda cpu, n: cpu.cell(cpu[B] + n))
modes.place("[B]", "10.")(lambda cpu: cpu.cell(cpu[B]))

isa = InstructionSet(
    base=2, digits=16, operands={"r": Choice([A, B, C]), "v": AsValue(modes), "t": Relative(16)}
)


@isa.instruction("add {r}, {v}", "0....... ... rr vvv")
def add(cpu, r, v):
    cpu[r] += v.resize(16)


@isa.instruction("b{c} {t}", "1......c tttttttt", c=Choice({"z": 1, "nz": 0}))
def branch(cpu, c, t):
    if cpu.holds(cpu[A] == 0) == c:
        cpu.jump(t)


MACHINE = Machine("moded", instructions=isa, registers=[A, B, C, PC], pc=PC, memory=Memory("memory", 8, 4096))
