"""RV32IM. In a spelling, d is the destination register, a and b are the sources, and i is a number."""

from isakit.isa import Choice, Cpu, InstructionSet, Number, Register, Relative, Value, select
from isakit.machines.rv32 import pseudos
from isakit.machines.rv32.state import PC, RA, TOHOST, X
from isakit.machines.rv32.system import Rule, add_system_instructions

NUMBERS = {"i": Number(32, signed=True), "u": Number(32), "c": Number(32), "t": Relative(32)}
ACCESSES = {"".join(kind for bit, kind in enumerate("iorw") if n << bit & 8) or "0": n for n in range(16)}
CHOICES = dict.fromkeys("dab", Choice(X)) | dict.fromkeys("ps", Choice(ACCESSES))
BRANCH = "t[12|10:5] bbbbb aaaaa {:03b} t[4:1|11] 1100011"
LOAD, STORE = "i[11:0] aaaaa {:03b} ddddd 0000011", "i[11:5] bbbbb aaaaa {:03b} i[4:0] 0100011"
isa = InstructionSet(base=2, digits=32, operands={**CHOICES, **NUMBERS})


def compute(name: str, funct7: int, funct3: int, formula: str, rule: Rule, twin: str = "") -> None:
    def body(cpu: Cpu, d: Register, a: Register, b: Register | Value) -> None:
        cpu[d] = rule(cpu[a], b if isinstance(b, Value) else cpu[b]).resize(32)

    rest, summary = f"aaaaa {funct3:03b} ddddd", f"d = {formula}.".format
    isa.instruction(name + " {d}, {a}, {b}", f"{funct7:07b} bbbbb {rest} 0110011", summary("b"))(body)
    if twin:  # It has a number in the place of b.
        letter, top = ("u", f"{funct7:07b} uuuuu") if funct3 % 4 == 1 else ("i", "i[11:0]")
        isa.instruction(f"{twin} {{d}}, {{a}}, {{{letter}}}", f"{top} {rest} 0010011", summary(letter))(body)


compute("add", 0, 0, "a + {}", lambda a, b: a + b, "addi")
compute("sub", 32, 0, "a - {}", lambda a, b: a - b)
compute("sll", 0, 1, "a << {}", lambda a, b: a << (b & 31), "slli")
compute("slt", 0, 2, "1 if a < {}, else 0", lambda a, b: a.signed < b, "slti")
compute("sltu", 0, 3, "1 if a < {}, unsigned, else 0", lambda a, b: a < b, "sltiu")
compute("xor", 0, 4, "a xor {}", lambda a, b: a ^ b, "xori")
compute("srl", 0, 5, "a >> {}; zeros come in", lambda a, b: a >> (b & 31), "srli")
compute("sra", 32, 5, "a >> {}; the sign comes in", lambda a, b: a.signed >> (b & 31), "srai")
compute("or", 0, 6, "a or {}", lambda a, b: a | b, "ori")
compute("and", 0, 7, "a and {}", lambda a, b: a & b, "andi")
compute("mul", 1, 0, "a * b", lambda a, b: a * b)
compute("mulh", 1, 1, "the high word of a * b", lambda a, b: a.signed.resize(64) * b.signed.resize(64) >> 32)
compute("mulhsu", 1, 2, "(a * unsigned b) >> 32", lambda a, b: a.signed.resize(64) * b.resize(64) >> 32)
compute("mulhu", 1, 3, "the high word of a * b, unsigned", lambda a, b: a.resize(64) * b.resize(64) >> 32)
compute("div", 1, 4, "a / b, toward zero; -1 if b is 0", lambda a, b: select(b == 0, -1, a.signed // b))
compute("divu", 1, 5, "a / b, unsigned; all ones if b is 0", lambda a, b: select(b == 0, -1, a // b))
compute("rem", 1, 6, "the remainder of a / b; a if b is 0", lambda a, b: select(b == 0, a, a.signed % b))
compute("remu", 1, 7, "the remainder of a / b, unsigned", lambda a, b: select(b == 0, a, a % b))


def branch(name: str, funct3: int, test: str, rule: Rule) -> None:
    @isa.instruction(name + " {a}, {b}, {t}", BRANCH.format(funct3), f"Go to t if {test}.")
    def body(cpu: Cpu, a: Register, b: Register, target: Value) -> None:
        if cpu.holds(rule(cpu[a], cpu[b])):
            cpu.jump(target)


branch("beq", 0, "a = b", lambda a, b: a == b)
branch("bne", 1, "a is not b", lambda a, b: a != b)
branch("blt", 4, "a < b", lambda a, b: a.signed < b)
branch("bge", 5, "a >= b", lambda a, b: a.signed >= b)
branch("bltu", 6, "a < b, unsigned", lambda a, b: a < b)
branch("bgeu", 7, "a >= b, unsigned", lambda a, b: a >= b)


def load(name: str, funct3: int, unit: str, bits: int) -> None:
    @isa.instruction(name + " {d}, {i}({a})", LOAD.format(funct3), f"d = the {unit} at a + i.")
    def body(cpu: Cpu, d: Register, i: Value, a: Register) -> None:
        value = cpu.load(cpu[a] + i, bits)
        cpu[d] = (value if name.endswith("u") else value.signed).resize(32)


def store(name: str, funct3: int, unit: str, bits: int) -> None:
    @isa.instruction(name + " {b}, {i}({a})", STORE.format(funct3), f"The {unit} at a + i = b.")
    def body(cpu: Cpu, b: Register, i: Value, a: Register) -> None:
        cpu.store(cpu[a] + i, cpu[b].resize(bits))
        # A program for bare hardware ends by storing an odd word at its label `tohost`.
        has_host = bits == 32 and cpu.holds(cpu[TOHOST] != 0)
        if has_host and not cpu.usually((cpu[a] + i != cpu[TOHOST]) | (cpu[b] & 1 == 0)):
            cpu.exit(cpu[b] >> 1)


load("lb", 0, "signed byte", 8)
load("lh", 1, "signed halfword", 16)
load("lw", 2, "word", 32)
load("lbu", 4, "unsigned byte", 8)
load("lhu", 5, "unsigned halfword", 16)
store("sb", 0, "byte", 8)
store("sh", 1, "halfword", 16)
store("sw", 2, "word", 32)


@isa.instruction("lui {d}, {u}", "u[19:0] ddddd 0110111")
def load_upper(cpu: Cpu, d: Register, u: Value) -> None:
    """d = u << 12."""
    cpu[d] = u << 12


@isa.instruction("auipc {d}, {u}", "u[19:0] ddddd 0010111")
def add_upper_to_pc(cpu: Cpu, d: Register, u: Value) -> None:
    """d = this instruction's address + (u << 12)."""
    cpu[d] = (u << 12) + cpu.here


@isa.instruction("jal {d}, {t}", "t[20|10:1|11|19:12] ddddd 1101111")
def jump_and_link(cpu: Cpu, d: Register, target: Value) -> None:
    """d = the next instruction's address; go to t."""
    cpu[d] = cpu[PC]
    (cpu.call if d == RA else cpu.jump)(target)


@isa.instruction("jalr {d}, {i}({a})", "i[11:0] aaaaa 000 ddddd 1100111")
def jump_and_link_register(cpu: Cpu, d: Register, i: Value, a: Register) -> None:
    """d = the next instruction's address; go to a + i."""
    target, cpu[d] = cpu[a] + i & ~1, cpu[PC]
    (cpu.call if d == RA else cpu.ret if a == RA else cpu.jump)(target)


FENCE, FENCE_I = ".... pppp ssss ..... 000 ..... 0001111", "............ ..... 001 ..... 0001111"
isa.instruction("fence {p}, {s}", FENCE, "Nothing: accesses are always in order.")(lambda cpu, p, s: None)
isa.instruction("fence.i", FENCE_I, "Nothing: new code is always seen.")(lambda cpu: None)

# Only this module adds to `isa`, so an import that Ctrl-C cut short starts over with a new one.
add_system_instructions(isa)
isa.pseudo_table(pseudos.SHOWN)
isa.pseudo_table(pseudos.OTHERS, shown=False)
