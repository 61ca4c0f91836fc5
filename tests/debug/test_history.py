"""Going back restores everything."""

import os
import random

import pytest
from tiers import tier
from vector_cases import DIALECTS, low_cells, vectors, vm_for

import isakit
from isakit.engines.native import storage
from isakit.running import history

PROGRAMS = int(os.environ.get("ISAKIT_RANDOM_PROGRAMS", 30))
ENGINES = ("step", "native")

# Counts timer ticks in x and adds up keys in y, while it draws, prints and reads the clock.
DEVICES = """
    MOV tick $0xF4C000
    MOV key $0xF4C001
    MOV 1 $0xF4C010
    MOV 1 $0xF4C011
#loop
    ADD $0xF4B003 $0xF00005
    MOV s $0xF00005
    JMP loop
#tick
    INC x
    MOV x $0xFFFFF1
    RET
#key
    MOV 1 $0xF4B001
    ADD y $0xF4BF71
    MOV s y
    RET
"""


@pytest.fixture(autouse=True)
def many_checkpoints(monkeypatch):
    """One after every slice, and so few kept that short runs thin them out."""
    monkeypatch.setattr(history, "COST_FACTOR", 0)
    monkeypatch.setattr(history, "LONGEST_GAP", 0)
    monkeypatch.setattr(history, "MOST_CHECKPOINTS", 6)


def state_of(vm):
    screen = vm.inspector.screen() if vm.program.description.display else None
    code = vm.inspector.code[:4096]
    return (
        vm.steps,
        dict(vm.registers),
        low_cells(vm),
        code,
        vm.output,
        vm.frames,
        screen,
        vm.inspector.is_halted,
    )


def run_in_slices(vm, steps, chance):
    while vm.steps < steps and vm.run(min(chance.randint(1, 400), steps - vm.steps)).reason in (
        "limit",
        "break",
    ):
        pass


def run_to(vm, steps):
    while vm.steps < steps and vm.run(steps - vm.steps).reason == "break":
        pass


def interesting_cases(dialect):
    """Long runs, and those that read or overwrite themselves."""

    def patches(case):
        start = case.get("origin", 0)
        return any(
            start <= address < start + len(case["words"]) for address, _ in case["expect"].get("memory", ())
        )

    cases = [case for case in vectors(dialect) if case["expect"]["steps"] > 2]
    groups = [
        [case for case in cases if test(case)]
        for test in (lambda case: case["expect"]["steps"] > 50, lambda case: case.get("input"), patches)
    ]
    return [group for group in groups if group]


@pytest.mark.parametrize("dialect", DIALECTS)
def test_back_equals_a_shorter_run(dialect):
    groups = interesting_cases(dialect)
    for seed in range(PROGRAMS):
        chance = random.Random(f"{dialect} {seed}")
        case = chance.choice(groups[seed % len(groups)])
        vm = vm_for(case, chance.choice(ENGINES), history=True)
        run_in_slices(vm, chance.randint(2, 3000), chance)
        n, at_n = vm.steps, state_of(vm)
        for _ in range(3):
            k = chance.randint(1, vm.steps)
            fresh = vm_for(case, "step")
            run_to(fresh, vm.steps - k)
            vm.back(k)
            assert state_of(vm) == state_of(fresh), seed
            # What no register shows, such as the input's position, shows in what happens next.
            further = chance.randint(vm.steps + 1, n)
            run_to(vm, further), run_to(fresh, further)
            assert state_of(vm) == state_of(fresh), seed
        if not at_n[-1] and vm_for(case, "step").run(n + 1).reason == "limit":
            vm.go_to(n)
            assert state_of(vm) == at_n, seed


@pytest.mark.parametrize("realtime", [False, True])
@pytest.mark.parametrize("engine", ENGINES)
def test_clock_keys_and_screen_come_back(engine, realtime):
    chance = random.Random(5)
    vm = isakit.VM(isakit.assemble(DEVICES, "fml"), engine=engine, history=True, realtime=realtime)
    states = []
    while len(states) < 12 or vm.registers["X"] < 3:
        vm.run(chance.randint(1, 15_000))
        if chance.random() < 0.5:
            vm.key(chance.choice("abc"))
        states.append(state_of(vm))
    assert vm.registers["Y"] and vm.frames and any(vm.inspector.screen())
    for state in chance.choices(states, k=20):
        vm.go_to(state[0])
        assert state_of(vm) == state
    vm.go_to(0)
    vm.run(states[-1][0])
    assert state_of(vm) == states[-1]


def test_clock_and_screen_come_back_from_a_draft(monkeypatch):
    monkeypatch.setattr(history.Chore, "is_due", lambda _, gap, factor: factor == history.DRAFT_FACTOR)
    program, steps = isakit.assemble(DEVICES, "fml"), 327_680
    vm, fresh = isakit.VM(program, history=True), isakit.VM(program)
    vm.run(steps)
    assert vm.inspector.checkpoint_before(steps - 1) > steps // 2
    vm.back()
    fresh.run(steps - 1)
    assert state_of(vm) == state_of(fresh)


def test_a_jump_ahead_has_the_output_in_between(examples):
    vm = isakit.VM(isakit.load(examples / "vm16/hanoi.asm"), history=True)
    run_in_slices(vm, 10_000, random.Random(0))
    steps, output = vm.steps, vm.output
    vm.go_to(0)
    assert vm.output == b""
    vm.go_to(steps)
    assert vm.output == output != b""


def test_an_edit_in_the_past_discards_the_future():
    vm = isakit.VM(isakit.assemble("#loop\nINC x\nMOV x $0xFFFFF1\nJMP loop", "fml"), history=True)
    run_in_slices(vm, 900, random.Random(0))
    vm.go_to(3)
    vm.registers["X"] = 50
    with pytest.raises(isakit.Error, match="has reached step 3"):
        vm.go_to(4)
    run_in_slices(vm, 900, random.Random(1))
    output = vm.output
    assert output.startswith(b"1\n51\n52\n")
    vm.go_to(2)
    assert vm.registers["X"] == 1
    vm.go_to(900)
    assert vm.output == output


def test_a_full_journal_gives_up_its_start(monkeypatch):
    monkeypatch.setattr(history, "MOST_EVENTS", 40)
    vm = isakit.VM(isakit.assemble("#loop\nINC x\nJMP loop", "fml"), history=True)
    for number in range(200):
        vm.run(10)
        vm.registers["Y"] = number
    vm.back(10**6)
    assert 1600 <= vm.steps == vm.inspector.earliest < 2000
    assert vm.registers["Y"] == vm.steps // 10 - 1
    vm.go_to(2000)
    assert (vm.registers["X"], vm.registers["Y"]) == (1000, 199)


def whole_state(vm):
    return vm.steps, dict(vm.registers), vm.memory[0x80:0x84]


@pytest.mark.parametrize("engine", ENGINES)
def test_a_change_made_for_a_report_comes_before_its_instruction(engine):
    reports = []

    def reset_clock(text):
        reports.append(text)
        vm.registers["CLK"] = 100

    vm = isakit.VM(isakit.assemble("NOP\nNOP\nHALT", "vam"), b"", engine, history=True, on_report=reset_clock)
    vm.run(2)
    after = whole_state(vm)
    assert (vm.registers["CLK"], len(reports)) == (101, 2)
    vm.go_to(0)
    vm.go_to(2)
    assert (whole_state(vm), len(reports)) == (after, 2)


@pytest.mark.parametrize("engine", ENGINES)
def test_a_change_made_for_input_comes_before_its_instruction(engine):
    def read():
        vm.registers["X"] = 0x82
        return b"a"

    program = isakit.assemble("move X, #$80\n in [X], #0\n halt", "vm16")
    vm = isakit.VM(program, read, engine, history=True)
    vm.run(2)
    after = whole_state(vm)
    assert vm.memory[0x80:0x84] == [0, 0, ord("a"), 0]
    vm.go_to(0)
    vm.go_to(2)
    assert whole_state(vm) == after


@pytest.mark.parametrize("name", ["step", "compiled"])
def test_stores_on_either_side_of_a_page_border_are_both_undone(name, monkeypatch):
    for setting in ("SHORTEST_GAP", "LONGEST_GAP", "COST_FACTOR"):
        monkeypatch.setattr(history, setting, 0)
    monkeypatch.setattr(storage, "MOST_MARKED_AHEAD", 0)
    source = "MOV 0x10FFF $at\n#l\nINC y\nMOV $at x\nMOV y $x\nINC x\nMOV y $x\nJMP l\n@at"
    with tier(name) as engine:
        vm = isakit.VM(isakit.assemble(source, "fml"), engine=engine, history=True)
        vm.run(1 + 6 * 9000)
        for turns in range(8000, 0, -1000):
            vm.go_to(vm._timeline.history.checkpoint_before(1 + 6 * turns).step)
            assert vm.memory[0x10FFF] == (vm.steps + 2) // 6
            assert vm.memory[0x11000] == vm.steps // 6


def test_two_words_that_touch_three_pages_are_undone(monkeypatch):
    monkeypatch.setattr(storage, "MOST_MARKED_AHEAD", 0)
    source = "LDA 0x13FFF(R0),R2\nl: LDI 0(R2),R4\nLDA 1(R3),R3\nSTI R3,0x4000(R2)\nSTI R3,0x7FFF(R2)\nBRA l"
    with tier("compiled") as engine:
        program = isakit.assemble(source, "vam:original")
        vm = isakit.VM(program, engine=engine, memory_size=1 << 20, history=True)
        vm.run(1 + 5 * 2000)
        for turns in range(1900, 0, -100):
            vm.go_to(vm.inspector.checkpoint_before(1 + 5 * turns))
            assert int.from_bytes(vm.memory[0x1BFFE:0x1C002]) == vm.steps // 5


@pytest.mark.parametrize("bits", [1, 14, 17], ids=["one page", "a few pages", "many pages"])
def test_a_loop_that_scatters_its_stores_is_undone(bits, monkeypatch):
    for setting in ("SHORTEST_GAP", "LONGEST_GAP", "COST_FACTOR"):
        monkeypatch.setattr(history, setting, 0)
    source = f"#l\nMUL y 1664525\nADD s 1013904223\nMOV s y\nSFT y {bits - 32}\nADD s 0x10800\nINC $s\nJMP l"
    with tier("compiled") as engine:
        vm = isakit.VM(isakit.assemble(source, "fml"), engine=engine, history=True)
        for _ in range(6):
            vm.run(7 * 3000)
        for turns in range(15_000, 0, -3000):
            vm.go_to(7 * turns)
            assert sum(vm.memory[0x10800 : 0x10800 + (1 << bits)]) == turns


@pytest.mark.parametrize("stride", [1, -4096])
def test_a_store_that_leaves_the_usual_page_is_undone(stride):
    """One turn in 2,048 stores just outside the page of all the others."""
    source = f"#l\nINC y\nAND y 2047\nDIV s 2047\nMUL s {stride}\nADD s 0x80FFF\nINC $s\nJMP l"
    with tier("compiled") as engine:
        vm = isakit.VM(isakit.assemble(source, "fml"), engine=engine, history=True)
        vm.run(7 * 3000)
        assert vm.memory[0x80FFF + stride] == 1
        vm.go_to(0)
    assert vm.memory[0x80FFF + stride] == 0
