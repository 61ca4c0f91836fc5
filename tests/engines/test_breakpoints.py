"""The baseline stops at breakpoints and watches, and passes those whose condition is false without Python."""

import pytest
from tiers import tier

import isakit
from isakit.debug import Debugger
from isakit.engines.native import breakpoints, tables
from isakit.running.inspector import Probes, StopBefore

LOOP = "#l\n" + "INC x\n" * 50 + "JMP l"
FAR = tables.BREAKPOINTS.sizes[0]


@pytest.fixture
def vm():
    with tier("baseline") as engine:
        yield isakit.VM(isakit.assemble(LOOP, "fml"), engine=engine, calls=True)


def x_is(vm, number):
    x = next(each for each in vm.program.description.registers if each.name == "X")
    return lambda cpu: cpu[x] == number


def stops(vm, *points, steps=5100):
    """The values of X at which the run stops."""
    vm.inspector.probes, end, found = Probes(points), vm.steps + steps, []
    while vm.run(end - vm.steps).reason == "breakpoint":
        found.append(vm.registers["X"])
    return found


def python_steps(vm):
    return vm.steps - vm.native_steps


def test_each_condition_counts_only_at_its_own_positions(vm):
    points = (
        StopBefore({3, 4}, x_is(vm, 1004)),
        StopBefore({5}, x_is(vm, 2004)),
        StopBefore(None, x_is(vm, 3005)),
    )
    assert stops(vm, *points) == [1004, 3005]
    assert python_steps(vm) < 5


def test_more_conditions_than_bits(vm):
    assert len(tables.CONDITION_BITS) < 50
    assert stops(vm, *(StopBefore({n}, x_is(vm, 101 * n)) for n in range(50))) == list(range(0, 5000, 101))
    assert python_steps(vm) < 100


def test_positions_that_share_a_cell_are_told_apart(vm):
    assert stops(vm, StopBefore({FAR + 3}), StopBefore({FAR + 4}, x_is(vm, 54)), steps=200) == []
    assert stops(vm, StopBefore({FAR + 3}, x_is(vm, 0)), StopBefore({3}), steps=100) == [203, 253]


def test_a_plain_breakpoint_amid_a_condition_for_every_position(vm):
    assert stops(vm, StopBefore({7}), StopBefore(None, x_is(vm, 30)), steps=102) == [7, 30, 57]


def test_breakpoints_that_are_gone_cost_nothing(vm):
    stops(vm, StopBefore(None, x_is(vm, 20)), StopBefore({1, 2}), steps=51)
    before = python_steps(vm)
    assert stops(vm, StopBefore({1000})) == []
    assert python_steps(vm) == before


def test_a_condition_that_the_baseline_cannot_follow_is_left_to_python(vm):
    def is_at_777(cpu):
        return x_is(vm, 750 + int(cpu[cpu.machine.pc]))(cpu)

    assert stops(vm, StopBefore({27}, is_at_777), StopBefore({1}, x_is(vm, 901)), steps=1020) == [777, 901]
    assert python_steps(vm) < 30


def test_python_tests_conditions_that_cannot_be_compiled(vm, monkeypatch):
    def fail(*arguments):
        raise MemoryError

    monkeypatch.setattr(breakpoints, "compile_module", fail)
    assert stops(vm, StopBefore({3}, x_is(vm, 503)), steps=1020) == [503]


@pytest.mark.parametrize("motion", ["step_over", "step_out"])
def test_going_through_a_long_call_needs_no_compiler(motion):
    source = "call f\n halt\n f: call g\n dbnz B, f\n ret\n g: inc A\n ret"
    with tier("baseline") as engine:
        debugger = Debugger(isakit.assemble(source, "vm16:original"), engine=engine)
        debugger.step(int(motion == "step_out"))
        getattr(debugger, motion)()
    assert (debugger.steps, debugger.line.number) == (4 * 65536 + 2, 2)
    assert python_steps(debugger.vm) < 200


@pytest.mark.parametrize("name", ["baseline", "compiled"])
def test_a_watch_is_passed_while_its_condition_is_false_after_the_store(name):
    """The call that stores to the cell changes the register too."""
    source = "move SP, #$1000\n l: inc A\n call f\n inc B\n jump l\n f: ret"
    with tier(name) as engine:
        debugger = Debugger(isakit.assemble(source, "vm16:original"), engine=engine, max_steps=10**5)
        debugger.watch("B == 5000")
        debugger.watch(0xFFF, "A == 7")
        debugger.watch(0xFFF, "SP == 0xFFF && A == 3000")
        debugger.watch(0xFFE, "A == 1000")
        debugger.watch(0xFFF, "SP == 0x1000")
        stops = [(debugger.resume().points[0].number, debugger.evaluate("A")) for _ in range(3)]
    assert stops == [(2, 7), (3, 3000), (1, 5000)]
    assert python_steps(debugger.vm) < 10
