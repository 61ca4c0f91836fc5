"""The numbers that a machine starts with fit their places, as the engines take for granted."""

import pytest
from tiers import TIERS, tier

import isakit
from isakit.isa import DescriptionError, InstructionSet, Machine, Memory, Register

WIDE, PC = Register("wide", 32), Register("pc", 8)


def machine(pointer, **options):
    isa = InstructionSet(base=16, digits=3)
    isa.instruction("COPY", "001")(lambda cpu: cpu.__setitem__(WIDE, cpu[pointer].resize(32)))
    isa.instruction("AGAIN", "002")(lambda cpu: cpu.jump(0))
    memory = Memory("memory", 12, 1024, regions=[range(1024)])
    return Machine("toy", instructions=isa, registers=[pointer, WIDE, PC], pc=PC, memory=memory, **options)


@pytest.mark.parametrize("name", TIERS)
@pytest.mark.parametrize(("given", "wrapped"), [(65536, 0), (-1, 65535)])
def test_a_first_value_wraps(name, given, wrapped):
    loaded = Register("sp", 16)
    on_load = machine(loaded, on_load=lambda program: ([range(9)], {loaded: given}))
    for each in (machine(Register("sp", 16, initial=given)), on_load):
        with tier(name) as engine:
            vm = isakit.VM(isakit.assemble("COPY\nAGAIN", each), engine=engine)
            vm.run(1000)
        assert (vm.registers["sp"], vm.registers["wide"]) == (wrapped, wrapped)


@pytest.mark.parametrize("given", [65537, -32769, 1.5])
def test_one_that_is_further_out_is_a_mistake(given):
    with pytest.raises(DescriptionError, match=f"'sp' cannot start as {given}"):
        Register("sp", 16, initial=given)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"on_load": lambda program: ([range(9)], {PC: 300})}, "'pc' cannot start as 300"),
        ({"on_load": lambda program: ([range(9)], {Register("stray", 8): 1})}, "does not store"),
        ({"on_load": lambda program: ([range(2000)], {})}, "ranges of addresses within memory"),
        ({"on_load": lambda program: ([], {})}, "ranges of addresses within memory"),
        ({"preset": lambda: {600: [1, 5000]}}, "5000, which is no 12-bit cell"),
        ({"preset": lambda: {600: [1, -1]}}, "-1, which is no 12-bit cell"),
        ({"preset": lambda: {1023: [1, 2]}}, "fills 2 cells from 1023"),
    ],
)
def test_a_wrong_result_is_reported_at_its_function(options, cause):
    [function] = options.values()
    with pytest.raises(DescriptionError, match=rf"\.py:{function.__code__.co_firstlineno}: error: .*{cause}"):
        isakit.VM(isakit.assemble("COPY", machine(Register("sp", 16), **options)))


def test_a_program_that_the_counter_cannot_reach():
    with pytest.raises(isakit.Error, match="starts at 300, beyond the reach of pc"):
        isakit.VM(isakit.Program(machine(Register("sp", 16)), [1], 300))


@pytest.mark.parametrize("number", [-4, (1 << 33) - 4])
def test_a_source_cannot_give_risc_v_a_wider_global_pointer(number):
    vm = isakit.VM(isakit.assemble(f".equ __global_pointer$, {number}\nnop", "rv32"))
    assert vm.registers["gp"] == -4
