"""How one function of a compiled program is called from outside, in place of the start-up code."""

from collections.abc import Sequence
from typing import NamedTuple

from isakit.assembler import Source
from isakit.isa import Calling, Cpu, constant
from isakit.program import Program
from isakit.vsl.targets import target_for


class Roles(NamedTuple):
    """The registers that a back end uses beyond its stack pointer. None is as in the machine's convention."""

    accumulator: str | None = None
    link: str | None = None
    call_counter: str | None = None


ROLES = {
    "vam": Roles("R4", "R3", "R13"),
    "avm": Roles(),
    "vm16": Roles("A"),
    "fml": Roles("X"),
    "rv32": Roles(),
}


def calling_of(program: Program, own: Calling) -> Calling:
    """The machine's own way to call and return, with the arguments where frames.py lays them out."""
    machine = program.description
    target, roles = target_for(machine, Source("", "")), ROLES[machine.name]
    registers = {register.name: register for register in machine.stored_registers}
    pointer, stride = registers[target.stack_pointer], target.stride
    cell_bits = machine.memory.bits * abs(stride)

    def start(cpu: Cpu, program_end: int) -> None:
        if machine.on_load:  # It has set the stack up.
            return
        if stride > 0:
            cpu[pointer] = cpu.memory_size % (1 << pointer.bits)
        else:  # It grows up from the program's last word, or from 0 where code has a memory of its own.
            cpu[pointer] = program_end + stride if machine.code is machine.memory else 0
        if roles.call_counter:
            cpu[registers[roles.call_counter]] = cpu.memory_size // abs(stride)

    def store_arguments(cpu: Cpu, arguments: Sequence[int]) -> None:
        cpu[pointer] -= len(arguments) * stride
        for depth, argument in enumerate(arguments):
            cpu.store(cpu[pointer] + depth * stride, constant(argument, cell_bits))

    return Calling(
        link=registers[roles.link] if roles.link else own.link,
        arguments=store_arguments,
        result=registers[roles.accumulator] if roles.accumulator else own.result,
        bits=target.bits,
        start=start,
        return_address=own.return_address,
    )


def parameter_count(program: Program, address: int) -> int:
    """As a function is entered, its parameters are its only variables."""
    return len(program.variables_at(address * program.description.slots))
