"""A first step back starts from the draft, which must be as right as any checkpoint."""

import os
import random

import pytest
from tiers import tier

import isakit
from isakit.debug import Debugger
from isakit.running import history

SEEDS = int(os.environ.get("ISAKIT_RANDOM_PROGRAMS", 30)) // 6
# Each wanders over some ten pages. FML's also prints and pushes; VAM's words cross the pages' borders.
WANDERING = {
    "fml": (
        "#l\nMUL y 1664525\nADD s 1013904223\nMOV s y\nMOV y s\nMOV y $0xFFFFF0\n"
        "SFT y -28\nMUL s 3000\nADD s 0x10000\nINC $s\nJMP l",
        None,
        slice(0x10000, 0x1C000),
    ),
    "vam": (
        "l: LDA 16384(R2),R2\nADD R2,R3\nSTI R3,16382(R2)\nLDA -180224(R2),R4\nBNZ l\nSUB R2,R2\nBRA l",
        1 << 20,
        slice(0x4000, 0x34000),
    ),
}


def new_vm(machine, **options):
    source, memory, _ = WANDERING[machine]
    return isakit.VM(isakit.assemble(source, machine), memory_size=memory, **options)


def state_of(vm, machine):
    return vm.steps, dict(vm.registers), vm.memory[WANDERING[machine][2]], vm.output


def after_edits(machine, edits, step):
    vm = new_vm(machine, engine="native")
    for at, address, number in edits:
        if at <= step:
            vm.run(at - vm.steps)
            vm.memory[address] = number
    vm.run(step - vm.steps)
    return state_of(vm, machine)


@pytest.mark.parametrize("seed", range(SEEDS))
@pytest.mark.parametrize("machine", WANDERING)
def test_runs_edits_and_jumps_in_any_order(machine, seed, monkeypatch):
    chance, edits, cells = random.Random(seed), [], WANDERING[machine][2]
    likelihood = {history.COST_FACTOR: 0.1, history.DRAFT_FACTOR: 0.5}
    monkeypatch.setattr(history.Chore, "is_due", lambda _, gap, factor: chance.random() < likelihood[factor])
    monkeypatch.setattr(history, "MOST_EVENTS", 6)
    monkeypatch.setattr("isakit.engines.native.engine.NATIVE_SLICE", 23)
    vm = new_vm(machine, engine="native", history=True)
    for _ in range(25):
        vm.run(chance.randint(1, 200))
        if chance.random() < 0.2:
            vm.inspector.mark()  # It takes a snapshot.
        vm.back(chance.choice([1, 10, 40, 150]))
        if chance.random() < 0.5:
            edit = vm.steps, chance.randrange(cells.start, cells.stop), chance.randrange(1, 256)
            edits = [*(each for each in edits if each[0] <= vm.steps), edit]
            vm.memory[edit[1]] = edit[2]
        vm.go_to(chance.randint(max(vm.steps - 30, vm.inspector.earliest), vm.inspector.furthest))
        assert state_of(vm, machine) == after_edits(machine, edits, vm.steps)


@pytest.fixture
def drafts_alone(monkeypatch):
    monkeypatch.setattr(history.Chore, "is_due", lambda _, gap, factor: factor == history.DRAFT_FACTOR)
    # No draft is taken where the debugger's time slice ends, and the host's speed would decide that place.
    monkeypatch.setattr("isakit.debug.travel.SLICE_SECONDS", None)


@pytest.mark.parametrize("end", ["limit", "breakpoint"])
def test_a_run_leaves_a_draft_just_before_its_end(end, drafts_alone):
    with tier("compiled") as engine:
        debugger = Debugger(isakit.assemble("#l\nINC x\nJMP l", "fml"), engine=engine)
        if end == "breakpoint":
            debugger.break_at("l", "X == 1500")
        debugger.step(3000 if end == "limit" else 5000)
        vm = debugger.vm
        assert vm.steps == 3000
        assert 2800 < vm.inspector.checkpoint_before(2999) <= 2999
        vm.back(2)
        assert vm.registers["X"] == 1499


def test_an_edit_in_the_past_discards_a_later_draft(drafts_alone, monkeypatch):
    with tier("baseline") as engine:
        vm = isakit.VM(isakit.assemble("#l\nINC x\nJMP l", "fml"), engine=engine, history=True)
        vm.run(1_000_000)
        monkeypatch.setattr(history.Chore, "is_due", lambda *arguments: False)
        vm.go_to(10)
        vm.registers["Y"] = 7
        vm.run(1_000_000)
        vm.back()
    assert vm.registers["Y"] == 7


@pytest.mark.parametrize(("replay_factor", "is_kept"), [(0, True), (10**12, False)])
def test_a_replay_leaves_a_checkpoint_if_that_pays_and_else_a_draft(replay_factor, is_kept, monkeypatch):
    monkeypatch.setattr(history.Chore, "is_due", lambda *arguments: False)
    monkeypatch.setattr(history.Chore, "cost", 1e-6)
    monkeypatch.setattr(history, "REPLAY_FACTOR", replay_factor)
    vm = isakit.VM(isakit.assemble("l: inc A\njump l", "vm16"), history=True)
    vm.run(1_000_000)
    for step in (800_001, 400_001):
        vm.go_to(step)
        assert step - 100_000 < vm.inspector.checkpoint_before(step - 1) < step
        vm.back(2)
        assert vm.registers["A"] == step // 2 % 65536
    assert (vm.inspector.checkpoint_before(800_000) > 700_000) == is_kept


def test_one_slow_draft_does_not_end_them():
    past = isakit.VM(isakit.assemble("l: jump l", "vm16"), history=True)._timeline.history
    past._drafting.cost = 1
    for _ in range(1000):
        past.let_pass(0.01, goes_on=True)
    assert past._drafting.cost < 1
