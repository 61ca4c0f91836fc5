"""Machines that nobody would design, as the text of their descriptions, and programs for them."""

import isakit
from isakit import isa

WIDTHS = (1, 5, 8, 12, 16, 31, 32, 33, 64)
OPERATORS = ("+", "+", "-", "*", "//", "%", "&", "|", "^", "<<", ">>")
COMPARISONS = ("==", "!=", "<", "<=", ">", ">=")
# The last opcodes are the same in every machine, so that any program can have loops and routines.
CALL, RETURN, SET, LOOP, JUMP = range(11, 16)
CODE, DATA, PORTS = range(400), 512, 600
DESCRIPTION = """
R = [Register(name, {bits}) for name in "abc"] + [Register("d", {bits}, hardwired={is_hardwired})]
PC, N, AT = Register("pc", {pc_bits}), Register("n", 8), Register("at", {pointer_bits}, initial=560)
X = Register("x", {x_bits}, steady={is_steady}, survives_faults={survives})
Y, MODE, LINK = Register("y", {y_bits}), Register("mode", 2), Register("link", {pc_bits})
LOW, S, F = Y.field("low", 0, 1), Stack("s", {bits}, 6), RegisterFile("f", {bits}, 4)
M, DUE = Memory("m", {cell_bits}, {size}, {memory}), Register("due", 64)

modes = Modes(bits={bits})
modes.place("a", "00")(lambda cpu: cpu.register(R[0]))
modes.value("#{{n}}", "01")(lambda cpu, n: n)
modes.place("f", "10")(lambda cpu: cpu.cell(cpu[MODE], F))

@modes.place("[at]+", "11")
def mode(cpu):
    at, cpu[AT] = cpu[AT], cpu[AT] + 1
    return Place(lambda: cpu.load(at).resize({bits}), lambda new: cpu.store(at, new.resize({cell_bits})))

operands = dict(p=Choice(R), q=Choice(R), v=AsValue(modes), w=AsPlace(modes), k={kind})
isa = InstructionSet(base=2, digits={word_bits}, operands=operands)
{instructions}

@isa.instruction("CALL {{k}}", "{pad}1011 .... kkkkkkkk", k=Number({pc_bits}))
def body(cpu, k):
    cpu[LINK] = cpu[PC]
    cpu.call(k * {word_cells})

@isa.instruction("RETURN", "{pad}1100 ............")
def body(cpu):
    cpu.ret(cpu[LINK])

@isa.instruction("SET {{k}}", "{pad}1101 .... kkkkkkkk", k=Number(8))
def body(cpu, k):
    cpu[N], cpu[AT] = k, 560

@isa.instruction("LOOP {{k}}", "{pad}1110 .... kkkkkkkk", k=Relative({pc_bits}, scale={word_cells}))
def body(cpu, k):
    cpu[N] -= 1
    if cpu.holds(cpu[N] != 0):
        cpu.jump(k)

@isa.instruction("JUMP {{k}}", "{pad}1111 .... kkkkkkkk", k=Number({pc_bits}))
def body(cpu, k):
    cpu.jump(k * {word_cells})

def cycle(cpu):
    {before}
    cpu.execute()
    {after}

def timer(cpu):
    if cpu.holds(cpu.milliseconds() >= cpu[DUE]):
        cpu[R[2]] += 1
        cpu[DUE] += 3
    return int(cpu[DUE])

def read_port(cpu, offset):
    cpu[Y] += 1
    return offset

def write_port(cpu, offset, value):
    cpu.write_byte(value)

registers = [*R, PC, N, AT, X, Y, MODE, LINK, DUE, LOW, S, F]
MACHINE = Machine("odd", instructions=isa, registers=registers, pc=PC, memory=M, {options})
"""


class Inventor:
    def __init__(self, chance):
        self.chance, choice = chance, chance.choice
        self.cell_bits, self.word_bits = choice([(8, 16), (8, 16), (8, 32), (16, 16), (20, 20), (32, 32)])
        self.word_cells, self.pad = self.word_bits // self.cell_bits, "." * (self.word_bits - 16)
        self.bits, self.pc_bits = choice(WIDTHS[2:]), choice([8, 10, 12, 16, 32, 33, 64])
        self.pointer_bits, self.size = choice([10, 16, 32, 40, 64]), choice([700, 1024, 3000, 4096])
        self.widths = {"X": choice(WIDTHS), "Y": choice(WIDTHS[1:]), "MODE": 2, "LOW": 1}
        self.operands = ""  # the letters of the instruction that is being invented

    def sometimes(self, likelihood=0.3):
        return self.chance.random() < likelihood

    def description(self):
        regions = f"regions=[{CODE}, range({DATA}, {self.size})]"
        memory = [self.chance.choice(["mirrored=True", "mirrored=False", "mirrored=False", regions])]
        memory += ["byte_order='little'"] * self.sometimes()
        options = [
            "context=[MODE]",
            "ticks=Y",
            "timer=timer",
            f"ports=[Port(range({PORTS}, {PORTS + 4}), read_port, write_port)]",
            f"code=Memory('rom', {self.cell_bits}, 1024)",
        ]
        options = [*filter(lambda _: self.sometimes(0.2), options), *["cycle=cycle"] * self.sometimes(0.5)]
        interrupt = f"if cpu.holds(cpu[X].resize(3) == 5): cpu[X] += 1; cpu.call({self.word_cells})"
        return DESCRIPTION.format(
            **vars(self),
            x_bits=self.widths["X"],
            y_bits=self.widths["Y"],
            is_hardwired=self.sometimes(),
            is_steady=self.sometimes(),
            survives=self.sometimes(),
            memory=", ".join(memory),
            options=", ".join(["steps_per_millisecond=70", *options]),
            kind=self.chance.choice(["Number(16)", "Number(16, signed=True)", "Relative(16, base=1)"]),
            before=self.chance.choice([self.assignment(), interrupt, "pass"]),
            after=self.chance.choice([self.assignment(), "if cpu.holds(cpu[LOW]): cpu.execute()", "pass"]),
            instructions="\n".join(map(self.instruction, range(CALL))),
        )

    def instruction(self, opcode):
        """The first has no operands, so that empty memory holds it."""
        self.operands = letters = self.chance.choice(["pqk", "pqk", "pqk", "wvk", "pvk"]) if opcode else ""
        spelling = f"I{opcode} " + ", ".join(f"{{{letter}}}" for letter in letters)
        fields = "".join(letter * (8 if letter == "k" else 2) for letter in letters) or "." * 12
        lines = self.block(2) if opcode or self.sometimes(0.5) else ["    pass"]
        head = f'@isa.instruction("{spelling.strip()}", "{self.pad}{opcode:04b} {fields}")'
        return "\n".join([head, f"def body({', '.join(['cpu', *letters])}):", *lines])

    # Statements

    def block(self, depth):
        statements = [self.statement(depth) for _ in range(self.chance.choice([1, 1, 2, 3]))]
        return ["    " + line for statement in statements for line in statement]

    def statement(self, depth):
        if depth and self.sometimes(0.2):
            test = f"if cpu.{self.chance.choice(['holds', 'holds', 'usually'])}({self.condition(1)}):"
            return [test, *self.block(depth - 1), *(["else:", *self.block(0)] if self.sometimes() else [])]
        kinds = [*[self.assignment] * 6, *[self.store] * 3, self.console, self.control]
        return [self.chance.choice(kinds)()]

    def assignment(self):
        place, bits = self.place()
        if self.sometimes():
            return f"{place} += {self.chance.choice([1, 1, (1 << bits) - 1])}"
        return f"{place} = {self.value(bits, 2)}"

    def store(self):
        value, code = self.value(self.bits, 1), self.chance.choice(["cpu[PC]", self.word_cells])
        others = [
            f"cpu.store({self.value(2, 1)}, {value}, F)",
            f"if cpu.holds(cpu[S.depth] < 6): cpu.push(S, {value})",
            "if cpu.holds(cpu[S.depth] != 0): cpu[R[0]] = cpu.pop(S)",
            f"cpu.store({code}, cpu.load({code}, {self.word_bits}) ^ 1)",
            f"cpu[AT] {self.chance.choice(['+= 1', '-= 1', '+= 2'])}",
        ]
        if self.sometimes(0.4):
            return self.chance.choice(others)
        return f"cpu.store({self.address()}, {self.value(self.access_bits(), 2)})"

    def console(self):
        value, address, count = self.value(self.bits, 1), self.address(), f"{self.value(3, 0)}.resize(16)"
        statements = [
            f"cpu.write_byte({value})",
            f"cpu.write_number({value}{'.signed' * self.sometimes()})",
            f"cpu.write_bytes({address}, {count})",
            f"cpu[R[1]] = cpu.read_byte({self.bits})",
            f"if cpu.holds(cpu.has_input()): cpu[R[1]] = cpu.read_number({self.bits})",
            f"cpu[R[1]] = cpu.read_into({address}, {count}).resize({self.bits})",
            f"cpu.read_string({address}, {count})",
            "cpu.skip_space()",
        ]
        return self.chance.choice(statements)

    def control(self):
        rare, often = f"{self.value(8, 1)} == 77", self.condition(1)
        target = f"{self.value(5, 1)}.resize({self.pc_bits}) * {self.word_cells}"
        statements = [
            f"cpu.require(~({rare}), 'bad-address', 'it is {{}}', {self.value(self.bits, 1)})",
            f"if cpu.holds({rare}): cpu.{self.chance.choice(['halt', 'pause', 'outside'])}()",
            f"if cpu.holds({rare}): cpu.warn('it is {{}}', {self.value(2, 0)})",
            f"if cpu.holds({often}): cpu[PC] += {self.word_cells}",
            f"if cpu.holds({often}): cpu.{self.chance.choice(['jump', 'call', 'ret'])}({target})",
            f"if cpu.holds({often}): cpu[R[0]] = cpu.fetch().resize({self.bits})",
            f"if cpu.holds({often}): cpu.execute()",
            "while cpu.holds(cpu[MODE] != 0): cpu[MODE] -= 1",
            f"for _ in range(int({self.value(2, 0)})): cpu[R[1]] += 3",
        ]
        return self.chance.choice(statements)

    # Expressions

    def place(self):
        """And its width."""
        if "w" in self.operands and self.sometimes(0.5):
            return "w.value", self.bits
        chosen = [letter for letter in self.operands if letter in "pq"]
        name = self.chance.choice(["R[0]", "R[1]", "R[3]", *self.widths, *chosen * 3])
        return f"cpu[{name}]", self.widths.get(name, self.bits)

    def access_bits(self):
        return self.chance.choice([8, 16, 32, 64]) if self.cell_bits == 8 else self.cell_bits

    def address(self):
        """Most lie in the data. Some reach the code, the ports or the end of memory."""
        start = self.chance.choice([DATA + 8] * 6 + [PORTS - 10, 4, 20, self.size - 33])
        near = f"{self.value(self.chance.choice([3, 5]), 1)}.resize({self.chance.choice([12, 16, 32, 64])})"
        usual = [
            f"{near} + {start}",
            f"constant({start}, 16) + {self.number(3)}",
            f"cpu[AT] - {self.number(3)}",
        ]
        return (
            self.value(self.chance.choice([9, 16]), 1) if self.sometimes(0.04) else self.chance.choice(usual)
        )

    def condition(self, depth):
        bits, sign = self.chance.choice([self.bits, *WIDTHS]), ".signed" * self.sometimes()
        other = self.number(bits) if self.sometimes() else self.value(bits, 0)
        return f"({self.value(bits, depth)}{sign} {self.chance.choice(COMPARISONS)} {other})"

    def value(self, bits, depth):
        choice, kind = self.chance.choice, self.chance.randrange(11) if depth else -1
        if kind in range(4):
            operator = choice(OPERATORS)
            sign = ".signed" * (operator in ("//", "%", ">>") and self.sometimes(0.5))
            right = self.number(bits) if self.sometimes(0.5) else self.value(bits, depth - 1)
            return f"({self.value(bits, depth - 1)}{sign} {operator} {right})"
        if kind == 4:
            return (
                f"select({self.condition(depth - 1)}, {self.value(bits, depth - 1)}, {self.value(bits, 0)})"
            )
        if kind == 5:
            inner = self.value(choice([bits, *WIDTHS]), depth - 1)
            text = choice([f"(~{inner})", f"(-{inner})", f"{inner}.bit_length()", self.condition(depth - 1)])
        elif kind in (6, 7) and depth > 1:
            text = f"cpu.load({self.address()}, {self.access_bits()})"
        elif self.sometimes(0.25):
            others = ["cpu[PC]", "cpu[N]", "cpu[AT]", "cpu.load(cpu[MODE], memory=F)"]
            others += ["cpu.milliseconds()", "cpu.steps_done()", "(constant(0, 64) + cpu.here)"]
            text = choice(others + [letter for letter in self.operands if letter in "kv"] * 4)
        else:
            text = self.place()[0]
        return f"{text}{'.signed' * self.sometimes(0.2)}.resize({bits})"

    def number(self, bits):
        top = 1 << bits
        return self.chance.choice([0, 1, 2, 3, 7, bits - 1, bits, 255, top // 2, top - 1]) % top


def machine_of(description):
    names = {name: getattr(isa, name) for name in isa.__all__}
    exec(description, names)
    return names["MACHINE"]


def random_program(machine, chance):
    """A routine, and counted loops that call it. They start over, or else run off into empty memory."""
    opcodes = chance.sample(range(CALL), chance.choice([2, 4, 8]))

    def statements(most, opcodes):
        for opcode in chance.choices(opcodes, k=chance.randrange(1, most)):
            word = opcode << 12 | (1 if opcode == CALL else chance.getrandbits(12))
            instruction, _ = machine.instructions.identify(lambda _, word=word: word)
            if "w" in instruction.operands:  # Its mode 01 is no place.
                word |= (word & 0x400) << 1
            yield word
            if "v" in instruction.operands and word >> 8 & 3 == 1:
                yield chance.getrandbits(12)

    routine = [*statements(5, opcodes), RETURN << 12]
    words = [JUMP << 12 | len(routine) + 1, *routine]
    for _ in range(chance.randrange(1, 4)):
        body = [*statements(8, [*opcodes, CALL])]
        words += [SET << 12 | chance.randrange(1, 60), *body, LOOP << 12 | -len(body) & 0xFF]
    words += [JUMP << 12] * chance.choice([0, 2, 2, 32 - len(words)])
    return isakit.Program.from_words(machine, words)
