"""Hot loops whose behaviour changes late give the same state on every tier as they do interpreted."""

import os
import random
from typing import NamedTuple

import pytest
from late_programs import PHRASES, late_program
from tiers import TIERS, interpret, tier

import isakit
from isakit.running.inspector import Probes

PROGRAMS = int(os.environ.get("ISAKIT_RANDOM_PROGRAMS", 25)) // 6
DIALECTS = [f"{machine}:{name}" for machine in PHRASES for name in ("manual", "original")]
TURNS, RUNS = 100, [1, 3, 50, 400, 400, 1500, 1500]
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


def scenario(dialect, seed, turns=TURNS, runs=RUNS):
    chance = random.Random(f"{dialect} {seed}")
    source = late_program(dialect, chance, turns)
    program = isakit.assemble(source, dialect)
    options = {name: chance.random() < 0.2 for name in ("calls", "profile")}
    options["history"] = history = chance.random() < 0.6
    stages = [
        Stage(
            chance.choice(runs),
            history and chance.random() < 0.3,
            history and chance.random() < 0.3 and chance.choice(runs) * 3,
            random_change(program, chance) if number > 3 and chance.random() < 0.4 else (),
        )
        for number in range(14)
    ]
    return Scenario(dialect, source, options, stages)


def random_change(program, chance):
    machine, labels = program.description, program.labels
    sites = [address for name, address in sorted(labels.items()) if "site" in name]
    site, cell = chance.choice(sites), chance.choice(PHRASES[machine.name]["cells"])
    cell = int(cell) if cell.isdigit() else site + 1
    changes = [
        ("cell", cell, chance.randrange(100)),
        ("cell", site + machine.word_cells, chance.randrange(100)),
        ("copy", chance.choice(sites), site),
        ("register", chance.randrange(8), chance.randrange(3)),
        ("break", site, cell),
        ("watch", cell),
    ]
    changes += [("attach", each, chance.choice([7, 0x40, 90]), site + 1) for each in machine.attachable]
    return chance.choice(changes + [("key",)] * bool(machine.display))


def apply(vm, change):
    machine, memory = vm.program.description, vm.memory
    match change:
        case "cell", address, number:
            memory[address] = number
        case "copy", origin, target:
            memory[target : target + 2] = memory[origin : origin + 2]
        case "register", index, number:
            names = [name for name, value in vm.registers.items() if isinstance(value, int)]
            if (name := names[index % len(names)]) not in (machine.pc.name, "is"):
                vm.registers[name] = number % 2
        case "break", address, cell:
            vm.inspector.probes = Probes({address * machine.slots: lambda cpu: cpu.load(cell) & 7 == 3})
        case "watch", cell:
            vm.inspector.probes = Probes(written=(lambda address, value: address == cell,))
        case "attach", device, number, address:

            def handler(*arguments):
                memory[address] = (memory[address] + 1) % 100
                vm.registers["B"] ^= 5
                return sum(arguments)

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
        counts = vm.inspector.step_counts() if options["profile"] else {}
        yield vm, {"stop": stop, **state_of(vm), "calls": vm.inspector.depth, "counts": counts}
        now, is_over = vm.steps, stop.reason in ("halt", "fault")
        if engine and options["history"] and (stage.looks_back or is_over):
            past = chance.choice([step for step in earlier if step < now] or [0])
            vm.go_to(past)
            assert state_of(vm) == earlier[past], f"after going back to step {past}"
            vm.go_to(now)
        if is_over:
            return
        if engine and stage.steps_ahead:
            vm.run(stage.steps_ahead)
            vm.go_to(now)
            vm.memory[0] = vm.memory[0]  # discards that future
        vm.inspector.pass_breakpoint()
        apply(vm, stage.change)
        # A breakpoint stops a run after the timer has fired, which going to its step does not show.
        if stop.reason == "breakpoint":
            earlier = {step: state for step, state in earlier.items() if step != now or not step}
        else:
            earlier[now] = state_of(vm)


def tiered(plan, name):
    with tier(name) as engine:
        yield from play(plan, engine)


def check(plan, name, expected):
    """Give the VM, as it ended."""
    stages = list(tiered(plan, name))
    assert [seen for _, seen in stages] == expected
    return stages[-1][0]


@pytest.mark.parametrize("dialect", DIALECTS)
def test_late_changes(dialect):
    steps = native_steps = 0
    for seed in range(PROGRAMS):
        plan = scenario(dialect, seed)
        expected = [seen for _, seen in play(plan)]
        for name in TIERS:
            print(f"seed {seed}, {name}")
            vm = check(plan, name, expected)
        steps, native_steps = steps + vm.steps, native_steps + vm.native_steps
    assert steps > 1000 * PROGRAMS, "the programs end too early to be hot"
    assert native_steps > steps / 4, "too little of the test ran as native code"
