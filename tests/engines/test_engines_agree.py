"""Random programs give the same state on both compilers as they do interpreted, at every stop."""

import os
import random
from itertools import product

import pytest
from hot_programs import HOT_DIALECTS, PHRASES, hot_program
from tiers import EAGER, compiled_steps, interpret
from vector_cases import DIALECTS, low_cells, vectors, vm_for

import isakit
from isakit.engines.native import engine, jobs
from isakit.engines.optimizer import procedures, superblocks
from isakit.engines.optimizer.ranges import range_of
from isakit.engines.step import engine as step_engine
from isakit.isa.values import Graph, Known, combine
from isakit.running.inspector import Probes, StopAfter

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


def random_watch(program, chance):
    """On an address, whose test can be hoisted; on a value, whose test cannot; or none."""
    watched = PHRASES[program.description.name]["places"][0] + 30
    tests = [lambda address, value: address == watched, lambda address, value: value % 61 == 5]
    return Probes(written=(StopAfter(chance.choice(tests)),)) if chance.random() < 0.4 else Probes()


def hot_state(vm, calls):
    size, places = len(vm.memory), PHRASES[vm.program.description.name]["places"]
    cells = [vm.memory[max(place % size - 300, 0) : place % size + 3000] for place in (*places, 30000)]
    return vm.steps, dict(vm.registers), vm.output, calls and vm.inspector.call_chain(9), cells


@pytest.fixture
def optimising(monkeypatch):
    """Compile early, in slices that are long enough for a superblock."""
    monkeypatch.setattr(step_engine, "COMPILER_PRICE", 0)
    for setting in [*EAGER, (jobs, "USES_THREADS", False), (engine, "NATIVE_SLICE", 1501)]:
        monkeypatch.setattr(*setting)


@pytest.mark.usefixtures("optimising")
@pytest.mark.parametrize("dialect", HOT_DIALECTS)
def test_optimised_code_agrees_with_python(dialect, monkeypatch):
    """Runs of uneven lengths end in every turn of an unrolled loop, and at every depth of call."""
    steps = optimised_steps = 0
    for seed in range(PROGRAMS // 2):
        chance = random.Random(f"{dialect} {seed}")
        program = isakit.assemble(hot_program(dialect, chance), dialect)
        # A call that a superblock holds is no real one, so some programs get none.
        small_region, most_copied = [(0, 0), (0, 100), (1000, 700)][seed % 3]
        monkeypatch.setattr(procedures, "SMALL_REGION", small_region)
        monkeypatch.setattr(procedures, "DEEPEST_CALL", chance.choice([2, 32, 32]))
        monkeypatch.setattr(superblocks, "MOST_COPIED", most_copied)
        history, calls = chance.random() < 0.25, chance.random() < 0.25
        stepped, native = (
            isakit.VM(program, engine=name, history=history, calls=calls) for name in ("step", "native")
        )
        stepped.inspector.probes = native.inspector.probes = random_watch(program, chance)
        for _ in range(25):
            budget = chance.randrange(100, 2000)
            stop = stepped.run(budget)
            assert native.run(budget) == stop, f"seed {seed}"
            assert hot_state(native, calls) == hot_state(stepped, calls), f"seed {seed}"
            if stop.reason not in ("limit", "watch"):
                break
        steps, optimised_steps = steps + native.steps, optimised_steps + compiled_steps(native)
    assert optimised_steps > steps / 2 > 1000 * PROGRAMS, "too little of the test ran as compiled code"


@pytest.mark.parametrize("name", ["eq", "lt_u", "lt_s"])
def test_a_comparison_is_passed_by_just_its_range(name):
    variable, found = Graph().leaf(3), 0
    for bits, offset, bound, is_swapped, is_negated in product((3, 4), range(8), range(16), *[(0, 1)] * 2):

        def test(value, bits=bits, offset=offset, bound=bound, is_swapped=is_swapped, is_negated=is_negated):
            sides = [value.resize(bits) - offset, Known(bound % (1 << bits), bits)]
            return combine(name, *sides[:: -1 if is_swapped else 1]) ^ is_negated

        if (span := range_of(test(variable))) and span.base is variable:
            found += 1
            passing = {number for number in range(8) if int(test(Known(number, 3)))}
            assert passing == {(span.start + distance) % 8 for distance in range(span.length)}
    assert found > 400


RARE_SHAPES = {
    "a clock that is read in every turn of an unrolled loop": (
        "fml",
        "#turn; ADD x $0xF4B003; MOV s x; AND y 1; JOZ even; INC x; #even; INC y; JMP turn",
    ),
    "short ways whose stores overlap": (
        "vam:original",
        """turn: LDA 1(R2),R2; LDA 0x80000000(R0),R7; MUL R2,R7; BZE even; STI R2,901(R0); BRA sum
        even: STI R2,900(R0); sum: LDI 901(R0),R7; ADD R7,R3; LDI 900(R0),R7; ADD R7,R3; BRA turn""",
    ),
}


@pytest.mark.usefixtures("optimising")
@pytest.mark.parametrize("shape", RARE_SHAPES)
def test_shapes_that_random_programs_seldom_have(shape):
    dialect, text = RARE_SHAPES[shape]
    program = isakit.assemble("\n".join(line.strip() for line in text.split(";")), dialect)
    stepped, native = (isakit.VM(program, engine=name) for name in ("step", "native"))
    assert native.run(100_000) == stepped.run(100_000)
    assert dict(native.registers) == dict(stepped.registers)
    assert compiled_steps(native) > 80_000
