"""Python functions as devices, and their replay."""

import pytest

import isakit

ENGINES = ["step", "native"]


def vm_of(source, engine="auto", history=True):
    return isakit.VM(isakit.assemble(source, "vm16"), engine=engine, history=history)


def state_of(vm):
    return vm.steps, dict(vm.registers), vm.memory[:0x400], vm.output


def states_of(vm, steps):
    states = [state_of(vm)]
    for _ in range(steps):
        vm.step()
        states.append(state_of(vm))
    return states


def assert_replays(vm, states):
    for step in [*range(len(states))[::-1], *range(0, len(states), 7)]:
        vm.go_to(step)
        assert state_of(vm) == states[step]
    vm.go_to(0)
    vm.run(len(states) - 1)
    assert state_of(vm) == states[-1]


@pytest.mark.parametrize("engine", ENGINES)
def test_a_replay_repeats_what_a_handler_changed_at_the_same_point(engine):
    source = "move X, #$200\nl: in [X]+, #7\npatched: add C, #2\nsys #$40\nadd D, B\njump l"
    vm, calls = vm_of(source, engine), []

    def port():
        calls.append("in")
        vm.registers["X"] = 0x300  # The instruction has read X, and will write it.
        vm.memory[5] += 1  # The number that is added to C
        return len(calls)

    def call(a, b):
        calls.append("sys")
        vm.registers["B"] = b + 3
        vm.memory[0x380:0x382] = [b, a]

    vm.attach("in", 7, port)
    vm.attach("sys", 0x40, call)
    states = states_of(vm, 51)
    assert (vm.registers["C"], vm.registers["D"], vm.registers["X"]) == (75, 165, 0x20A)
    assert_replays(vm, states)
    assert len(calls) == 20


@pytest.mark.parametrize("engine", ENGINES)
def test_a_handler_counts_from_the_step_at_which_it_was_attached(engine):
    vm = vm_of("l: in A, #7\nadd B, A\nin A, #8\nadd C, A\njump l", engine)
    states = states_of(vm, 10)
    vm.attach("in", 7, lambda: vm.attach("in", 8, lambda: 100) or 1)
    states += states_of(vm, 10)[1:]
    vm.attach("in", 7, lambda: 10)
    states += states_of(vm, 10)[1:]
    assert (vm.registers["B"], vm.registers["C"]) == (22, 400)
    assert_replays(vm, states)


def test_attaching_in_the_past_discards_the_future():
    vm = vm_of("l: in A, #7\nadd B, A\njump l")
    vm.attach("in", 7, lambda: 1)
    vm.run(30)
    vm.go_to(15)
    vm.attach("in", 7, lambda: 100)
    vm.run(15)
    assert vm.registers["B"] == 505


def test_a_handler_outlasts_the_future_in_which_it_was_attached():
    vm = vm_of("l: in A, #7\nadd B, A\njump l")
    vm.run(30)
    vm.attach("in", 7, lambda: 1)
    vm.go_to(15)
    vm.registers["B"] = 100
    vm.run(15)
    vm.back(3)
    assert vm.registers["B"] == 104


def test_what_a_failed_handler_changed_stays_and_it_is_asked_again():
    vm, answers = vm_of("inc C\nin A, #7\nadd A, B\nhalt"), [5]

    def port():
        vm.registers["B"] += 1
        return answers.pop(1)

    vm.attach("in", 7, port)
    with pytest.raises(IndexError):
        vm.run()
    answers.append(40)
    vm.run(2)
    for step, a, b in [(1, 0, 1), (3, 42, 2), (0, 0, 0), (2, 40, 2)]:
        vm.go_to(step)
        assert (vm.registers["A"], vm.registers["B"]) == (a, b)


def test_an_edit_at_the_furthest_step_survives_a_replay_up_to_it():
    vm = vm_of("l: inc A\njump l")
    vm.run(10)
    vm.registers["B"] = 7
    vm.back(5)
    vm.run(5)
    assert vm.registers["B"] == 7


@pytest.mark.parametrize("move", ["step", "back"])
def test_a_handler_cannot_move_its_vm(move):
    vm = vm_of("inc B\nin A, #7\nhalt")
    vm.attach("in", 7, getattr(vm, move))
    with pytest.raises(isakit.Error, match="in the middle of a step"):
        vm.run()
    assert (vm.steps, vm.registers["B"]) == (1, 1)


@pytest.mark.parametrize("engine", ENGINES)
def test_hundreds_of_ports_at_computed_numbers(engine):
    vm = vm_of("l: inc X\nin A, X\nadd B, A\njump l", engine, history=False)
    ports = [*range(1, 300), *range(301, 900, 3), 70_000]
    for port in ports:
        vm.attach("in", port, lambda port=port: port)
    vm.run(4 * 50_000)
    assert vm.registers["B"] == sum(ports[:-1]) % 65536
    assert engine == "step" or vm.native_steps > 190_000


def test_a_change_made_for_output_does_not_ask_a_handler_twice():
    def change(output):
        vm.registers["B"] += 1

    asked = []
    vm = isakit.VM(isakit.assemble("move A, #65\n out #0, A\n in A, #7\n halt", "vm16"), on_output=change)
    vm.attach("in", 7, lambda *arguments: asked.append(arguments) or 5)
    vm.run()
    assert (len(asked), vm.registers["A"], vm.registers["B"]) == (1, 5, 1)
