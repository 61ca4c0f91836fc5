"""Setting a machine up for a program."""

from functools import lru_cache

from isakit.engines.step.engine import Repertoire
from isakit.program import Program
from isakit.state import runtime
from isakit.state.buffers import State
from isakit.state.layout import Layout


class Setup:
    """All that VMs of one program and memory size have in common."""

    def __init__(self, program: Program, memory_size: int | None, calls: bool, profile: bool) -> None:
        machine = self.machine = program.description
        self.origin = program.origin
        words, numbers = machine.split_image(program.image) if machine.split_image else (program.image, [])
        self.first_input = b"".join(b"%d\n" % number for number in numbers)
        self.cells = words
        if machine.word_cells > 1:
            self.cells = list(b"".join(word.to_bytes(machine.word_cells, "big") for word in words))
        self.end = self.origin + len(self.cells)
        sizes = machine.sizes(self.end, program.memory_size if memory_size is None else memory_size)
        if calls:
            sizes[runtime.CALL_CHAIN] = runtime.CALL_CHAIN.sizes[0]
        if profile:
            positions = min(max(sizes[machine.code], 1) * machine.slots, runtime.CODE_REACH)
            sizes[runtime.STEP_COUNTS] = positions
            sizes[runtime.TICK_COUNTS] = positions if machine.ticks else 1
        self.layout = Layout(machine, sizes)
        self.preset = machine.preset() if machine.preset else {}
        self.repertoire = Repertoire()

    def new_state(self) -> State:
        state = State(self.layout)
        for address, cells in self.preset.items():
            state.store(self.machine.memory, address, cells)
        state.store(self.machine.code, self.origin, self.cells)
        state[self.machine.pc] = self.origin
        return state


# A grader makes many VMs of one program in a row.
setup_for = lru_cache(maxsize=4, typed=True)(Setup)
