"""Programs at the edges of what the engines take for granted."""

import random

import pytest
from tiers import TIERS, interpret, tier

import isakit
from isakit.isa import InstructionSet, Machine, Memory, Register

ENGINES = ["step", "native", "auto"]


@pytest.mark.parametrize("engine", ENGINES)
def test_a_slide_over_empty_cells_ends_where_the_program_counter_wraps(engine):
    vm = isakit.VM(isakit.assemble("inc A", "vm16"), engine=engine, memory_size=12288)
    vm.registers["PC"] = 65000
    vm.run(1000)
    assert (vm.registers["A"], vm.registers["PC"]) == (1, 464)


@pytest.mark.parametrize("engine", ENGINES)
def test_a_slide_ends_at_the_first_empty_cell_that_faults(engine):
    vm = isakit.VM(isakit.assemble(".ORIG x3000\nADD R0, R0, #1\n.END", "lc3"), engine=engine)
    assert (vm.run().fault, vm.steps, vm.registers["PC"]) == ("bad-address", 0xFE00 - 0x3000, 0xFE00)


PC = Register("pc", 12)
ENDS = {
    "counter": lambda cpu: cpu.holds(cpu[PC] == 1000),
    "address": lambda cpu: cpu.here == 999,
    "clock": lambda cpu: cpu.holds(cpu.milliseconds(after_step=True) == 1),
}


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("is_in_cycle", [False, True])
@pytest.mark.parametrize("end", ENDS)
def test_an_empty_cell_that_does_something_only_now_and_then(end, is_in_cycle, engine):
    def halt_at_the_end(cpu):
        if ENDS[end](cpu):
            cpu.halt()

    def cycle(cpu):
        cpu.execute()
        halt_at_the_end(cpu)

    isa = InstructionSet(base=16, digits=2)
    isa.instruction("NOP", "00")((lambda cpu: None) if is_in_cycle else halt_at_the_end)
    parts = {"registers": [PC], "pc": PC, "memory": Memory("m", 8, 4096)}
    parts |= {"cycle": cycle} if is_in_cycle else {}
    machine = Machine("toy", instructions=isa, steps_per_millisecond=1000, **parts)
    vm = isakit.VM(isakit.assemble("NOP", machine), engine=engine)
    assert (vm.run(3000).reason, vm.steps) == ("halt", 1000)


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


@pytest.mark.parametrize("name", TIERS)
@pytest.mark.parametrize(("dialect", "empty"), [("manual", 0), ("original", 0), ("original", 0x0500)])
def test_runs_of_empty_words_of_any_length(name, dialect, empty):
    gaps = [0, 1, 7, 8, 9, 31, 32, 33, 34, 2000]
    body = "".join(f"{gap + 1} + " + f".word {empty} " * gap for gap in gaps)
    source = f"0 40 push\n: loop {body} pop true + dup push loop if " + f".word {empty} " * 50
    program, chance = isakit.assemble(source, f"avm:{dialect}"), random.Random(1)
    with tier(name) as engine:
        vm, plain = isakit.VM(program, engine=engine), isakit.VM(program, engine="step")
        while (stop := vm.run(steps := chance.randrange(1, 200))) == interpret(plain, steps):
            assert (vm.steps, dict(vm.registers)) == (plain.steps, dict(plain.registers))
            if stop.reason != "limit":
                break
    assert (stop.reason, vm.registers["ds"][1]) == ("halt", 40 * sum(gap + 1 for gap in gaps))
    assert engine == "step" or vm.steps == vm.native_steps


def test_passing_empty_words_counts_towards_the_length_of_a_slice():
    program = isakit.assemble(": loop " + ".word 0 " * 20_000 + "true loop if", "avm")
    vm = isakit.VM(program, engine="native")
    while not vm.steps:
        vm.run(max_seconds=0)
    assert 100 < vm.native_steps == vm.steps < 1000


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


@pytest.mark.parametrize("name", TIERS)
def test_a_narrow_cell_wraps_before_the_next_turn_divides_by_it(name):
    turn = "LOAD #2000\n DIV n\n ADD total\n STORE total\n LOAD n\n MUL #5\n STORE n\n JUMP turn"
    program = isakit.assemble(f"LOAD #1\n STORE n\nturn: {turn}", "vsm:original")
    with tier(name) as engine:
        vm = isakit.VM(program, engine=engine)
        vm.run(2 + 8 * 3000 + 3)
    assert vm.registers["accumulator"] == sum(2000 // pow(5, power, 65536) for power in range(3001))
