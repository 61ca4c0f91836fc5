"""How a machine's routines are called, so that one of them can be run alone."""

from collections.abc import Callable, Mapping, Sequence

from isakit.isa.cpu import Cpu
from isakit.isa.state import Register, Stack
from isakit.isa.values import Value

Reading = Register | Callable[[Cpu], Value]


def last_word(cpu: Cpu) -> int:
    return min(cpu.code_size, 1 << cpu.machine.pc.bits) - cpu.machine.word_cells


class Calling:
    """A calling convention. docs/describing.md explains each argument."""

    def __init__(
        self,
        *,
        link: Register | Stack | Callable[[Cpu, int], None],
        arguments: Sequence[Register] | Callable[[Cpu, Sequence[int]], None],
        result: Reading,
        bits: int,
        general: Sequence[Register] = (),
        stack_pointers: Mapping[str, Reading] = {},
        operand_depth: Register | None = None,
        start: Callable[[Cpu, int], None] | None = None,
        return_address: Callable[[Cpu], int] = last_word,
    ) -> None:
        self.link, self.arguments, self.result, self.bits = link, arguments, result, bits
        self.general, self.stack_pointers, self.operand_depth = general, stack_pointers, operand_depth
        self.start, self.return_address = start, return_address

    def pass_arguments(self, cpu: Cpu, arguments: Sequence[int]) -> None:
        if callable(self.arguments):
            self.arguments(cpu, arguments)
            return
        for register, argument in zip(self.arguments, arguments, strict=False):
            cpu[register] = argument

    def call(self, cpu: Cpu, target: int, link: Register | None = None) -> None:
        """Enter a routine as if from just before the return address. `link` replaces the usual one."""
        address, place = self.return_address(cpu), link or self.link
        if isinstance(place, Register):
            cpu[place] = address
        elif isinstance(place, Stack):
            cpu.push(place, address)
        else:
            place(cpu, address)
        cpu.jump(address)
        cpu.call(target)
