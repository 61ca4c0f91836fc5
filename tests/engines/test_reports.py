"""Reports and warnings say the same, in the same order, whether native code or Python gives them."""

import random
import struct

import pytest
from tiers import TIERS, interpret, tier

import isakit


def transcript(program, engine, steps, in_batches=True, **options):
    """The VM after a run, and its output and reports in order."""
    pieces = []

    def on_batch(output, offsets, reports):
        for start, end, report in zip([0, *offsets], [*offsets, None], [*reports, ""], strict=True):
            pieces.extend([output[start:end].decode(), report])

    vm = isakit.VM(
        program,
        engine=engine,
        on_output=lambda output: pieces.append(output.decode()),
        on_report=pieces.append,
        on_batch=on_batch if in_batches else None,
        **options,
    )
    vm.run(steps) if in_batches else interpret(vm, steps)
    return vm, "".join(pieces)


@pytest.mark.parametrize("name", TIERS)
def test_reports_keep_their_place_in_the_output(name):
    chance = random.Random(name)
    lines = chance.choices(["NOP", "TRAP", "TRAP", "DB 200", "DB 201", "DIV R2,R3", "LDA 37(R1),R1"], k=40)
    program = isakit.assemble("\n".join(["LDA 65(R0),R15", "l:", *lines, "BRA l"]), "vam:original")
    with tier(name) as engine:
        vm, text = transcript(program, engine, 3000)
    assert text == transcript(program, "step", 3000, in_batches=False)[1]
    assert engine == "step" or vm.native_steps > 2700


@pytest.mark.parametrize("max_output", [None, 200_000])
def test_more_reports_than_the_queue_holds(max_output):
    program = isakit.assemble("LDA 65(R0),R15\nl: DB 200\n TRAP\n BRA l", "vam:original")
    vm, text = transcript(program, "native", 300_001, max_output=max_output)
    assert text == "vam: Instruction trap c8\nA" * 100_000
    assert vm.steps - vm.native_steps < 10


@pytest.mark.parametrize("in_batches", [False, True])
@pytest.mark.parametrize(
    ("size", "around", "rows"),
    [
        (7, 3, [0, 16, 32]),
        (21, 500, [0, 16, 32]),
        (100, 66, [64, 80, 96]),
        (100, 68, [68, 84, 100]),
        (103, 70, [64, 80, 96]),
        (100, -1, [0xFFFFFFF0, 0, 16]),
        (1 << 32, -20, [0xFFFFFFE0, 0xFFFFFFF0, 0]),
    ],
)
def test_a_dump_at_the_edge_of_memory(in_batches, size, around, rows):
    image = [9, 1, *struct.pack(">i", around), 1, *range(1, 200)][:size]
    program = isakit.Program.from_words("vam:manual", image)
    vm, text = transcript(program, "native" if in_batches else "step", 2, in_batches, memory_size=size)
    expected = [f"{row:08x}:  {bytes(image[row : row + 16]).ljust(16, bytes(1)).hex(' ', 4)}" for row in rows]
    assert text.rstrip().splitlines()[-3:] == expected
    assert vm.native_steps == 2 * in_batches


DESCRIPTION = """
from isakit.isa import *
PC, A = Register("pc", 8), Register("a", 8)
isa = InstructionSet(base=16, digits=2)

def listed(machine, a):
    return f"<{machine.name} {a}>"

@isa.instruction("report first", "01")
def report_first(cpu):
    cpu[A] += 1
    cpu.write_report(listed, cpu[A])
    cpu.write_text("x")
    cpu.require(cpu[A] != 2, "unlucky", "two")

@isa.instruction("report last", "02")
def report_last(cpu):
    cpu.write_text("y")
    cpu.write_report(listed, cpu[A])

@isa.instruction("unlisted", "03")
def unlisted(cpu):
    cpu.write_report(lambda machine: "<other>")

memory = Memory("memory", 8, 256)
TOY = Machine("toy", instructions=isa, registers=[PC, A], pc=PC, memory=memory, reports=[listed])
"""


def test_a_report_comes_once_and_before_its_own_instructions_output(tmp_path):
    (path := tmp_path / "toy.py").write_text(DESCRIPTION)
    vm, text = transcript(isakit.Program.from_words(str(path), [1, 2, 3, 1]), "native", 4)
    assert (text, vm.native_steps) == ("<toy 1>x<toy 1>y<other><toy 2>", 1)


COUNTING = """
from isakit.isa import *
PC, A = Register("pc", 8), Register("a", 16)
isa = InstructionSet(base=16, digits=2)

def listed(machine, *numbers):
    return f"{numbers}"

@isa.instruction("report {c}", "1 c", c=Number(4))
def report(cpu, c):
    cpu[A] = (cpu[A] + 1) % 1000
    cpu.write_report(listed, *[cpu[A] + offset for offset in range(int(c))])

memory = Memory("memory", 8, 256)
TOY = Machine("toy", instructions=isa, registers=[PC, A], pc=PC, memory=memory, reports=[listed])
"""


@pytest.mark.parametrize("counts", [[0], [1], [2], [1, 1, 1, 2, 0, 0, 3, 1]])
def test_reports_of_any_length_with_more_numbers_than_are_remembered(tmp_path, counts):
    (path := tmp_path / "toy.py").write_text(COUNTING)
    image = [0x10 + count for count in counts] * (256 // len(counts))
    vm, text = transcript(isakit.Program.from_words(str(path), image), "native", 3000)
    firsts = [((step + 1) % 1000, counts[step % len(counts)]) for step in range(3000)]
    assert text == "".join(str(tuple(range(first, first + count))) for first, count in firsts)
    assert vm.native_steps > 2900


def test_batches_need_somewhere_for_the_rest():
    with pytest.raises(isakit.Error, match="on_batch needs on_output and on_report"):
        isakit.VM(isakit.assemble("HALT", "vam"), on_batch=print)


CHANGING_CALL = (
    "l: inc X\n move Y, X\n shr Y, #4\n and Y, #63\n add Y, #$0900\n move here, Y\nhere: nop\n jump l"
)


@pytest.mark.parametrize("name", TIERS)
def test_each_unknown_call_needs_python_once(name):
    program = isakit.assemble(CHANGING_CALL, "vm16:original")
    for _ in range(2):  # The second run may use code that the first has compiled.
        with tier(name) as engine:
            said = []
            vm = isakit.VM(program, engine=engine, on_warning=said.append)
            vm.run(20_000)
        assert said == [f"there is no system call ${k:X}; it gives $FFFF" for k in range(0x100, 0x140)]
        assert engine == "step" or vm.steps - vm.native_steps < 300


def test_kept_code_that_passes_a_warning_still_gives_it():
    program = isakit.assemble("l: inc X\n bnze Y, w\n jump l\nw: sys #$99\n jump l", "vm16:original")
    for first in (1, 0):
        said = []
        vm = isakit.VM(program, engine="native", on_warning=said.append)
        vm.registers["Y"] = first
        vm.run(2 * 10**7)
        assert len(said) == first
        vm.registers["Y"] = 1
        vm.run(10**5)
        assert len(said) == 1
