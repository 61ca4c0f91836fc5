"""Random control flow, large enough for regions to grow, merge and tangle, run in uneven pieces."""

import os
import random

import pytest
from tiers import compiled_steps, tier

import isakit
from isakit.engines.native import engine, scheduler
from isakit.engines.optimizer.flow import Flow
from isakit.engines.optimizer.profile import Profile

SEEDS = range(int(os.environ.get("ISAKIT_RANDOM_PROGRAMS", 25)) // 6)


def statement(chance, routine, labels):
    register, other = chance.choice("ABD"), chance.choice("ABCD")
    label = f"r{routine}_{chance.randrange(labels)}"
    callee = f"r{chance.randrange(routine)}_0" if routine else None
    return chance.choice(
        [
            f"add {register}, {other}",
            f"mul {register}, #{chance.randrange(3, 999, 2)}\n xor {register}, C",
            f"move X, {other}\n and X, #63\n add [X+$7000], {register}\n move {register}, [X+$7001]",
            f"add ${0x7000 + chance.randrange(99):X}, {register}",
            f"inc C\n move Y, C\n and Y, #{chance.choice([1, 3, 7])}\n bze Y, {label}",
            f"sklt {register}, {other}\n add {register}, #77",
            f"inc C\n move X, C\n and X, #7\n move Y, #{label}\n bze X, Y",
            f"move Y, C\n and Y, #1\n skne Y, #0\n call {callee}" if callee else f"out #0, {register}",
        ]
    )


def random_program(seed):
    chance, routines = random.Random(seed), 40
    lines = ["start:", *(f"call r{chance.randrange(routines)}_0" for _ in range(30)), "jump start"]
    for routine in range(routines):
        labels = chance.randrange(1, 6)
        for label in range(labels):
            lines += [f"r{routine}_{label}:", *(statement(chance, routine, labels) for _ in range(2))]
        lines.append("ret")
    return isakit.assemble("\n".join(lines), "vm16:original")


@pytest.mark.parametrize("seed", SEEDS)
def test_native_code_agrees_with_python(seed, monkeypatch):
    program, chance = random_program(seed), random.Random(seed)
    with tier("compiled"):
        monkeypatch.setattr(engine, "NATIVE_SLICE", 10_007)
        monkeypatch.setattr(scheduler, "LARGEST_REGION", 300 if seed % 2 else 6000)
        stepped, native = isakit.VM(program, engine="step"), isakit.VM(program, engine="native")
        for _ in range(40):
            budget = chance.choice([3, 50, 1000, 20_000])
            assert native.run(budget) == stepped.run(budget)
            assert (native.steps, dict(native.registers)) == (stepped.steps, dict(stepped.registers))
        monkeypatch.undo()
    assert (native.memory[:], native.output) == (stepped.memory[:], stepped.output)
    assert compiled_steps(native) > native.steps / 2


@pytest.mark.parametrize(("first_runs", "is_optimised"), [(100, False), (1_000_000, True)])
def test_only_a_profile_with_a_peak_has_hot_blocks(first_runs, is_optimised):
    counts = {(address,): 100 for address in range(500)} | {(0,): first_runs}
    profile = Profile(Flow([], dict.fromkeys(counts), {}), counts)
    assert profile.hot == ({(0,)} if is_optimised else set())
