"""A machine of three-digit words, which asks for the generic syntax by naming no tool chain."""

from isakit.isa import Address, InstructionSet, Machine, Memory, Register

A, PC = Register("A", 16, signed=True), Register("PC", 7)
isa = InstructionSet(base=10, digits=3, operands={"a": Address(7)})


@isa.instruction("HLT", "0..")
def halt(cpu):
    cpu.halt()


@isa.instruction("ADD {a}", "1aa")
def add(cpu, a):
    cpu[A] += cpu.load(a)


@isa.instruction("LDA {a}", "5aa")
def load(cpu, a):
    cpu[A] = cpu.load(a)


@isa.instruction("BRZ {a}", "7aa")
def branch_if_zero(cpu, a):
    if cpu.holds(cpu[A] == 0):
        cpu.jump(a)


@isa.instruction("OUT", "902")
def output(cpu):
    cpu.write_number(cpu[A].signed)


MACHINE = Machine(
    "decimal",
    instructions=isa,
    registers=[A, PC],
    pc=PC,
    memory=Memory("mailboxes", 16, 100, signed=True),
    extensions=[".dec"],
)
