"""Hot loops whose behaviour changes late give the same state on every tier as they do interpreted."""

import os
import random
from typing import NamedTuple

import pytest
from late_programs import PHRASES, late_program
from tiers import TIERS, compiled_steps, interpret, tier

import isakit
from isakit.engines.native import store
from isakit.engines.optimizer import procedures
from isakit.running.history import Chore, History
from isakit.running.inspector import Probes, StopAfter, StopBefore

PROGRAMS = int(os.environ.get("ISAKIT_RANDOM_PROGRAMS", 25)) // 8
DIALECTS = [f"{machine}:{name}" for machine in PHRASES for name in ("manual", "original")]
TURNS, RUNS = 40, [1, 3, 60, 300, 300, 500]
INPUT = b"20483 -7\r\n0x5801\n" * 2000


class Stage(NamedTuple):
    """A run of some steps. After it the VM may look back, or ahead, and then the user changes something."""

    steps: int
    looks_back: bool
    steps_ahead: int
    change: tuple


class Scenario(NamedTuple):
    dialect: str
    source: str
    options: dict
    stages: list[Stage]
    saved: dict


def scenario(dialect, seed, turns=TURNS, runs=RUNS):
    chance = random.Random(f"{dialect} {seed}")
    source = late_program(dialect, 2 * seed + dialect.endswith("original"), chance, turns)
    program = isakit.assemble(source, dialect)
    history, pace = chance.random() < 0.7, PHRASES[program.description.name].get("pace", 1)
    options = {"history": history, **dict.fromkeys(["calls", "profile"], history and chance.random() < 0.3)}
    stages = [
        Stage(
            chance.choice(runs) * pace,
            history and chance.random() < 0.3,
            history and chance.random() < 0.2 and chance.choice(runs) * 3 * pace,
            random_change(program, chance) if number > 3 and chance.random() < 0.3 else (),
        )
        for number in range(12)
    ]
    # Code that changed before it was compiled is another thing after going back.
    stages.insert(0, Stage(60, False, 0, random_change(program, chance, only_code=True)))
    return Scenario(dialect, source, options, stages, {})


def random_change(program, chance, only_code=False):
    machine, labels = program.description, program.labels
    sites = [address for name, address in sorted(labels.items()) if "site" in name]
    site, cell = chance.choice(sites), chance.choice(PHRASES[machine.name]["cells"])
    cell = int(cell) if cell.isdigit() else site + 1
    operand = site + PHRASES[machine.name].get(machine.dialect, {}).get("operand", 1)
    if only_code:
        return "flip", operand
    changes = [
        ("cell", cell, chance.randrange(100)),
        ("flip", operand),
        ("copy", chance.choice(sites), site),
        ("register", chance.randrange(8), chance.randrange(3)),
        ("break", site, cell),
        ("break", None, cell),
        ("watch", cell),
    ]
    changes += [("attach", site + 1)] * len(machine.attachable)
    return chance.choice(changes + [("key",)] * bool(machine.display))


def apply(vm, change):
    machine, memory = vm.program.description, vm.memory
    match change:
        case "cell", address, number:
            memory[address] = number
        case "flip", address:
            memory[address] ^= 2
        case "copy", origin, target:
            memory[target : target + 2] = memory[origin : origin + 2]
        case "register", index, number:
            names = [name for name, value in vm.registers.items() if isinstance(value, int)]
            if (name := names[index % len(names)]) not in (machine.pc.name, "is"):
                vm.registers[name] = number % 2
        case "break", address, cell:
            positions = None if address is None else {address * machine.slots}
            vm.inspector.probes = Probes((StopBefore(positions, lambda cpu: cpu.load(cell) & 7 == 3),))
        case "watch", cell:
            vm.inspector.probes = Probes(
                written=(StopAfter(lambda address, value: (address == cell) | (value & 15 == 3)),)
            )
        case "attach", address:

            def handler(*arguments):
                memory[address] = (memory[address] + 1) % 100
                vm.registers["B"] ^= 5
                return sum(arguments)

            for device, number in [("in", 7), ("out", 35), ("sys", 0x40)]:
                vm.attach(device, number, handler)
        case ("key",):
            vm.key("k")


def state_of(vm):
    size, display = len(vm.memory), vm.program.description.display
    spans = [(0, 8192), (29_900, 40_500), (size - 500, size), *[(0xF4AE00, 0xF4C200)] * bool(display)]
    cells = {start: hash(tuple(vm.memory[start:end])) for start, end in spans}
    return {**vm.registers, "steps": vm.steps, "output": vm.output, "frames": vm.frames, "memory": cells}


def play(plan, engine=None):
    """Yield all that can be seen after each stage. With no engine, it is interpreted and never goes back."""
    options = plan.options if engine else {**plan.options, "history": False}
    vm = isakit.VM(isakit.assemble(plan.source, plan.dialect), INPUT, engine or "step", **options)
    earlier, chance = {0: state_of(vm)}, random.Random(0)
    for stage in plan.stages:
        stop = vm.run(stage.steps) if engine else interpret(vm, stage.steps)
        counts = (vm.inspector.step_counts(), vm.inspector.tick_counts()) if options["profile"] else {}
        present = state_of(vm)
        yield vm, {"stop": stop, **present, "calls": vm.inspector.depth, "counts": counts}
        now, is_over = vm.steps, stop.reason in ("halt", "fault")
        if engine and options["history"] and (stage.looks_back or is_over or stage is plan.stages[-1]):
            past = chance.choice([step for step in earlier if step < now] or [0])
            vm.go_to(past)
            assert state_of(vm) == earlier[past], f"after going back to step {past}"
            vm.go_to(now)
            assert stop.reason != "limit" or state_of(vm) == present, "after coming back"
        if is_over:
            return
        if engine and stage.steps_ahead:
            vm.run(stage.steps_ahead)
            vm.go_to(now)
            vm.memory[0] = vm.memory[0]  # discards that future
        apply(vm, stage.change)
        if engine and stage.looks_back and stage.change:
            vm.back(2)
            vm.go_to(now)
        vm.inspector.pass_breakpoint()
        # A breakpoint stops a run after the timer has fired, which going to its step does not show.
        if stop.reason == "breakpoint":
            earlier = {step: state for step, state in earlier.items() if step != now or not step}
        else:
            earlier[now] = state_of(vm)


def tiered(plan, name):
    chance = random.Random(plan.source)
    with tier(name) as engine, pytest.MonkeyPatch.context() as patch:
        if name == "compiled":  # With no checkpoints, going back runs compiled code from the start.
            patch.setattr(History, "let_pass", lambda *arguments, goes_on: None)
        else:  # Checkpoints and drafts fall anywhere.
            patch.setattr(Chore, "is_due", lambda *arguments: chance.random() < 0.1)
        if len(plan.source) % 2:
            patch.setattr(procedures, "SMALL_REGION", 0)
        else:  # A later tier finds what an earlier one has compiled.
            patch.setattr(store, "save_units", plan.saved.__setitem__)
            patch.setattr(store, "saved_units", lambda key: plan.saved.get(key, []))
        yield from play(plan, engine)


def check(plan, name, expected):
    """Give the VM, as it ended."""
    stages = list(tiered(plan, name))
    assert [seen for _, seen in stages] == expected
    return stages[-1][0]


@pytest.mark.parametrize("dialect", DIALECTS)
def test_late_changes(dialect):
    steps = compiled = 0
    for seed in range(PROGRAMS):
        plan = scenario(dialect, seed)
        expected = [seen for _, seen in play(plan)]
        for name in TIERS:
            print(f"seed {seed}, {name}")
            vm = check(plan, name, expected)
            compiled += compiled_steps(vm) if name == "compiled" else 0
        steps += vm.steps
    assert steps > 1000 * PROGRAMS, "the programs end too early to be hot"
    assert compiled > steps / 4, "too little of the test ran as compiled code"
