"""Breakpoints, watches and the profile.

They are written in the machines' own language, once, so they run at the speed of whichever engine is on.
"""

from abc import abstractmethod
from types import SimpleNamespace

from isakit.engines.call_chain import CallChainCpu
from isakit.engines.session import Expression, Session
from isakit.isa import Cpu, Fault, Instruction, Memory, Register, Value
from isakit.isa.values import TRUE, Known
from isakit.state.runtime import CALL_CHAIN, STEP_COUNTS, TICK_COUNTS


class ProbedCpu(CallChainCpu):
    """The part of a step that is the same whether it is being done or being compiled."""

    written: dict[Register, Value]

    def __init__(self, session: Session) -> None:
        super().__init__(session.machine, session.state.layout.sizes)
        self.session, self.state, self.world = session, session.state, session.world
        self.observations, self.layout = session.observations, session.state.layout
        self.bets_made = 0
        self.read_settings()

    def read_settings(self) -> None:
        world = self.world
        self.reporting, self.realtime, self.handlers = bool(world.on_report), world.realtime, world.handlers
        self.probes = self.session.probes
        self.counts_steps = STEP_COUNTS in self.sizes and not self.probes.is_uncounted
        self.is_probed = any(self.probes) or CALL_CHAIN in self.sizes or self.counts_steps

    @abstractmethod
    def break_if(self, condition: Value) -> None:
        """Stop before this instruction."""

    @abstractmethod
    def watch_if(self, condition: Value) -> None:
        """Stop after this instruction."""

    def locate(self) -> int:
        return int(self.machine.locate(self) if self.machine.locate else self[self.machine.pc])

    def do_step(self) -> None:
        self.bets_made = 0
        if not self.is_probed:
            self.machine.cycle(self)
            return
        self.position = self.locate()
        for positions, condition in self.probes.breakpoints:
            if positions is None or self.position in positions:
                self.break_if(self._truth_of(condition))
        watched = [(expression, expression(self)) for expression in self.probes.changed]
        ticks = self[self.machine.ticks] if self.counts_steps and self.machine.ticks else None
        self.machine.cycle(self)
        for expression, before in watched:
            if (after := expression(self)) is not before:
                self.watch_if(after != before)
        if self.counts_steps:
            self._count(ticks)

    def _truth_of(self, condition: Expression | None) -> Value:
        try:
            return condition(self) if condition else TRUE
        except Fault:
            return TRUE

    def _count(self, ticks_before: Value | None) -> None:
        index = self.position - self.layout.code_start * self.machine.slots
        if 0 <= index < self.sizes[STEP_COUNTS]:
            self._add(STEP_COUNTS, index, Known(1, 64), Known(0, 64))
            if ticks_before is not None and self.machine.ticks:
                self._add(TICK_COUNTS, index, self[self.machine.ticks], ticks_before)

    def _add(self, counts: Memory, index: int, after: Value, before: Value) -> None:
        """Count the difference."""
        self.cell(index, counts).value += (after - before).resize(64)

    def cells_of(self, instruction: Instruction | None, address: int) -> list[int]:
        """The cells that hold the pattern of an instruction at this address."""
        count = (instruction.length if instruction else 1) * self.machine.word_cells
        return [self.code_index(address + offset) for offset in range(count)]

    def code_index(self, address: int) -> int:
        """Of the cell at this address, or one past all cells if there is none."""
        if not self.machine.code.regions:
            return address % self.code_size
        index = self.layout.code_map.index(address)
        return self.layout.code_map.cells if index is None else index

    def _code_address(self, address: int) -> int:
        if not self.machine.code.regions:
            return super()._code_address(address)
        return self._known_index(address, self.machine.word_cells)

    def _known_index(self, address: int, cells: int) -> int:
        index, regions = self.layout.memory_map.index(address, cells), self.layout.memory_map
        if index is None:
            cause = f"address {address:#010x} is outside {self.machine.memory.name}, which has {regions}"
            self.fault("bad-address", cause)
        return index

    def idle_run(self, most: int) -> int:
        """After an instruction that only moved the program counter on: how many empty cells follow it.

        A program that runs off its end may slide through millions of them, too many to compile.
        """
        machine, pc = self.machine, self.written.get(self.machine.pc)
        if len(self.written) != 1 or self.is_probed or not isinstance(pc, Known) or machine.word_cells != 1:
            return 0
        if machine.code.regions:
            return 0
        start = self.here % self.code_size
        # Where the program counter wraps, a mirrored memory need not.
        most = min(most, (1 << pc.bits) - 1 - self.here)
        if (end := self.observations.unreached_end) is not None and end > self.here:
            most = min(most, end - 1 - self.here)
        cells = self.state.view(machine.code)[start : start + 1 + most]
        if pc.limit != self.here + 1 or len(cells) < 2 or cells[0] or cells[1]:
            return 0
        if not self._is_empty_cell_idle():
            return 0
        return (cells.nbytes - len(cells.tobytes().lstrip(b"\0"))) // cells.itemsize - 1

    def _is_empty_cell_idle(self) -> bool:
        """At every address and time. It is if its step looks at nothing but the settings of the run."""
        instruction, _ = self.machine.instructions.identify(lambda index: 0)
        if instruction is None or instruction.operands or self.machine.cycle is not Cpu.execute:
            return False
        try:
            instruction.body(SimpleNamespace(dialect=self.dialect, realtime=self.realtime))
        except Exception:  # It has asked for more, in whatever way.
            return False
        return True

    def next_bet(self) -> tuple[str, int, int]:
        """A name for this call of `usually`, the same in the interpreter and in a compiler."""
        self.bets_made += 1
        return "usually", self.here, self.bets_made

    def _store(self, memory: Memory, address: Value, value: Value) -> None:
        if memory is self.machine.memory:
            for watch in self.probes.written:
                self.watch_if(watch.touches(address, value))
        is_near_code = memory is self.machine.code and not self.usually(address >= self.observations.code_end)
        self._write(memory, address, value, is_near_code)

    @abstractmethod
    def _write(self, memory: Memory, address: Value, value: Value, is_near_code: bool) -> None: ...

    def _position(self) -> Value:
        return Known(self.position % (1 << 64), 64)
