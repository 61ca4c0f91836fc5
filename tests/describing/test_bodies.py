"""What can be an instruction's body."""

import functools

import pytest
from tiers import TIERS, tier

import isakit
from isakit.isa import InstructionSet, Machine, Memory, Number, Register

A, PC = Register("A", 16), Register("PC", 8)


def add(cpu, n, times=3):
    cpu[A] += n * times


class Adder:
    def add(self, cpu, n):
        add(cpu, n)


@functools.wraps(add)
def wrapped(*arguments):
    add(*arguments)


def instructions_with(body):
    isa = InstructionSet(base=16, digits=2, operands={"n": Number(16)})
    isa.instruction("ADD {n}", "1n")(body)
    isa.instruction("AGAIN", "20")(lambda cpu: cpu.jump(0))
    return isa


@pytest.mark.parametrize("body", [add, Adder().add, wrapped, functools.partial(add, times=3)])
@pytest.mark.parametrize("name", TIERS)
def test_any_callable_that_takes_the_operands(body, name):
    parts = {"registers": [A, PC], "pc": PC, "memory": Memory("memory", 8, 256)}
    machine = Machine("toy", instructions=instructions_with(body), **parts)
    with tier(name) as engine:
        vm = isakit.VM(isakit.assemble("ADD 5\nAGAIN", machine), engine=engine)
        vm.run(2000)
    assert vm.registers["A"] == 15_000


@pytest.mark.parametrize(
    "body", [lambda cpu: None, lambda cpu, n, m: None, Adder.add, lambda a, b, c, *d: None]
)
def test_one_that_cannot_take_them_is_refused(body):
    with pytest.raises(isakit.Error, match=r"must take \(cpu, n\)"):
        instructions_with(body)
