"""Compiled code keeps the top of a large stack free, and one that grows into it overflows where it must."""

import pytest
from tiers import TIERS, compiled_steps, tier

import isakit

SIZE = 1000
DESCRIPTION = f"""
from isakit.isa import *
PC, STACK = Register("pc", 8), Stack("stack", 16, {SIZE})
isa = InstructionSet(base=16, digits=4)
isa.instruction("again", "0000")(lambda cpu: cpu.jump(0))
isa.instruction("push", "0001")(lambda cpu: cpu.push(STACK, 7))
isa.instruction("drop", "0002")(lambda cpu: cpu.pop(STACK))
isa.instruction("on", "0004")(lambda cpu: cpu.jump(cpu[PC]))
@isa.instruction("line", "0003")
def line(cpu):
    cpu.push(STACK, cpu.load(200))
    cpu.read_string(constant(200, 8))
TOY = Machine("toy", instructions=isa, registers=[PC, STACK], pc=PC, memory=Memory("memory", 16, 256))
"""
AGAIN, PUSH, DROP, LINE, ON = range(5)


@pytest.fixture
def toy(tmp_path):
    (path := tmp_path / "toy.py").write_text(DESCRIPTION)
    return lambda words, *arguments, **options: isakit.VM(
        isakit.Program.from_words(str(path), [*words, AGAIN]), *arguments, **options
    )


@pytest.mark.parametrize("name", TIERS)
@pytest.mark.parametrize("brief", [1, 15, 16, 17, 25])
@pytest.mark.parametrize("growth", [[PUSH], [ON, PUSH]], ids=["in one block", "in two"])
def test_values_that_are_pushed_briefly_overflow_a_growing_stack(toy, name, brief, growth):
    turn = [PUSH] * brief + [DROP] * brief + growth
    with tier(name) as engine:
        vm = toy(turn, engine=engine)
        stop = vm.run()
    assert (stop.fault, len(vm.registers["stack"])) == ("stack-overflow", SIZE)
    assert vm.steps == (SIZE - brief + 1) * (len(turn) + 1) + brief - 1


@pytest.mark.parametrize("name", TIERS)
@pytest.mark.parametrize(("free", "steps"), [(0, 0), (1, 1), (2, 5000)])
def test_a_stack_is_filled_from_outside_under_compiled_code(toy, name, free, steps):
    with tier(name) as engine:
        vm = toy([PUSH, PUSH, DROP, DROP], engine=engine)
        vm.run(5000)
        vm.registers["stack"] = [0] * (SIZE - free)
        stop = vm.run(5000)
    assert (stop.fault, vm.steps - 5000) == (None if steps == 5000 else "stack-overflow", steps)


def test_a_loop_on_a_nearly_full_stack_is_compiled_too(toy):
    with tier("compiled") as engine:
        vm = toy([PUSH, DROP], engine=engine)
        vm.registers["stack"] = [0] * (SIZE - 1)
        vm.run(30_000)
    assert compiled_steps(vm) > 25_000


@pytest.mark.parametrize("name", TIERS)
def test_the_instruction_that_enters_the_headroom_reads_its_line_once(toy, name):
    letters = [ord("a") + number % 26 for number in range(SIZE)]
    with tier(name) as engine:
        vm = toy([LINE], b"".join(b"%c\n" % letter for letter in letters), engine)
        vm.run(2 * SIZE)
    assert vm.registers["stack"] == [0, *letters[:-1]]
