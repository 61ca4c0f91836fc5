"""A machine whose modes and bodies do all that a summary must get right, or leave to the body."""

from isakit.isa import (
    AsPlace,
    AsValue,
    Deferred,
    InstructionSet,
    Machine,
    Memory,
    Modes,
    Place,
    Port,
    Register,
    constant,
)

A, B, PC, NARROW = Register("A", 8), Register("B", 8, initial=9), Register("PC", 8), Register("N", 4)
ZERO, LOW = Register("Z", 8, hardwired=True), B.field("L", 0, 4)
MEMORY, SIDE = Memory("memory", 8, 256), Memory("side", 8, 256)


def counted_up(cpu):
    cpu[B] += 1
    return cpu.cell(cpu[B])


def jumping(cpu):
    cpu.jump(cpu[PC] + 1)
    return cpu[A]


def halting(cpu):
    cpu.halt()
    return cpu[A]


modes = Modes(bits=8)
for code, register in enumerate([A, B, PC, NARROW, ZERO, LOW]):
    modes.place(register.name, f"0{code:04b}")(lambda cpu, register=register: cpu.register(register))
modes.place("[+B]", "00110")(counted_up)
modes.place("[{n}]", "00111")(lambda cpu, n: cpu.cell(n))
modes.place("side[A]", "01000")(lambda cpu: cpu.cell(cpu[A], SIDE))
modes.place("[3]", "01001")(lambda cpu: cpu.cell(3))
modes.place("goto", "01010")(lambda cpu: Place(lambda: cpu[PC], cpu.jump))
modes.place("either", "01011")(lambda cpu: cpu.register(A if cpu.holds(cpu[B] == 0) else B))
modes.place("mostly", "01100")(lambda cpu: cpu.register(A if cpu.usually(cpu[B] < 20) else B))
modes.value("jumping", "01101")(jumping)
modes.value("halting", "01110")(halting)
modes.value("next", "01111")(lambda cpu: constant(cpu.here, 8) + 1)
modes.value("steps", "11100")(lambda cpu: cpu.steps_done().resize(8))
modes.value("#{n}", "10nnn")(lambda cpu, n: n * 8)
modes.value("A+{n}", "110nn")(lambda cpu, n: cpu[A] + n)

isa = InstructionSet(base=2, digits=8, operands={"p": AsPlace(modes), "v": AsValue(modes)})


@isa.instruction("add {p}, {v}", "000ppppp ...vvvvv")
def add(cpu, p, v):
    p.value += v.resize(p.value.bits) + cpu[A].resize(p.value.bits)
    cpu[B] ^= cpu[A]


@isa.instruction("move {p}, {v}", "001ppppp ...vvvvv")
def move(cpu, p, v):
    p.value = v.resize(p.value.bits)


@isa.instruction("later {p}, {v}", "010ppppp ...vvvvv", v=Deferred(modes))
def later(cpu, p, v):
    p.value -= 1
    if cpu.holds(p.value != 0):
        cpu.jump(v().resize(8))


@isa.instruction("decide {v}", "011vvvvv")
def decide(cpu, v):
    cpu[A] += 1 if cpu.usually(cpu[A] < 8) else 2
    if cpu.holds(v == 0):
        cpu[B] += 3 if cpu.usually(cpu[B] < 12) else 5
        if cpu.holds(cpu[B] == 0):
            cpu.jump(cpu[B])
    elif not cpu.usually(v.resize(8) < 16):
        cpu.call(cpu[A] + cpu[B])


@isa.instruction("show {v}", "100vvvvv")
def show(cpu, v):
    cpu.write_string(v.resize(8).signed.resize(16) + cpu[B].bit_length().resize(16))


@isa.instruction("pick {v}", "101vvvvv")
def pick(cpu, v):
    if cpu.holds(cpu[A] == 0):
        cpu.jump(int(v) // 2)


@isa.instruction("guess {v}", "110vvvvv")
def guess(cpu, v):
    register = A if cpu.holds(v == 0) else B
    cpu.jump(cpu[PC] + (1 if cpu.usually(cpu[register] < 9) else 2))


MANY_MODES = Machine(
    "many-modes",
    instructions=isa,
    registers=[A, B, PC, NARROW, ZERO, LOW],
    pc=PC,
    memory=MEMORY,
    devices=[SIDE],
    ports=[Port(10, read=lambda cpu: 4, write=lambda cpu, value: cpu.halt())],
)
