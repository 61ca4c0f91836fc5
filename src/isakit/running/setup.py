"""Setting a machine up for a program."""

from _weakref import ref
from collections.abc import Hashable, Mapping, Sequence
from functools import lru_cache

from isakit.engines.step.engine import Repertoire
from isakit.errors import refuse
from isakit.isa import DescriptionError, Machine, Memory, Register
from isakit.isa.mistakes import mistake, mistake_of
from isakit.isa.state import first_value
from isakit.program import Program
from isakit.state import runtime
from isakit.state.addresses import AddressMap
from isakit.state.buffers import State
from isakit.state.layout import Layout


class Setup:
    """All that VMs of one program and memory size have in common."""

    def __init__(
        self, program: Program, memory_size: int | None, calls: bool, profile: bool, queues_reports: bool
    ) -> None:
        machine = self.machine = program.description
        regions, registers = regions_and_registers(program)
        if machine.pc not in registers and program.entry >> machine.pc.bits:
            raise refuse(f"the program starts at {program.entry}, beyond the reach of {machine.pc.name}")
        self.registers = {machine.pc: program.entry, **registers}
        words, numbers = machine.split_image(program.image) if machine.split_image else (program.held, [])
        self.first_input = b"".join(b"%d\n" % number for number in numbers)
        self.cells = self._cells_of(words)
        self.end = program.origin + len(self.cells)
        segments = {origin: self._cells_of(words) for origin, words in program.other_segments}
        segments[program.origin] = self.cells
        highest = max(origin + len(cells) for origin, cells in segments.items())
        sizes = machine.sizes(highest, program.memory_size if memory_size is None else memory_size)
        if calls:
            sizes[runtime.CALL_CHAIN] = runtime.CALL_CHAIN.sizes[0]
        if queues_reports:
            sizes[runtime.REPORTS] = runtime.REPORTS.sizes[0]
        if profile:
            positions = min(max(sizes[machine.code], 1) * machine.slots, runtime.CODE_REACH)
            sizes[runtime.STEP_COUNTS] = positions
            sizes[runtime.TICK_COUNTS] = positions if machine.ticks else 1
            sizes[runtime.TALLIES] = runtime.TALLIES.sizes[0]
        self.layout = Layout(
            machine, sizes, AddressMap(regions, program.origin) if machine.memory.regions else None
        )
        preset = preset_cells(machine, sizes[machine.memory])
        self.contents = [
            *(self._placed(machine.memory, *each) for each in preset.items()),
            *(self._placed(machine.code, *each) for each in segments.items()),
        ]
        self.repertoire = Repertoire()
        self._last_state: ref[State] | None = None

    def _cells_of(self, words: Sequence[int]) -> Sequence[int]:
        count, order = self.machine.word_cells, self.machine.code.byte_order
        return words if count == 1 else list(b"".join(word.to_bytes(count, order) for word in words))

    def _placed(
        self, memory: Memory, address: int, cells: Sequence[int]
    ) -> tuple[Memory, int, Sequence[int]]:
        index = self.layout.memory_map.index(address, len(cells)) if memory.regions else address
        if index is None:
            raise refuse(
                f"the program fills {address:#x} to {address + len(cells) - 1:#x}, "
                f"but {memory.name} of {self.machine.full_name} has only {self.layout.memory_map}"
            )
        return memory, index, cells

    def new_state(self) -> State:
        # If the last one has gone already, they come one after the other, as a grader's do.
        state = State(self.layout, is_brief=self._last_state is not None and self._last_state() is None)
        self._last_state = ref(state)
        for memory, index, cells in self.contents:
            state.store(memory, index, cells)
        for register, number in self.registers.items():
            state[register] = number
        return state


def regions_and_registers(program: Program) -> tuple[Sequence[range], dict[Register, int]]:
    """As `on_load` gives them. The engines trust every number to fit, so each is checked."""
    machine = program.description
    if not machine.on_load:
        return machine.memory.regions, {}
    regions, registers = machine.on_load(program)
    try:
        if machine.memory.regions and not (regions and all(is_region(each, machine) for each in regions)):
            raise mistake(f"`on_load` must give ranges of addresses within {machine.memory.name}")
        for register in registers:
            if register not in machine.stored_registers:
                raise mistake(f"`on_load` gives a value to {register!r}, which the Machine does not store")
        return regions, {each: first_value(each.name, each.bits, value) for each, value in registers.items()}
    except DescriptionError as error:
        raise mistake_of(machine.on_load, error.cause) from None


def is_region(addresses: range, machine: Machine) -> bool:
    is_plain = isinstance(addresses, range) and addresses.step == 1
    return is_plain and 0 <= addresses.start <= addresses.stop <= machine.memory.sizes[-1]


def preset_cells(machine: Machine, size: int) -> Mapping[int, Sequence[int]]:
    """By the address of each run of them, in a memory of this size."""
    memory, runs = machine.memory, machine.preset() if machine.preset else {}
    for address, cells in runs.items():
        if not 0 <= address <= size - len(cells):
            cause = f"`preset` fills {len(cells):,} cells from {address}, and {memory.name} has {size:,}"
            raise mistake_of(machine.preset, cause)
        for number in (min(cells, default=0), max(cells, default=0)):
            if not 0 <= number < 1 << memory.bits:
                raise mistake_of(
                    machine.preset, f"`preset` gives {number}, which is no {memory.bits}-bit cell"
                )
    return runs


@lru_cache(maxsize=4, typed=True)
def _recent(version: Hashable, program: Program, memory_size: int | None, *flags: bool) -> Setup:
    return Setup(program, memory_size, *flags)


def setup_for(program: Program, memory_size: int | None, *flags: bool) -> Setup:
    """A grader makes many VMs of one program in a row. A script may edit the program between two."""
    machine, held = program.description, program.held
    is_copied = isinstance(held, list) and (machine.word_cells > 1 or machine.split_image)
    words = tuple(held) if is_copied else (id(held), len(held))
    return _recent((words, program.origin, program.entry), program, memory_size, *flags)
