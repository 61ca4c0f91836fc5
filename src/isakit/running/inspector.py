"""What a debugger needs of a VM beyond its public face. Positions are those of `Program.lines`."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import NamedTuple, TypeVar

from isakit.engines.interpreter import Stop
from isakit.engines.session import Expression, Probes, StopAfter, StopBefore
from isakit.isa import Cpu, Fault, Memory, Stack, Value
from isakit.isa.state import FORMATS
from isakit.running.cells import Cells, as_read
from isakit.running.timeline import Timeline
from isakit.state import runtime
from isakit.state.buffers import Snapshot, pages_within
from isakit.state.layout import PAGE
from isakit.state.runtime import CALL_CHAIN

__all__ = ["Expression", "Frame", "Inspector", "Mark", "Probes", "StopAfter", "StopBefore", "call_depth"]

Result = TypeVar("Result")
Mark = Snapshot


class Frame(NamedTuple):
    called_from: int
    return_address: int


def call_depth(cpu: Cpu) -> Value:
    """An expression for probes: how many calls are open. It needs `VM(..., calls=True)`."""
    return cpu[CALL_CHAIN.depth]


class Inspector:
    """With probes set, a run may also stop for the reasons `breakpoint` and `watch`."""

    def __init__(self, timeline: Timeline) -> None:
        self._timeline, self._session, self._state = timeline, timeline.session, timeline.state
        self.code = Cells(timeline, timeline.machine.code)
        self.sizes = self._state.layout.sizes

    def evaluate(self, expression: Callable[[Cpu], Result]) -> Result:
        """Run a function in the machines' language, and keep none of its effects. It may raise a Fault."""
        return self._timeline.look(expression)

    def change(self, action: Callable[[Cpu], object]) -> None:
        """Run a function in the machines' language, and keep its effects. It may raise a Fault."""
        self._timeline.change(action)

    @property
    def position(self) -> int:
        """Of the next instruction."""
        machine = self._session.machine
        try:
            return int(self.evaluate(machine.locate)) if machine.locate else self._state[machine.pc]
        except Fault:
            return self._state[machine.pc] * machine.slots

    @property
    def is_halted(self) -> bool:
        return bool(self._state[runtime.HALTED])

    @property
    def probes(self) -> Probes:
        """Changing them costs a compilation of the code that runs next; equal ones cost nothing."""
        return self._session.probes

    @probes.setter
    def probes(self, probes: Probes) -> None:
        if probes != self._session.probes:
            self._session.probes = probes
            self._timeline.runner.reconfigure()

    def pass_breakpoint(self) -> None:
        """Let the next step be done even if it has a breakpoint, as one that has just stopped a run is."""
        self._timeline.interpreter.passed_breakpoint_at = self._state[runtime.STEPS]

    def take_interrupts(self) -> None:
        """Do now what would come before the next instruction, so that `position` is that instruction's."""
        if not self.is_halted:
            with suppress(Fault):  # The next step meets it again, and stops.
                self._timeline.prepare()

    def discard_input(self) -> bytes:
        """Take back the input that the program has not read by this step, and give it."""
        return self._timeline.discard_input()

    def hold_clock(self) -> None:
        """The real time from now to the next step does not count."""
        self._timeline.hold_clock()

    @property
    def furthest(self) -> int:
        """The last step of the history."""
        history = self._timeline.history
        return history.furthest if history else self._state[runtime.STEPS]

    @property
    def earliest(self) -> int:
        """The first step of the history: 0, until a very long run in real time has outgrown it."""
        history = self._timeline.history
        return history.earliest if history else self._state[runtime.STEPS]

    def checkpoint_before(self, step: int) -> int:
        """The latest step, not after this one, that takes no replay to go to."""
        assert self._timeline.history
        return self._timeline.history.checkpoint_before(step).step

    def replay(self, steps: int, seconds: float) -> Stop:
        """Go on through the past as `VM.run` would, but without waiting or showing anything."""
        return self._timeline.replay(min(self._state[runtime.STEPS] + steps, self.furthest), seconds)

    @contextmanager
    def excursion(self) -> Iterator[None]:
        """Within this the run may go anywhere in its past, with any probes. Afterwards all is as it was."""
        probes = self.probes
        with self._timeline.excursion():
            try:
                yield
            finally:
                self.probes = probes

    def output_from(self, offset: int) -> bytes:
        self._session.world.output.write()
        return bytes(self._session.world.output.data[offset:])

    @property
    def output_length(self) -> int:
        self._session.world.output.write()
        return self._session.world.output.total

    def mark(self) -> Mark:
        """The state as it is now, for `changed_since`. It needs a history, and shares its pages."""
        return self._state.snapshot()

    def changed_since(self, mark: Mark, within: range, most: int) -> list[int]:
        """The lowest of these addresses of the main memory whose cells are not as they were."""
        now, changed = self.mark(), list[int]()
        for address, indices in self._state.layout.memory_map.parts(within.start, within.stop):
            changed += [address + index - indices.start for index in self._changed(mark, now, indices, most)]
        return changed[:most]

    def _changed(self, mark: Mark, now: Mark, within: range, most: int) -> list[int]:
        memory, zeros = self._session.machine.memory, bytes(PAGE)
        area, changed = self._state.areas[memory], list[int]()
        per_page = PAGE // area.cell_bytes
        for page, first in pages_within(area, now.keys() | mark.keys()):
            if (old := mark.get(page, zeros)) == (new := now.get(page, zeros)):
                continue
            lowest = area.first_index(first, per_page)
            before, after = (memoryview(each).cast(FORMATS[area.cell_bytes]) for each in (old, new))
            for address in range(max(lowest, within.start), min(lowest + per_page, within.stop)):
                if before[index := area.first_index(address) - first] != after[index]:
                    changed.append(address)
            if len(changed) >= most:
                break
        return changed

    @property
    def depth(self) -> int:
        """How many calls are open."""
        return self._state[CALL_CHAIN.depth]

    def top_of(self, stack: Stack, most: int) -> tuple[int, list[int]]:
        """A stack's depth, and its topmost values, bottom first."""
        depth = self._state[stack.depth]
        return depth, as_read(self._state.view(stack)[max(depth - most, 0) : depth].tolist(), stack)

    def call_chain(self, most: int) -> list[Frame]:
        """The innermost open calls, innermost first. It needs `VM(..., calls=True)`."""
        _, frames = self.top_of(CALL_CHAIN, most)
        return [Frame(*divmod(frame, 1 << 32)) for frame in reversed(frames)]

    def last_stores(self) -> list[int]:
        """The addresses in the main memory that the last interpreted step wrote to."""
        stored, main = self._timeline.interpreter.stored, self._session.machine.memory
        return [
            self._state.layout.memory_map.address(start) + offset
            for memory, start, cells in stored
            if memory is main
            for offset in range(len(cells))
        ]

    def step_counts(self) -> dict[int, int]:
        """By position. It needs `VM(..., profile=True)`."""
        return self._counts(runtime.STEP_COUNTS)

    def tick_counts(self) -> dict[int, int]:
        return self._counts(runtime.TICK_COUNTS) if self._session.machine.ticks else {}

    def _counts(self, memory: Memory) -> dict[int, int]:
        view, area = self._state.view(memory), self._state.areas[memory]
        if self._timeline.history:  # It knows the pages in use, which spares a search through 128 MB.
            firsts = [first for _, first in pages_within(area, self.mark())]
            used = [range(first, min(first + PAGE // area.cell_bytes, area.cells)) for first in firsts]
        else:
            used = self._state.used(memory)
        counts = {index: view[index] for cells in used for index in cells if view[index]}
        for index, amount in self._session.tallies.added_to(memory, self._state):
            counts[index] = counts.get(index, 0) + amount
        first = self._state.layout.code_start * self._session.machine.slots
        return {first + index: count for index, count in sorted(counts.items()) if count}

    def screen(self) -> bytes:
        """The display's cells as they lie in memory: little-endian, by rows."""
        machine = self._session.machine
        display = machine.display
        assert display
        memory = display.memory or machine.memory
        start = (
            (self._state.layout.memory_map.index(display.address) or 0) if memory.regions else display.address
        )
        return bytes(self._state.view(memory)[start : start + display.cells])
