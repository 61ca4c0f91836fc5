"""Programs at the edges of what the engines take for granted."""

import pytest
from tiers import TIERS, tier

import isakit

ENGINES = ["step", "native", "auto"]


@pytest.mark.parametrize("engine", ENGINES)
def test_a_slide_over_empty_cells_ends_where_the_program_counter_wraps(engine):
    vm = isakit.VM(isakit.assemble("inc A", "vm16"), engine=engine, memory_size=12288)
    vm.registers["PC"] = 65000
    vm.run(1000)
    assert (vm.registers["A"], vm.registers["PC"]) == (1, 464)


@pytest.mark.parametrize("engine", ENGINES)
def test_a_computed_port_among_hundreds_that_are_attached(engine):
    vm = isakit.VM(isakit.assemble("move X, #999\nl: in A, X\n add B, A\n jump l", "vm16"), engine=engine)
    for port in range(1, 1000, 2):
        vm.attach("in", port, lambda: 2)
    assert (vm.run(1501).reason, vm.registers["B"]) == ("limit", 1000)


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(("ending", "warnings"), [("", 1), ("nop\n" * 300, 1), ("halt", 0)])
def test_running_past_the_end_is_noted_once(engine, ending, warnings):
    program, said = isakit.assemble(f"l: inc A\n dbnz B, l\n{ending}", "vm16"), []
    vm = isakit.VM(program, engine=engine, history=True, on_warning=said.append)
    vm.run(131_072)
    assert said == []
    vm.run(200_000)
    vm.go_to(0)
    vm.run(200_000)
    assert said == [program.past_end] * warnings


@pytest.mark.parametrize("name", TIERS)
def test_the_clock_is_read_at_its_own_step_of_a_loop(name):
    source = "#loop\n" + "INC y\n" * 4 + "ADD x $0xF4B003\nMOV s x\nJMP loop"
    with tier(name) as engine:
        vm = isakit.VM(isakit.assemble(source, "fml"), engine=engine)
        vm.run(7 * 20_000)
    assert vm.registers["X"] == sum(step // 20_000 for step in range(4, 7 * 20_000, 7))


MASKING = """
    MOV tick $0xF4C000
    MOV 3 $0xF4C010
#loop
    MOV 0 $0xF4C011
    MOV 1 $0xF4C011
    MOV {pause} y
#wait
    DEC y
    SEQ y 0
    JMP wait
    MOV {interval} $0xF4C010
    JMP loop
#tick
    ADD x $0xF4B003
    MOV s x
    RET"""


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(
    ("pause", "interval", "total"), [(5, 3, 0), (6665, 1, 299), (19_998, 3, 108), (30_000, 0, 3)]
)
def test_a_timer_that_the_program_keeps_setting(engine, pause, interval, total):
    """The handler adds up the times at which it is called."""
    vm = isakit.VM(isakit.assemble(MASKING.format(pause=pause, interval=interval), "fml"), engine=engine)
    vm.run(500_000)
    assert vm.registers["X"] == total
