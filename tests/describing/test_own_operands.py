"""A kind of operand that a description derives from one of isakit's."""

import pytest
from tiers import TIERS, tier

import isakit
from isakit.isa import AsValue, InstructionSet, Machine, Memory, Modes, Number, Register, Relative, constant
from isakit.isa.flow import follow

A, PC = Register("A", 16), Register("PC", 16)
modes = Modes(bits=16)
modes.value("#{n}", "0nnn")(lambda cpu, n: n)


class Doubling:
    def argument(self, cpu, sample, code, size):
        return constant(sample * 2, 16)


class Resolving(AsValue):
    def resolve(self, cpu, sample, code):
        return constant(sample * 2, 16)


KINDS = {
    base.__name__: type("Doubled", (Doubling, base), {})(given)
    for base, given in [(Number, 16), (Relative, 16), (AsValue, modes)]
} | {"Resolving": Resolving(modes)}
each_kind = pytest.mark.parametrize("kind", KINDS.values(), ids=KINDS)


def machine(kind):
    isa = InstructionSet(base=16, digits=2, operands={"n": kind})
    isa.instruction("ADD {n}", "1n")(lambda cpu, n: cpu.__setitem__(A, cpu[A] + n))
    isa.instruction("JUMP {n}", "2n")(lambda cpu, n: cpu.jump(n))
    isa.instruction("FLIP", "30")(lambda cpu: cpu.store(0, cpu.load(0) ^ 2))
    return Machine("toy", instructions=isa, registers=[A, PC], pc=PC, memory=Memory("memory", 8, 256))


@each_kind
@pytest.mark.parametrize("name", TIERS)
def test_it_is_given_the_field_as_it_stands_now(kind, name):
    """The loop adds twice 5 and twice 7 in turn, and twice 1 always."""
    program = isakit.Program.from_words(machine(kind), [0x15, 0x11, 0x30, 0x20])
    with tier(name) as engine:
        vm = isakit.VM(program, engine=engine)
        vm.run(max_steps=8 * 1000)
    assert vm.registers["A"] == 1000 * (10 + 14 + 4)


@each_kind
def test_its_jumps_are_followed(kind):
    assert follow(machine(kind), [0x21, 0, 0x24, 0, 0, 0, 0, 0, 0x26, 0, 0, 0, 0x20]).code == {0, 2, 8, 12}
