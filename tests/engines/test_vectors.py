import pytest
from tiers import compiled_steps, tier
from vector_cases import DIALECTS, low_cells, vectors, vm_for


def run_in_pieces(vm, max_steps):
    budget = 3
    while (stop := vm.run(min(budget, max_steps - vm.steps))).reason == "limit" and vm.steps < max_steps:
        budget = budget * 2 + 1
    return stop


def differences(case, engine, is_split):
    vm, expect = vm_for(case, engine), case["expect"]
    machine = vm.program.description
    before = low_cells(vm)
    stop = run_in_pieces(vm, case["max_steps"]) if is_split else vm.run(case["max_steps"])

    got = {"reason": stop.reason, "fault": stop.fault, "steps": vm.steps, "output": vm.output.hex()}
    wrong = {name: value for name, value in got.items() if value != expect.get(name)}
    widths = {register.name: 1 << register.bits for register in machine.registers}
    for name, wanted in expect["registers"].items():
        value = vm.registers[name]
        value = [slot % widths[name] for slot in value] if isinstance(value, list) else value % widths[name]
        if value != (wanted + [0] * (len(value) - len(wanted)) if name == "rs" else wanted):
            wrong[name] = value
    width, after = 1 << machine.memory.bits, low_cells(vm)
    for address, cell in expect["memory"]:
        if (vm.memory[address] - cell) % width:
            wrong[address] = vm.memory[address]
        if address < len(before):
            before[address] = after[address]
    if after != before:
        wrong |= {address: cell for address, cell in enumerate(after) if cell != before[address]}
    return wrong, vm


def test_there_are_vectors_for_twelve_dialects():
    assert len(DIALECTS) == 12
    assert sum(len(vectors(dialect)) for dialect in DIALECTS) == 2886


@pytest.mark.parametrize("dialect", DIALECTS)
@pytest.mark.parametrize("is_split", [False, True])
@pytest.mark.parametrize("name", ["step", "baseline", "compiled at once", "auto"])
def test_every_vector(dialect, name, is_split):
    failures, steps, native, compiled = {}, 0, 0, 0
    with tier(name) as engine:
        for case in vectors(dialect):
            wrong, vm = differences(case, engine, is_split)
            steps, native, compiled = (
                steps + vm.steps,
                native + vm.native_steps,
                compiled + compiled_steps(vm),
            )
            if wrong:
                failures[case["name"]] = wrong
    assert failures == {}
    on_its_tier = {"step": steps - native, "baseline": native - compiled, "auto": steps}
    # Compiled code leaves a run's last steps to the baseline, and most vectors are short.
    assert on_its_tier.get(name, compiled) > steps * (0.9 if name in on_its_tier else 0.25)
