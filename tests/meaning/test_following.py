"""Following code by shared summaries finds what running each body would."""

import random
from pathlib import Path
from unittest import mock

import pytest

import isakit
from isakit.isa import Choice, InstructionSet, Machine, Memory, Number, Register, Relative, flow, summaries
from isakit.isa.flow import follow
from isakit.isa.follower import Effects, Follower
from isakit.isa.processor import Processor
from isakit.registry import find_machine

LMC = str(Path(__file__).parents[2] / "examples/lmc/lmc.py")
MANY_MODES = str(Path(__file__).with_name("many_modes.py"))
MACHINES = ["vam:manual", "vam:extended", "vm16:manual", "vm16:original", "vsm", "fml", "lc3", "rv32"]


@pytest.fixture(autouse=True)
def summaries_at_once(monkeypatch):
    monkeypatch.setattr(flow, "BEFORE_SUMMARIES", 0)


def random_words(machine, chance):
    """Few registers and small numbers, so that values meet and jumps stay inside."""
    instructions, words = machine.instructions, []
    for instruction in chance.choices([*instructions], k=50):
        fields = {}
        for letter, field in instruction.pattern.fields.items():
            kind = instruction.operands[letter]
            likely = 3 if isinstance(kind, Choice) else 70
            number = chance.randrange(chance.choice([likely] * 4 + [field.size]))
            number -= 30 * isinstance(kind, Relative)
            fields[letter] = number % field.size // field.step * field.step
        words += (encoded := instructions.encode(instruction, fields))
        words += [chance.randrange(70) for _ in instructions.decode([*encoded, 0, 0]).extra]
    return words[: len(words) - chance.randrange(3)]


def flows(machine):
    found = []
    for seed in range(120):
        chance = random.Random(seed)
        words, origin = random_words(machine, chance), chance.choice([0, 8])
        starts = [origin + chance.randrange(len(words)) * machine.word_cells for _ in range(8)]
        followed = follow(machine, words, origin, starts, reads_image=seed % 2)
        found.append((followed.code, followed.jumps, followed.calls, vars(followed.effects)))
    return found


@pytest.mark.parametrize("name", [*MACHINES, LMC, MANY_MODES], ids=lambda name: Path(name).name)
@pytest.mark.parametrize("before", [0, 9])
def test_summaries_change_nothing(name, before, monkeypatch):
    machine = find_machine(name)
    monkeypatch.setattr(flow, "BEFORE_SUMMARIES", None)
    without = flows(machine)
    monkeypatch.setattr(flow, "BEFORE_SUMMARIES", before)
    assert flows(machine) == without


def test_forgetting_changes_nothing(monkeypatch):
    machine = find_machine("vam:extended")
    remembered = flows(machine)
    monkeypatch.setattr(summaries, "MOST_SHAPES", 3)
    assert flows(machine) == remembered


def bodies_run(program):
    with mock.patch.object(Processor, "_execute", autospec=True, side_effect=Processor._execute) as execute:
        assert follow(program.description, program.image, program.origin).code == program.lines.keys()
    return execute.call_count


@pytest.mark.parametrize(
    ("name", "line"),
    [
        ("vam:original", "l{n}: LDA {n}(R1),R1\nDIV R1,R0\nBZE l{n}"),
        ("vm16", "l{n}: add [X]+, #{n}0\nsys #$12\ndbnz A, l{n}"),
        ("lc3", "l{n} ADD R1, R1, #1\nBRz l{n}"),
        ("rv32", "l{n}: addi a0, a0, {n}\nbeqz a0, l{n}"),
    ],
)
def test_a_longer_program_of_the_same_instructions_runs_no_more_bodies(name, line):
    def bodies_for(count):
        source = "\n".join(line.format(n=n + 1) for n in range(count))
        return bodies_run(isakit.assemble(f".ORIG x3000\n{source}\n.END" if name == "lc3" else source, name))

    assert bodies_for(100) == bodies_for(2) > 0


def test_modes_do_not_multiply_the_bodies_that_are_run():
    places = ["A", "B", "C", "D", "X", "Y", "SP", "[X]", "[Y]", "[X]+", "[Y]+", "300", "[SP+1]"]
    source = "\n".join(f"add {place}, {value}" for place in places for value in [*places, "#0", "#300"])
    assert bodies_run(isakit.assemble(source, "vm16")) == 2  # for a register, and for a cell


def test_no_values_of_earlier_instructions_are_kept():
    def values_kept(lines):
        program = isakit.assemble("add A, [X]\n" * lines, "vm16")
        cpu = Follower(program.description, program.image, 0, False, Effects())
        for address in range(lines):
            cpu.ways({program.description.pc: address})
        return len(cpu.graph.nodes)

    assert values_kept(200) == values_kept(2) > 0


def test_one_instruction_that_calls_and_returns():
    program = isakit.assemble("LDA f,R2\nBAL R2,R3\nHALT\nf: BAL R3,R4\nHALT", "vam")
    found = follow(program.description, program.image)
    assert (found.code, found.calls, found.effects.halts) == ({0, 6, 8, 9}, {6: {9}}, {8})


def test_nothing_is_read_from_the_middle_of_a_word():
    program = isakit.assemble("auipc a0, 0\njalr zero, 10(a0)\nj .+4\nnop", "rv32")
    found = follow(program.description, program.image, program.origin)
    assert {each - program.origin for each in found.code} == {0, 4, 10}


A, PC = Register("A", 8), Register("PC", 8)
isa = InstructionSet(base=16, digits=2, operands={"n": Number(8)})
isa.instruction("HALT", "00")(lambda cpu: cpu.halt())
isa.instruction("SET {n}", "1n")(lambda cpu, n: cpu.__setitem__(A, n))
isa.instruction("PAGE", "20")(lambda cpu: cpu.jump(cpu.here // 4 * 4 + 4))
isa.instruction("PICK {n}", "3n")(lambda cpu, n: cpu.jump([2, 4][int(n)]))
isa.instruction("TABLE", "40")(lambda cpu: cpu.jump([2, 4][int(cpu[A])]))
isa.instruction("UNLESS", "50")(lambda cpu: None if cpu.usually(cpu[A] != 0) else cpu.jump(cpu[PC] + 1))
isa.instruction("TWICE", "60")(lambda cpu: cpu.execute())
isa.instruction("CLEAR", "70")(lambda cpu: cpu.jump(cpu.load(0) & cpu[A] | 2))
isa.instruction("DEEP", "80")(lambda cpu: cpu.jump(sum([cpu[A]] * 2051) + 2))
isa.instruction("WIDE", "90")(lambda cpu: cpu.jump(2 + sum(cpu.holds(cpu[A] == n) for n in range(11)) % 2))
isa.instruction("BELOW", "A0")(lambda cpu: cpu.jump((cpu.load(0) < cpu[A]).resize(8) + 2))
TOY = Machine("toy", instructions=isa, registers=[A, PC], pc=PC, memory=Memory("memory", 8, 256))


@pytest.mark.parametrize(
    ("source", "reached"),
    [
        ("PAGE; HALT; HALT; HALT; PAGE; HALT; HALT; HALT; HALT", {0, 4, 8}),
        ("PICK 0; HALT; PICK 1; HALT; HALT", {0, 2, 4}),
        ("TABLE; HALT; SET 1; TABLE; HALT", {0, 2, 3, 4}),
        ("UNLESS; HALT; SET 1; UNLESS; SET 0; UNLESS; HALT; HALT", {0, 2, 3, 4, 5, 7}),
        ("TWICE; PICK 1; HALT; HALT; TWICE; SET 1; HALT", {0, 4, 6}),
        ("CLEAR; HALT; HALT", {0, 2}),
        ("BELOW; HALT; HALT", {0, 2}),
        ("SET 1; DEEP; HALT; HALT; HALT; HALT", {0, 1, 5}),
        ("WIDE; HALT; HALT; HALT", {0, 2, 3}),
    ],
)
def test_a_body_that_is_hard_to_summarize(source, reached):
    assert follow(TOY, isakit.assemble(source.replace(";", "\n"), TOY).image).code == reached
