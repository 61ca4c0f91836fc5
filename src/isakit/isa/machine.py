"""A whole machine: its state, its instructions, and the few things in which machines differ beyond those."""

from collections.abc import Callable, Mapping, Sequence
from importlib import import_module
from typing import Any

from isakit.errors import refuse
from isakit.isa.calling import Calling
from isakit.isa.cpu import Cpu, cells_for
from isakit.isa.devices import Bus, Display, Port
from isakit.isa.instructions import InstructionSet
from isakit.isa.mistakes import mistake
from isakit.isa.state import Memory, Register, RegisterFile, Stack, View, names_of
from isakit.isa.values import Value


class Machine:
    """One dialect of one machine. docs/describing.md explains each argument."""

    def __init__(
        self,
        name: str,
        *,
        instructions: InstructionSet,
        registers: Sequence[Register | View | Stack | RegisterFile],
        pc: Register,
        memory: Memory,
        dialect: str = "manual",
        title: str = "",
        extensions: Sequence[str] = (),
        toolchain: object = None,
        code: Memory | None = None,
        devices: Sequence[Memory] = (),
        attachable: Sequence[str] = (),
        ticks: Register | None = None,
        display: Display | None = None,
        steps_per_millisecond: int = 20_000,
        cycle: Callable[[Cpu], None] = Cpu.execute,
        context: Sequence[Register] = (),
        slots: int = 1,
        locate: Callable[[Cpu], Value | int] | None = None,
        split_image: Callable[[list[int]], tuple[list[int], list[int]]] | None = None,
        preset: Callable[[], Mapping[int, Sequence[int]]] | None = None,
        on_load: Callable[[Any], tuple[Sequence[range], Mapping[Register, int]]] | None = None,
        timer: Callable[[Cpu], int | None] | None = None,
        final_report: Callable[[Cpu], str] | None = None,
        calling: Calling | str | None = None,
        ports: Sequence[Port] = (),
        reports: Sequence[Callable[..., str]] = (),
    ) -> None:
        self.name, self.dialect, self.title = name, dialect, title or name
        self.full_name = f"{name}:{dialect}"
        self.instructions, self.registers, self.pc = instructions, registers, pc
        self.memory, self.code, self.devices = memory, code or memory, devices
        self.extensions, self.toolchain, self.attachable = tuple(extensions), toolchain, attachable
        self.ticks, self.display, self.steps_per_millisecond = ticks, display, steps_per_millisecond
        self.cycle, self.context, self.slots, self.locate = cycle, context, slots, locate
        self.split_image, self.preset, self.timer = split_image, preset, timer
        self.on_load, self.final_report, self._calling = on_load, final_report, calling
        self.reports = reports
        self.word_bits = max(instructions.word_bits, self.code.bits)
        self.word_cells = cells_for(self.word_bits, self.code)
        self.stored_registers = [each for each in registers if isinstance(each, Register)]
        self.stored_registers += [each.depth for each in (*registers, *devices) if isinstance(each, Stack)]
        for register in (pc, ticks or pc, *context):
            if register not in self.stored_registers:
                raise mistake(f"{register.name!r} must be one of the registers too")
        names = [name for register in registers for name in names_of(register)]
        if len(set(names)) < len(names):
            raise mistake(f"two registers are called {max(names, key=names.count)!r}")
        if any(isinstance(each, Memory) and each.regions and each is not memory for each in (code, *devices)):
            raise mistake("only the main memory can have regions")
        readable, writable = [each for each in ports if each.read], [each for each in ports if each.write]
        self.read_bus = Bus(readable, memory) if readable else None
        self.write_bus = Bus(writable, memory) if writable else None
        if display:
            if display.memory not in (None, memory, *devices):
                raise mistake("the screen's memory must be one of the devices too")
            display.check(display.memory or memory)

    def __repr__(self) -> str:
        return f"<Machine {self.full_name}>"

    @property
    def calling(self) -> Calling | None:
        """One that is given as `module:NAME` costs nothing until it is wanted."""
        if isinstance(self._calling, str):
            module, _, name = self._calling.partition(":")
            found: Calling = getattr(import_module(module), name)
            self._calling = found
        return self._calling

    def sizes(self, program_end: int, memory_size: int | None = None) -> dict[Memory, int]:
        """Each memory's size in cells, for a program that ends at this address."""
        memories = [self.memory, self.code, *self.devices]
        memories += [register for register in self.registers if isinstance(register, Memory)]
        sizes = {memory: memory.size or least_holding(memory.sizes, program_end) for memory in memories}
        if memory_size is not None:
            if not isinstance(memory_size, int) or memory_size not in self.memory.sizes:
                raise refuse(
                    f"{self.full_name} cannot have {memory_size!r} cells of memory, "
                    f"only {describe_sizes(self.memory.sizes)}"
                )
            sizes[self.memory] = memory_size
        if program_end > sizes[self.code]:
            raise refuse(
                f"the program is too large: it needs {program_end:,} cells, "
                f"and the {self.code.name} of {self.full_name} has {sizes[self.code]:,}"
                + ("; --memory can give it more" if program_end <= self.code.sizes[-1] else "")
            )
        return sizes


def least_holding(sizes: Sequence[int], needed: int) -> int:
    from bisect import bisect_left

    return sizes[min(bisect_left(sizes, needed), len(sizes) - 1)]


def describe_sizes(sizes: Sequence[int]) -> str:
    if not isinstance(sizes, range):
        return ", ".join(map(str, sizes))
    span = f"{sizes[0]} to {sizes[-1]}"
    return span if sizes.step == 1 else f"a multiple of {sizes.step} from {span}"
