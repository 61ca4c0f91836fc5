"""Every tier agrees with single steps on machines that are made up at random."""

import os
import random

import pytest
from random_machines import CODE, DATA, Inventor, machine_of, random_program
from tiers import TIERS, compiled_steps, interpret, tier

import isakit
from isakit.engines.native import engine as native_engine
from isakit.engines.optimizer import procedures
from isakit.running.inspector import Probes, StopAfter, StopBefore

MACHINES = int(os.environ.get("ISAKIT_RANDOM_PROGRAMS", 25)) // 5
PROGRAMS = 3
INPUT = b"12 -7 300\n  5\n\n65537 -1 0x1F\n" * 40


def state_of(vm, stop, warnings, options):
    cells = vm.memory[: len(CODE)] + vm.memory[DATA : len(vm.memory)]
    calls = "calls" in options and vm.inspector.call_chain(9)
    return {"stop": stop, "steps": vm.steps, "output": vm.output, "cells": cells, "calls": calls} | {
        "warnings": list(warnings),
        **vm.registers,
    }


def random_probes(machine, chance):
    a, cells = machine.registers[0], machine.word_cells
    kinds = [
        Probes(breakpoints=(StopBefore({5 * cells, 9 * cells}, lambda cpu: cpu[a] % 31 == 3),)),
        Probes(written=(StopAfter(lambda address, value: address.resize(64) == DATA + 20),)),
        Probes(changed=(lambda cpu: cpu[a] % 128 == 3,)),
    ]
    return chance.choice([*kinds, *[Probes()] * 6])


def states(program, engine, run, seed):
    """Of runs of uneven lengths, with edits and steps back between them. Also gives the VM."""
    chance, machine, warnings = random.Random(seed), program.description, []
    options = chance.choice([{}, {}, {}, {"history": True}, {"calls": True}, {"profile": True}])
    vm = isakit.VM(program, INPUT, engine, on_warning=warnings.append, **options)
    vm.inspector.probes, found = random_probes(machine, chance), []
    for name in "abc":
        vm.registers[name] = chance.getrandbits(machine.registers[0].bits)
    for _ in range(12):
        stop = run(vm, chance.choice([1, 7, 60, 400, 900]))
        found.append(state_of(vm, stop, warnings, options))
        if stop.reason == "halt":
            break
        if stop.reason == "fault":
            vm.registers["pc"], vm.registers["a"] = 0, chance.randrange(200)
        elif chance.random() < 0.1:
            vm.memory[chance.choice([0, DATA]) + chance.randrange(24)] ^= 1
        elif chance.random() < 0.3 and "history" in options:
            vm.back(chance.randrange(vm.steps + 1))
    return found, vm


@pytest.mark.parametrize("seed", range(MACHINES))
def test_every_tier_agrees_with_single_steps(seed, monkeypatch):
    chance = random.Random(seed)
    machine, compiled = machine_of(description := Inventor(chance).description()), 0
    for number in range(PROGRAMS):
        program, run_seed = random_program(machine, chance), f"{seed} {number}"
        expected, _ = states(program, "step", interpret, run_seed)
        monkeypatch.setattr(procedures, "SMALL_REGION", chance.choice([0, 1000]))
        for name in [name for name in TIERS if "background" not in name]:
            with tier(name) as engine, pytest.MonkeyPatch.context() as patch:
                patch.setattr(native_engine, "NATIVE_SLICE", 151 if number % 2 else 1501)
                found, vm = states(program, engine, isakit.VM.run, run_seed)
            for state, expected_state in zip(found, expected, strict=True):
                assert state == expected_state, f"{name}, program {number} of\n{description}"
            compiled += compiled_steps(vm)
    assert compiled > 0
