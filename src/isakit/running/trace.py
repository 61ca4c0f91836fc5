"""A run with one line a step: its number, address and instruction, and what it changed."""

from collections.abc import Callable

from isakit.isa import Stack
from isakit.running.stop_text import instruction_at
from isakit.running.vm import VM, Stop

STACK_SHOWN = 4


def trace(vm: VM, max_steps: int | None, write: Callable[[str], object]) -> Stop:
    """The VM must be a new one on the `step` engine, so that every step is interpreted."""
    machine, inspector = vm.program.description, vm.inspector
    before, stop = registers_as_text(vm), Stop("limit")
    while stop.reason == "limit" and vm.steps != max_steps:
        inspector.take_interrupts()
        step, position = vm.steps, inspector.position
        instruction = instruction_at(vm.program, inspector, position)
        stop = vm.step()
        if vm.steps > step:
            after = registers_as_text(vm)
            changes = [f"{name}={text}" for name, text in after.items() if text != before[name]]
            changes += [
                f"[{machine.memory.address_text(at)}]={vm.memory[at]}" for at in inspector.last_stores()
            ]
            address = machine.code.address_text(position // machine.slots)
            line = f"{vm.steps:>8}  {address:>6}  {instruction:<24}  {' '.join(changes)}"
            write(line.rstrip() + "\n")
            before = after
    return stop


def registers_as_text(vm: VM) -> dict[str, str]:
    """All but the program counter, which the next line shows. Each slot of a register file stands alone."""
    machine, texts = vm.program.description, {}
    for part in machine.registers:
        if part is machine.pc or part.name not in vm.registers:
            continue
        if isinstance(part, Stack):
            depth, top = vm.inspector.top_of(part, STACK_SHOWN)
            below = [f"({depth - len(top)} more)"] if depth > len(top) else []
            texts[part.name] = f"[{' '.join([*below, *map(str, top)])}]"
        elif isinstance(value := vm.registers[part.name], list):
            texts |= {f"{part.name}[{index}]": str(slot) for index, slot in enumerate(value)}
        else:
            texts[part.name] = str(value)
    return texts
