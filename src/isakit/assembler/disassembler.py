"""From words back to a source that assembles to the very same words."""

from collections.abc import Callable

from isakit.assembler.disassembly import Disassembled, Disassembler, Names
from isakit.assembler.toolchain import toolchain_of
from isakit.isa import Machine
from isakit.program import Program

__all__ = ["Disassembled", "Disassembler", "disassemble", "disassemble_at"]


def disassemble(program: Program) -> str:
    """A source for the program, with labels, and with what is never run as data."""
    return toolchain_of(program.description).disassembler(program.description).source(program)


def disassemble_at(
    machine: Machine, cell_at: Callable[[int], int], position: int, names: Names | None = None
) -> Disassembled:
    """The one instruction at a position (see `Machine.slots`) in live memory, or `???`.

    `cell_at` reads a cell of the machine's code memory, and raises IndexError outside it.
    """
    return toolchain_of(machine).disassembler(machine).at(cell_at, position, names or {})
