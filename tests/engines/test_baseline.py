"""The baseline against the Python interpreter, on descriptions that use what the built-in ones do not."""

import random

import pytest
from tiers import interpret, tier

import isakit
from isakit.engines.native.baseline.function import baseline_text
from isakit.engines.native.variant import Variant
from isakit.running.inspector import Probes, StopAfter, StopBefore

HEADING = """
from isakit.isa import *
R = [Register(f"r{n}", 16) for n in range(4)]
PC, MODE, TICKS, NARROW = Register("pc", 8), Register("mode", 2), Register("ticks", 32), Register("narrow", 8)
ZERO = View("zero", 16, lambda cpu: constant(0, 16), lambda cpu, value: None)
MEMORY = Memory("memory", 16, 256)
modes = Modes(bits=16)
isa = InstructionSet(
    base=16, digits=4, operands={"x": Choice(R), "y": Choice(R), "n": Number(16), "p": AsPlace(modes)}
)
extras = {}

@isa.otherwise("nnnn")
def mix(cpu, n):
    cpu[R[0]] = cpu[R[0]] * 3 + n
    cpu[R[2]] += cpu[R[1]] ^ cpu[R[3]]

@isa.instruction("jump {n}", "0.nn", n=Number(8))
def jump(cpu, n):
    if cpu.holds(cpu[R[0]] & 4 == 0):
        cpu.jump(n)
"""
ENDING = """
registers = [*R, PC, MODE, TICKS, NARROW]
TOY = Machine("toy", instructions=isa, registers=registers, pc=PC, memory=MEMORY, **extras)
"""
DESCRIPTIONS = {
    "registers told apart by identity": """
def is_first(register):
    return register is R[1]

@isa.instruction("add {x} {y}", "1.xy")
def add(cpu, x, y):
    cpu[x] += cpu[y]
    cpu[TICKS] += 1 + (is_first(x) and y is R[2])

@isa.instruction("pair {x} {y}", "2.xy")
def pair(cpu, x, y):
    cpu[R[R.index(x) ^ 1]] = cpu[y] + {R[0]: 5}.get(y, 1) + int(x.name[1])
""",
    "registers compared with one by its name": """
FIRST, LAST = R[1], R[3]

def weight(register, other):
    return 1 + (register is FIRST) + 2 * (other is not LAST) + 4 * (other is None)

@isa.instruction("add {x} {y}", "1.xy")
def add(cpu, x, y):
    cpu[x] += cpu[y] + weight(x, y)

@isa.instruction("either {x} {y}", "2.xy")
def either(cpu, x, y):
    cpu[y] += 1 + (x is (R[2] if cpu.holds(cpu[R[0]] & 1 == 0) else LAST))
""",
    "choices of all kinds": """
things = Choice({"a": R[3], "zero": ZERO, "narrow": NARROW, "b": R[1], "pc": PC, "c": R[2]})

@isa.instruction("add {x} {y}", "1.xy", x=things, y=things)
@isa.instruction("again {x} {y}", "2.xy", x=things)
def add(cpu, x, y):
    cpu[x] += cpu[y].resize(x.bits) + 1
""",
    "the instruction's own address": """
@isa.instruction("link {x}", "1..x")
def link(cpu, x):
    cpu[x] = cpu.here + 100
    cpu[R[3]] += cpu.load(cpu.here + 9)

@isa.instruction("near {n}", "2.nn", n=Relative(16))
def near(cpu, n):
    cpu[R[1]] += n
""",
    "a context that decides in Python": """
extras = {"context": [MODE]}

@isa.instruction("mode {n}", "1..n", n=Number(2))
def mode(cpu, n):
    cpu[MODE] = n

@isa.instruction("step {n}", "2..n")
def step(cpu, n):
    cpu[R[int(cpu[MODE])]] += [3, 5, 8][int(n) % 3]
""",
    "a cycle that goes on after its instruction": """
def cycle(cpu):
    before = cpu[R[0]]
    cpu.execute()
    cpu[TICKS] += 1
    if cpu.holds(cpu[TICKS] & 15 == 0):
        cpu[R[1]] = before
        cpu.jump(cpu[R[0]].resize(8))

extras = {"cycle": cycle}
""",
    "delay slots and prefixes, and faults in them and after them": """
@isa.instruction("delayed {n}", "1.nn", n=Number(8))
def delayed(cpu, n):
    before = cpu[R[0]]
    cpu.store(192 + n.resize(16) % 64, before)
    cpu.execute()
    cpu[R[1]] += before
    cpu.require(cpu[R[1]] & 255 != 7, "unlucky", "seven")
    if cpu.holds(before & 2 == 0):
        cpu.jump(n)

@isa.instruction("given {x}", "2..x")
def given(cpu, x):
    cpu.execute(cpu[x] & 0x0FFF | 0x3000)
    cpu[R[3]] += cpu.here
""",
    "a cycle with interrupts that executes twice": """
def cycle(cpu):
    cpu[TICKS] += 1
    for line in range(5):
        if cpu.holds(cpu[TICKS] % 11 == line):
            cpu.store(250 + line, cpu[PC].resize(16))
            cpu.call(cpu[R[0]].resize(8))
    cpu.execute()
    if cpu.holds(cpu[R[0]] & 1 == 0):
        cpu.execute()

extras = {"cycle": cycle}
""",
    "a cycle with ways that cannot fail": """
def cycle(cpu):
    cpu[TICKS] += 1
    if cpu.holds(cpu[TICKS] & 3 == 0):
        cpu[R[0]] += cpu.fetch()
    elif cpu.holds(cpu[TICKS] & 3 == 1):
        cpu[R[1]] += cpu.fetch() + cpu.here
    elif cpu.holds(cpu[TICKS] & 3 == 2):
        word = cpu.fetch()
        if cpu.holds((word ^ cpu[R[0]]) & 7 == 0):
            cpu.outside()
        cpu[R[2]] += word
    else:
        cpu.execute()

extras = {"cycle": cycle}
""",
    "a cycle that gives an opcode wider than a word": """
def cycle(cpu):
    cpu.execute(cpu.fetch().resize(32) | (cpu[R[0]] & 15 == 0).resize(32) << 16)

extras = {"cycle": cycle}
""",
    "places of several kinds, and a fault after writes": """
for number in range(4):
    modes.place(f"r{number}", f"00{number:02b}")(lambda cpu, number=number: cpu.register(R[number]))

@modes.place("[r1+]", "01..")
def moving(cpu):
    cpu[R[1]] += 1
    return cpu.cell((cpu[R[1]] & 63) + 192)

@modes.place("[{n}]", "10nn")
def once(cpu, n):
    seen = []
    def read():
        seen.append(cpu.load(n + 200))
        return seen[0] + len(seen)
    return Place(read, lambda value: cpu.store(n + 200, value))

@modes.place("half {n}", "11nn")
def half(cpu, n):
    return Place(lambda: cpu.load(n + 210) >> 1, lambda value: cpu.store(n + 210, value << 1))

@isa.instruction("add {p} {q}", "1.pq", q=AsPlace(modes))
@isa.instruction("again {p} {q}", "2.pq", q=AsPlace(modes))
def add(cpu, p, q):
    p.value += q.value + q.value
    q.value += 1
    cpu.require(p.value & 255 != 7, "unlucky", "seven")

@isa.instruction("test {v}", "3..v", v=AsValue(modes))
def test(cpu, v):
    cpu.require(v & 15 != 7, "unlucky", "seven")
""",
    "a body with 120 loads and stores": """
@isa.instruction("draw {x}", "1..x")
def draw(cpu, x):
    for offset in range(120):
        cell = cpu.cell(cpu[x] + offset * 5 & 63 | 192)
        cell.value ^= cpu[R[0]] + offset
        cpu[R[3]] += cell.value
    cpu.require(cpu[R[3]] & 63 != 7, "unlucky", "seven")
""",
}


def state_after(vm, stop):
    return stop, vm.steps, dict(vm.registers), vm.memory[:]


@pytest.mark.parametrize("name", DESCRIPTIONS)
def test_a_described_machine(name, tmp_path):
    (path := tmp_path / "toy.py").write_text(HEADING + DESCRIPTIONS[name] + ENDING)
    chance = random.Random(name)
    words = [chance.choice([0x0000, 0x1000, 0x2000, 0x3000] * 9 + [0x1000] * 9) for _ in range(256)]
    words = [word | chance.randrange(256) & chance.choice([0x33] * 9 + [0xFF]) for word in words]
    if "places" in name:
        words = [word | chance.randrange(256) for word in words]
    program = isakit.Program.from_words(str(path), words)
    with tier("baseline") as engine:
        plain, native = isakit.VM(program, engine="step"), isakit.VM(program, engine=engine)
        for _ in range(5 if "120" in name else 30):
            assert state_after(native, native.run(50)) == state_after(plain, interpret(plain, 50))
            plain.registers["pc"] = native.registers["pc"] = chance.randrange(256)
    assert native.native_steps > 0.7 * native.steps > 50


def test_what_an_operand_has_written_is_undone_at_a_fault(tmp_path):
    description = DESCRIPTIONS["places of several kinds, and a fault after writes"]
    (path := tmp_path / "toy.py").write_text(HEADING + description + ENDING)
    vm = isakit.VM(isakit.Program.from_words(str(path), [0x3004] * 3), engine="native")
    vm.memory[195] = 7
    assert (vm.run(3).fault, vm.native_steps, vm.registers["r1"]) == ("unlucky", 2, 2)


def length_of_baseline(description, path):
    path.write_text(HEADING + description + ENDING)
    native = isakit.VM(isakit.Program.from_words(str(path), [0]), engine="native")._runner.native
    return len(baseline_text(native.library.layout, Variant(native.session)))


def test_a_cycles_tests_do_not_multiply_the_instructions(tmp_path):
    description = DESCRIPTIONS["a cycle with interrupts that executes twice"]
    description += DESCRIPTIONS["a body with 120 loads and stores"]
    one, four = (
        length_of_baseline(description.replace("range(5)", f"range({lines})"), tmp_path / f"toy{lines}.py")
        for lines in (1, 4)
    )
    assert four < 1.5 * one


def test_a_test_for_a_named_register_sets_only_that_one_apart(tmp_path):
    description = """
SP = R[3]
@isa.instruction("mix {x} {y} {z}", "1xyz", z=Choice(R))
def mix(cpu, x, y, z):
    cpu[x] += cpu[y] + cpu[z] + (y is SP)
"""
    with_all_apart = length_of_baseline(description.replace("is SP", "is R[3]"), tmp_path / "any.py")
    assert length_of_baseline(description, tmp_path / "named.py") < with_all_apart / 2


def test_writes_to_a_huge_memory_are_undone_at_a_watch():
    source = "LDA -4(R0),R1\nl: LDA 1(R2),R2\nSTI R2,0(R1)\nSTI R2,-8(R1)\nBNZ l"
    with tier("baseline") as engine:
        vm = isakit.VM(isakit.assemble(source, "vam"), engine=engine, memory_size=1 << 32)
        vm.inspector.probes = Probes(changed=(lambda cpu: cpu.load((1 << 32) - 4, bits=32) == 100,))
        assert (vm.run().reason, vm.steps, vm.native_steps) == ("watch", 399, 398)


def test_breakpoints_and_watches_leave_the_other_steps_native():
    program = isakit.assemble(
        "l: inc A\n move X, A\n move [X+$1000], A\n dbnz B, l\nend: halt", "vm16:original"
    )
    with tier("baseline") as engine:
        vm = isakit.VM(program, engine=engine, calls=True, profile=True)
        vm.inspector.probes = Probes(written=(StopAfter(lambda address, value: value == 500),))
        assert (vm.run().reason, vm.registers["A"]) == ("watch", 500)
        vm.inspector.probes = Probes(changed=(lambda cpu: cpu.load(0x1000 + 900),))
        assert (vm.run().reason, vm.registers["A"]) == ("watch", 900)
        vm.registers["B"] = 100
        vm.inspector.probes = Probes(
            (StopBefore({program.labels[next(name for name in program.labels if "end" in name)]}),)
        )
        assert (vm.run().reason, vm.registers["A"]) == ("breakpoint", 999)
    assert vm.steps - vm.native_steps < 10
    assert set(vm.inspector.step_counts().values()) == {999}
