"""What is compiled, how often, and that the program does not wait for it."""

from collections import Counter
from contextlib import contextmanager
from itertools import pairwise
from threading import Event

import pytest
from tiers import compiled_steps

import isakit
from isakit.debug import Debugger
from isakit.engines import auto
from isakit.engines.native import compiler, jobs, scheduler, store, tables
from isakit.engines.step import engine as step_engine
from isakit.isa import InstructionSet, Machine, Memory, Number, Register
from isakit.running.inspector import Probes, StopBefore


@pytest.fixture
def units(monkeypatch):
    """Those that have been compiled, each before the run goes on."""
    made, unit = [], compiler.Compilation.unit
    monkeypatch.setattr(compiler.Compilation, "unit", lambda order: made.append(unit(order)) or made[-1])
    monkeypatch.setattr(store, "saved_units", lambda key: [])
    monkeypatch.setattr(jobs, "USES_THREADS", False)
    monkeypatch.setattr(jobs, "has_second_core", lambda: True)
    return made


def native_vm(source, machine="vm16:original", **options):
    return isakit.VM(isakit.assemble(source, machine), engine="native", **options)


def test_only_hot_code_is_compiled(units):
    vm = native_vm("inc A\n" * 2000 + "l: inc B\n inc C\n jump l")
    vm.run(400_000)
    assert (units, vm.native_steps) == ([], 400_000)
    vm.run(10**7)
    assert [len(unit.instructions) for unit in units] == [3]
    assert compiled_steps(vm) > 0.9 * vm.steps


def test_a_compilation_knows_its_jumps_though_the_run_overwrites_their_records(units, monkeypatch):
    unit = compiler.Compilation.unit

    def after_overwriting(order):
        records = order.library.table(tables.JUMPS).cast("B")
        records[:] = bytes(len(records))
        return unit(order)

    monkeypatch.setattr(compiler.Compilation, "unit", after_overwriting)
    vm = native_vm("move X, #a\n move Y, #b\n l: xchg X, Y\n jump X\n a: inc A\n b: inc B\n jump l")
    vm.run(10**8)
    assert len(units) == 1


def test_code_that_keeps_changing_is_compiled_three_times_and_stays_native(units):
    vm = native_vm("l:" + " add A, #7\n" * 20 + "jump l")
    for turn in range(20):
        vm.memory[2 * turn + 1] = 8
        vm.run(21 * 200_000)
    assert max(Counter(location for unit in units for location in unit.instructions).values()) == 3
    assert vm.registers["A"] == sum(200_000 * (141 + turn) for turn in range(20)) % 65536
    assert vm.steps - vm.native_steps < 1000


def test_overwriting_compiled_code_does_not_wait_for_the_compiler(units, monkeypatch):
    waits = []
    monkeypatch.setattr(scheduler.Scheduler, "wait", lambda self, seconds: waits.append(seconds))
    loop = "move D, #9000\n l:" + " inc A\n" * 1000 + "dbnz D, l\n"
    vm = native_vm(loop + "move X, #l\n move C, #1000\n w: move [X]+, #0\n dbnz C, w\n halt")
    assert vm.run().reason == "halt"
    assert vm.steps - vm.native_steps >= 1000
    assert waits == []


def test_a_path_that_turns_hot_late_joins_its_loop(units):
    vm = native_vm("l:" + " inc A\n" * 20 + "bze B, l\n" + "inc C\n" * 300 + "jump l")
    vm.run(10**7)
    vm.registers["B"] = 1
    vm.run(10**8)
    assert len(units[0].instructions) < 200 < 320 < len(units[-1].instructions)


def test_two_units_that_exit_into_each_other_become_one(units):
    """Alone, the small one has had many exits long before the large one."""
    vm = native_vm("l:" + " inc A\n" * 20 + "bze B, l\n m:" + "inc C\n" * 400 + "bze D, m\n jump l")
    vm.run(10**7)
    vm.registers["B"] = 1
    vm.run(10**7)
    assert len(units) == 2
    vm.registers["D"] = 1
    vm.run(3 * 10**9)
    assert [len(unit.instructions) for unit in units[2:]] == [423]


def test_with_one_core_a_loop_that_starts_late_is_compiled_with_the_first(units, monkeypatch):
    monkeypatch.setattr(jobs, "has_second_core", lambda: False)
    vm = native_vm("move Y, #16\n l: move X, #50000\n v: inc A\n dbnz X, v\n dbnz Y, l\n w: inc C\n jump w")
    vm.run(10**8)
    assert len(units) == 1
    assert compiled_steps(vm) > 0.9 * vm.steps


def test_a_rare_path_in_a_compiled_run_is_compiled_only_when_it_has_cost_much(units):
    vm = native_vm("l: move X, #30000\n w: dbnz X, w\n bze B, l\n" + "inc C\n" * 200 + "jump l")
    vm.run(10**7)
    vm.registers["B"] = 1
    vm.run(3 * 10**8)
    assert len(units) == 1
    vm.run(3 * 10**9)
    assert len(units) > 1


def test_an_entry_that_gains_nothing_is_closed(units):
    routines = "".join(f"r{n}: jump l\n" for n in range(4096))
    vm = native_vm(f"l: add X, #2\n and X, #8191\n move Y, X\n add Y, #r0\n jump Y\n{routines}")
    vm.run(10**7)
    assert units
    assert compiled_steps(vm) < vm.steps / 20


@contextmanager
def while_compiling(vm, monkeypatch):
    """Runs until a unit has been made, and holds that back."""
    has_begun, may_end, unit = Event(), Event(), compiler.Compilation.unit

    def held_up(order):
        made = unit(order)
        has_begun.set()
        assert may_end.wait(60)
        return made

    monkeypatch.setattr(compiler.Compilation, "unit", held_up)
    while not has_begun.is_set():
        assert vm.run(max_seconds=0.01).reason == "limit"
    yield
    may_end.set()
    with jobs.BUSY:
        pass


def test_the_program_runs_on_and_stops_in_time_while_it_is_compiled(monkeypatch):
    vm = native_vm("l: add A, #11\n jump l")
    with while_compiling(vm, monkeypatch):
        vm.run(vm.steps % 2 + 1000)
        vm.memory[1], vm.registers["A"] = 13, 0
    vm.run(2000)
    assert (vm.registers["A"], compiled_steps(vm)) == (13_000, 0), "the code changed while it was compiled"


@pytest.mark.parametrize("way_out", ["inc C", "jump end\n halt\n end:"])
def test_a_long_wait_for_the_first_unit_goes_uncounted_and_still_notices_the_end(monkeypatch, way_out):
    warnings = []
    vm = native_vm(f"l: add A, #17\n bze B, l\n {way_out}", on_warning=warnings.append)
    counts = vm._runner.native.library.counts
    with while_compiling(vm, monkeypatch):
        vm.run(2 * scheduler.LONG_COLD)
        before = counts[0]
        vm.run(10**6)
        assert counts[0] - before < 1000
        vm.registers["B"] = 1
        vm.run(10)
        assert ["past its end" in each for each in warnings] == [True]
    vm.registers["PC"] = vm.registers["B"] = 0
    vm.run(10**8)
    assert compiled_steps(vm) > 0


COLD_LOOP = "move D, #1000\n cold:" + " inc A\n" * 19_999 + "dbnz D, cold\n"


def test_code_that_stays_cold_is_counted_in_bursts(units):
    vm = native_vm(COLD_LOOP)
    library, seen = vm._runner.native.library, [0]
    for _ in range(1000):
        vm.run(20_000)
        seen.append(library.counts[5] >> 1)
    gains = [after - before for before, after in pairwise(seen)]
    assert (set(gains[:200]), set(gains[230:]), units) == ({1}, {0, 15}, [])
    assert 850 < seen[-1] < 1150


def test_a_loop_that_starts_between_two_bursts_is_compiled(units):
    vm = native_vm(COLD_LOOP + "l: inc B\n jump l")
    vm.run(2 * 10**8)
    assert [len(unit.instructions) for unit in units] == [2]
    assert compiled_steps(vm) > 1.6 * 10**8


def test_a_jump_between_two_bursts_finds_compiled_code(units):
    vm = native_vm("l: inc B\n bze C, l\n" + COLD_LOOP + "move C, #0\n jump l")
    vm.run(10**7)
    vm.registers["C"] = 1
    vm.run(2 * 10**7)
    before = compiled_steps(vm)
    assert vm._runner.native.scheduler.weight == 0
    vm.run(10**5)
    assert compiled_steps(vm) - before > 99_000


def test_a_steady_register_moves_while_code_that_relies_on_it_is_compiled(monkeypatch):
    vm = native_vm("l: LDA 11(R0),R1\n ADD R1,R2\n BNZ l", "vam:manual")
    with while_compiling(vm, monkeypatch):
        vm.run(-vm.steps % 3 + 300)
        vm.registers["R0"], vm.registers["R2"] = 2, 0
    vm.run(3000)
    assert vm.registers["R2"] == 13_000


def test_a_short_run_through_compiled_code_ends_at_its_step(units):
    """The targets of a computed jump are entries that leave the test of the budget to the driver."""
    routines = ("inc A\n" * 6 + "jump l\n") * 32
    source = f"l: add X, #8\n and X, #255\n move Y, X\n add Y, #first\n jump Y\nfirst: {routines}"
    vm, plain = native_vm(source), isakit.VM(isakit.assemble(source, "vm16:original"), engine="step")
    vm.run(12 * 5 * 65_536)
    assert units
    plain.registers["Y"] = vm.registers["Y"]
    for steps in [*range(1, 14)] * 12:
        vm.run(steps)
        plain.run(steps)
        assert dict(vm.registers) == dict(plain.registers)


def test_an_interrupt_every_millisecond_leaves_a_large_loop_compiled(units):
    body = "ADD x 3\nMOV s x\n" * 300
    vm = native_vm(
        f"MOV t $0xF4C000\nMOV 1 $0xF4C010\nMOV 1 $0xF4C011\n#l\n{body}JMP l\n#t\nINC y\nRET", "fml"
    )
    vm.run(2 * 10**7)
    assert (vm.registers["Y"], len(units)) == (999, 1)
    assert compiled_steps(vm) > 0.85 * vm.steps


def test_an_entry_stays_open_if_the_baseline_would_need_python(units):
    """Only compiled code knows where it is, and can make a Python number of that."""
    routines = "".join(f"r{n}: jump l\n" for n in range(1024))
    source = f"l: inc A\n add X, #2\n and X, #2047\n move Y, X\n add Y, #r0\n jump Y\n{routines}"
    vm = native_vm(source)
    vm.inspector.probes = Probes((StopBefore({0}, lambda cpu: cpu.load(9000) > int(cpu[cpu.machine.pc])),))
    vm.run(500_000)
    assert 100 < vm.steps - vm.native_steps < 1000


def test_an_entry_is_closed_if_python_only_empties_the_queue_of_reports(units):
    ignored = dict.fromkeys(["on_output", "on_report", "on_batch"], lambda *given: None)
    vm = native_vm("l: DB 200\n LDA 1(R1),R1\n BRA l", "vam:original", **ignored)
    vm.run(3 * 10**6)
    assert units
    assert compiled_steps(vm) < 0.1 * vm.steps


def test_a_call_that_leaves_compiled_code_comes_back_to_it(units):
    routines = "".join(f"r{n}: inc B\n ret\n" for n in range(4096))
    # Every other call is to the first routine, which is compiled with the loop.
    pick = "l: inc X\n and X, #8191\n move Y, X\n inc Y\n and Y, #1\n mul Y, X\n add Y, #r0\n"
    vm = native_vm(pick + "inc C\n" * 20 + "call Y\n" + "inc A\n" * 40 + f"jump l\n{routines}")
    vm.run(2 * 10**7)
    assert compiled_steps(vm) > 0.85 * vm.steps


def test_a_breakpoint_that_never_holds_soon_needs_no_python(units):
    debugger = Debugger(isakit.assemble("l: inc A\n inc B\n jump l", "vm16"), engine="native")
    debugger.break_at(0, "C == 1")
    debugger.step(10**6)
    assert debugger.vm.steps - debugger.vm.native_steps < 100


def test_a_profile_counts_both_ways_of_a_branch_that_became_a_choice(units):
    source = "l: inc A\n move B, A\n and B, #3\n bze B, on\n inc C\n on: inc D\n jump l"
    vm = native_vm(source, profile=True)
    vm.run(27 * 300_000)
    assert units
    assert sorted(vm.inspector.step_counts().values()) == [900_000, *[1_200_000] * 6]


def test_an_instructions_ways_count_towards_the_size_of_a_region(units, monkeypatch):
    a, pc, flags = Register("a", 16), Register("pc", 16), [Register(name, 1) for name in "xyz"]
    isa = InstructionSet(base=16, digits=2)
    isa.instruction("AGAIN", "02")(lambda cpu: cpu.jump(0))

    @isa.instruction("COUNT", "01")
    def count(cpu):
        cpu[a] += 1
        for bit, flag in enumerate(flags):
            cpu[flag] = int(cpu.holds(cpu[a] >> bit & 1 == 1))

    memory = Memory("memory", 8, 256)
    machine = Machine("flags", instructions=isa, registers=[a, pc, *flags], pc=pc, memory=memory)
    monkeypatch.setattr(scheduler, "LARGEST_REGION", 140)
    vm = native_vm("COUNT\n" * 100 + "AGAIN", machine)
    vm.run(101 * 50_000)
    assert vm.registers["a"] == 100 * 50_000 % (1 << 16)
    assert {len(unit.instructions) for unit in units[:2]} == {20}


def wide_machine():
    """The baseline leaves its WIDE to Python, and compiled code does not."""
    a, link, pc = (Register(name, 16) for name in ("a", "link", "pc"))
    isa = InstructionSet(base=16, digits=4, operands={"n": Number(16)})
    isa.instruction("WIDE {n}", "1nnn")(lambda cpu, n: cpu.__setitem__(a, cpu[a] + int(n) % 7))
    isa.instruction("JUMP {n}", "2nnn")(lambda cpu, n: cpu.jump(n))
    isa.instruction("BUMP {n}", "3nnn")(lambda cpu, n: cpu.store(n, cpu.load(n) ^ 1))
    isa.instruction("ADD {n}", "4nnn")(lambda cpu, n: cpu.__setitem__(a, cpu[a] + n))
    isa.instruction("BACK", "5000")(lambda cpu: cpu.jump(cpu[link]))
    return Machine(
        "wide", instructions=isa, registers=[a, link, pc], pc=pc, memory=Memory("memory", 16, 4096)
    )


def test_a_unit_is_compiled_again_if_python_keeps_doing_its_code(units, monkeypatch):
    monkeypatch.setattr(compiler, "MOST_COPIES", 0)
    source = "WIDE 2000\n" * 30 + "middle:" + "WIDE 2000\n" * 20 + "BACK\n other: ADD 1\n JUMP middle"
    vm = native_vm(source, wide_machine())
    vm.run(100_000)
    vm.registers["link"] = vm.program.labels["other"]
    vm.run(100_000)
    in_python = vm.steps - vm.native_steps
    vm.run(100_000)
    assert vm.steps - vm.native_steps - in_python < 100


def test_auto_goes_on_while_a_described_machines_baseline_is_built(monkeypatch):
    may_end, build = Event(), store.build_baseline
    monkeypatch.setattr(store, "build_baseline", lambda *given: may_end.wait(60) and build(*given))
    monkeypatch.setattr(step_engine, "COMPILER_PRICE", 0)
    for price in ("FIRST_PRICE", "LATER_PRICE"):
        monkeypatch.setattr(auto, price, 50_000)
    vm = isakit.VM(isakit.assemble("top: BUMP 1\nADD 2\nADD 1\nJUMP top", wide_machine()))
    try:
        vm.run(80_000, max_seconds=30)
        vm.memory[2] += 1
        vm.run(80_000, max_seconds=30)
        assert (vm.steps, vm.native_steps, bool(vm._runner.native)) == (160_000, 0, True)
    finally:
        may_end.set()
    vm.memory[2] += 1
    while not vm.native_steps:
        vm.run(800)
    assert vm.registers["a"] == (10_000 * (7 + 9) + (vm.steps - 160_000) // 8 * 11) % (1 << 16)
