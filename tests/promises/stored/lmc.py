"""The Little Man Computer: a calculator, a hundred mailboxes of three digits each, and a counter."""

from isakit.isa import Address, Cpu, InstructionSet, Machine, Memory, Register, Value, select

ACCUMULATOR = Register("accumulator", 10)
NEGATIVE = Register("negative", 1)
COUNTER = Register("counter", 7)
MAILBOXES = Memory("the mailboxes", 10, 100)

# A word is three decimal digits. In an encoding, `aa` is the number of a mailbox.
isa = InstructionSet(base=10, digits=3, operands={"a": Address(7)})


def show(cpu: Cpu, number: Value) -> None:
    """Put a result in the calculator, which keeps three digits and lights a lamp below zero."""
    is_negative = number.signed < 0
    cpu[NEGATIVE] = is_negative
    remainder = number.signed % 1000
    cpu[ACCUMULATOR] = select(remainder.signed < 0, remainder + 1000, remainder).resize(10)


@isa.instruction("HLT", "0..")
def halt(cpu: Cpu) -> None:
    """Stop."""
    cpu.halt()


@isa.instruction("ADD {a}", "1aa")
def add(cpu: Cpu, a: Value) -> None:
    """Add mailbox a to the accumulator."""
    show(cpu, cpu[ACCUMULATOR].resize(32) + cpu.load(a).resize(32))


@isa.instruction("SUB {a}", "2aa")
def subtract(cpu: Cpu, a: Value) -> None:
    """Subtract mailbox a from the accumulator."""
    show(cpu, cpu[ACCUMULATOR].resize(32) - cpu.load(a).resize(32))


@isa.instruction("STA {a}", "3aa")
def store(cpu: Cpu, a: Value) -> None:
    """Copy the accumulator to mailbox a."""
    cpu.store(a, cpu[ACCUMULATOR])


@isa.instruction("LDA {a}", "5aa")
def load(cpu: Cpu, a: Value) -> None:
    """Copy mailbox a to the accumulator."""
    show(cpu, cpu.load(a).resize(32))


@isa.instruction("BRA {a}", "6aa")
def branch(cpu: Cpu, a: Value) -> None:
    """Go to mailbox a."""
    cpu.jump(a)


@isa.instruction("BRZ {a}", "7aa")
def branch_if_zero(cpu: Cpu, a: Value) -> None:
    """Go to mailbox a if the accumulator is zero."""
    if cpu.holds(cpu[ACCUMULATOR] == 0):
        cpu.jump(a)


@isa.instruction("BRP {a}", "8aa")
def branch_if_positive(cpu: Cpu, a: Value) -> None:
    """Go to mailbox a unless the last result was below zero."""
    if cpu.holds(~cpu[NEGATIVE]):
        cpu.jump(a)


@isa.instruction("INP", "901")
def read(cpu: Cpu) -> None:
    """Take the next number from the in-tray."""
    show(cpu, cpu.read_number(32))


@isa.instruction("OUT", "902")
def write(cpu: Cpu) -> None:
    """Put the accumulator in the out-tray."""
    cpu.write_number(cpu[ACCUMULATOR])
    cpu.write_byte(ord("\n"))


LMC = Machine(
    "lmc",
    title="Little Man Computer",
    instructions=isa,
    registers=[ACCUMULATOR, NEGATIVE, COUNTER],
    pc=COUNTER,
    memory=MAILBOXES,
    extensions=[".lmc"],
)
