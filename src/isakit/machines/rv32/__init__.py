"""RISC-V with 32-bit integers, multiplication and division: RV32IM."""

from isakit.isa import Calling, Cpu, Machine
from isakit.machines.rv32.environment import on_load
from isakit.machines.rv32.instructions import isa
from isakit.machines.rv32.state import A0, END, MEMORY, PC, RA, REGISTERS, SP, X


def cycle(cpu: Cpu) -> None:
    cpu.require(cpu[PC] & 3 == 0, "bad-address", "an instruction's address must be a multiple of 4")
    cpu.execute()


CALLING = Calling(
    link=RA,
    arguments=X[10:18],
    result=A0,
    bits=32,
    general=[RA, *X[4:]],
    stack_pointers={"sp": SP},
    return_address=lambda cpu: int(cpu[END]) + 4,
)
RV32 = Machine(
    "rv32",
    title="RISC-V (RV32IM)",
    instructions=isa,
    registers=REGISTERS,
    pc=PC,
    memory=MEMORY,
    cycle=cycle,
    on_load=on_load,
    calling=CALLING,
    extensions=[".s", ".asm", ".elf"],
    toolchain="isakit.machines.rv32.toolchain:TOOLCHAIN",
)
