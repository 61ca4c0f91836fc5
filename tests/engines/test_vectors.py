import pytest
from vector_cases import DIALECTS, low_cells, vectors, vm_for


def run_in_pieces(vm, max_steps):
    budget = 3
    while (stop := vm.run(min(budget, max_steps - vm.steps))).reason == "limit" and vm.steps < max_steps:
        budget = budget * 2 + 1
    return stop


def differences(case, engine, is_split):
    vm, expect = vm_for(case, engine), case["expect"]
    machine = vm.program.description
    cells = dict(enumerate(low_cells(vm))) | dict(expect["memory"])
    stop = run_in_pieces(vm, case["max_steps"]) if is_split else vm.run(case["max_steps"])

    got = {"reason": stop.reason, "fault": stop.fault, "steps": vm.steps, "output": vm.output.hex()}
    wrong = {name: value for name, value in got.items() if value != expect.get(name)}
    widths = {register.name: 1 << register.bits for register in machine.registers}
    for name, wanted in expect["registers"].items():
        value = vm.registers[name]
        value = [slot % widths[name] for slot in value] if isinstance(value, list) else value % widths[name]
        if value != (wanted + [0] * (len(value) - len(wanted)) if name == "rs" else wanted):
            wrong[name] = value
    after = dict(enumerate(low_cells(vm))) | {address: vm.memory[address] for address, _ in expect["memory"]}
    if after != cells:
        width = 1 << machine.memory.bits
        wrong |= {address: cell for address, cell in after.items() if (cell - cells[address]) % width}
    return wrong, vm


def test_there_are_vectors_for_twelve_dialects():
    assert len(DIALECTS) == 12
    assert sum(len(vectors(dialect)) for dialect in DIALECTS) == 2886


@pytest.mark.parametrize("dialect", DIALECTS)
@pytest.mark.parametrize(
    ("engine", "is_split"), [("step", False), ("native", False), ("native", True), ("auto", True)]
)
def test_every_vector(dialect, engine, is_split):
    failures, steps, native_steps = {}, 0, 0
    for case in vectors(dialect):
        wrong, vm = differences(case, engine, is_split)
        steps, native_steps = steps + vm.steps, native_steps + vm.native_steps
        if wrong:
            failures[case["name"]] = wrong
    assert failures == {}
    assert native_steps == 0 if engine == "step" else engine == "auto" or native_steps > steps / 2
