"""Random programs give the same state on both compilers as they do interpreted, at every stop."""

import os
import random

import pytest
from tiers import EAGER
from vector_cases import DIALECTS, low_cells, vectors, vm_for

from isakit.engines.native import jobs
from isakit.engines.step import engine as step_engine

PROGRAMS = int(os.environ.get("ISAKIT_RANDOM_PROGRAMS", 25))


def random_case(dialect, chance):
    """A cross of vectors that loop: purely random words would nearly all fault at once."""
    loops = [case for case in vectors(dialect) if case["expect"]["reason"] == "limit"]
    case, other = chance.choice(loops), chance.choice(loops)
    words = list(case["words"])
    for _ in range(chance.randrange(4)):
        at, source = chance.randrange(len(words)), chance.randrange(len(other["words"]))
        length = min(chance.choice([1, 1, 2, 6]), len(words) - at, len(other["words"]) - source)
        words[at : at + length] = other["words"][source : source + length]
    text = " ".join(
        chance.choice(["7", "-12", "0x1F", "+3", "99999999999999999999999", "ab\n"]) for _ in range(9)
    )
    return {**case, "words": words, "input": "5 -6\n" * chance.randrange(40) + text}


def random_edit(vm, chance):
    machine = vm.program.description
    if chance.random() < 0.5:
        address = vm.program.origin + chance.randrange(len(vm.program.words))
        cell = vm.memory[vm.program.origin + chance.randrange(len(vm.program.words))]
        return lambda each: each.memory.__setitem__(address, cell)
    name = chance.choice([name for name in vm.registers if name != machine.pc.name])
    value = [1, 0, 2] if isinstance(vm.registers[name], list) else chance.randrange(2)
    return lambda each: each.registers.__setitem__(name, value)


def state_of(vm, stop):
    return stop, vm.steps, vm.output, dict(vm.registers), low_cells(vm), vm.frames


def interpret(vm, steps):
    """A run of one step is never compiled."""
    end = vm.steps + steps
    while (stop := vm.step()).reason == "limit" and vm.steps < end:
        pass
    return stop


@pytest.mark.parametrize("dialect", DIALECTS)
def test_engines_agree(dialect, monkeypatch):
    # Compile at the slightest excuse, so that short programs reach every kind of recompilation.
    monkeypatch.setattr(step_engine, "HOT", 2)
    for setting in [*EAGER, (jobs, "USES_THREADS", False)]:
        monkeypatch.setattr(*setting)
    steps = native_steps = 0
    for seed in range(PROGRAMS):
        chance = random.Random(f"{dialect} {seed}")
        case = random_case(dialect, chance)
        reference, stepped, native = vm_for(case, "step"), vm_for(case, "step"), vm_for(case, "native")
        for _ in range(5):
            budget = chance.choice([1, 7, 60, 200, 500])
            expected = state_of(reference, interpret(reference, budget))
            assert state_of(stepped, stepped.run(budget)) == expected, f"step, seed {seed}"
            assert state_of(native, native.run(budget)) == expected, f"native, seed {seed}"
            if chance.random() < 0.3:
                edit = random_edit(reference, chance)
                for vm in (reference, stepped, native):
                    edit(vm)
        steps, native_steps = steps + native.steps, native_steps + native.native_steps
    assert native_steps > steps / 4, "too little of the test ran as native code"
