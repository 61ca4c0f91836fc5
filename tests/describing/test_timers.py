"""What a description's timer may give and do."""

import pytest

import isakit
from isakit.isa import InstructionSet, Machine, Memory, Register

pytestmark = pytest.mark.parametrize("engine", ["step", "native"])
A, PC = Register("a", 32), Register("pc", 8)
isa = InstructionSet(base=16, digits=2)
isa.instruction("LOOP", "01")(lambda cpu: cpu.jump(0))


def vm_with(timer, engine, **options):
    parts = {"registers": [A, PC], "pc": PC, "memory": Memory("m", 8, 256)}
    machine = Machine("timed", instructions=isa, timer=timer, steps_per_millisecond=10, **parts)
    return isakit.VM(isakit.assemble("LOOP", machine), engine=engine, **options)


@pytest.mark.parametrize(
    ("later", "last_call"), [(0, 44), (-100, 44), (1, 40), (1.5, 35)], ids=["now", "past", "next", "fraction"]
)
def test_the_time_that_it_gives(later, last_call, engine):
    def timer(cpu):
        cpu[A] = int(cpu.steps_done())
        return int(cpu.milliseconds()) + later

    vm = vm_with(timer, engine)
    assert (vm.run(45, max_seconds=30).reason, vm.steps, vm.registers["a"]) == ("limit", 45, last_call)


def test_it_may_end_the_run(engine):
    def watchdog(cpu):
        if cpu.holds(cpu.milliseconds() >= 3):
            cpu.exit(7)
        return 3

    vm = vm_with(watchdog, engine, history=True)
    for _ in range(2):
        stop = vm.run(1000)
        assert (stop.reason, stop.exit_code, vm.steps) == ("halt", 7, 30)
        vm.back(12)
