"""What the interpreter and the compilers of one VM share."""

from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

from isakit.engines.observations import Observations
from isakit.engines.tallies import Tallies
from isakit.isa import Cpu, Machine, Memory, Value
from isakit.state.buffers import State
from isakit.state.world import World

Expression = Callable[[Cpu], Value]


class StopBefore(NamedTuple):
    """A breakpoint. None stands for every position, and for a condition that always holds."""

    positions: Collection[int] | None
    condition: Expression | None = None


class StopAfter(NamedTuple):
    """A watch on stores to the main memory. `touches` tests the address and the value of each.

    An engine may spare the run a stop if the condition is false after that step.
    """

    touches: Callable[[Value, Value], Value]
    condition: Expression | None = None


class Probes(NamedTuple):
    """Where a run stops: at breakpoints, at watched stores, and when a step changes a value of `changed`."""

    breakpoints: tuple[StopBefore, ...] = ()
    written: tuple[StopAfter, ...] = ()
    changed: tuple[Expression, ...] = ()
    is_uncounted: bool = False


def can_run_past_end(machine: Machine) -> bool:
    """In a way that the engines notice, and warn of."""
    return machine.code is machine.memory and not machine.context


class Session:
    def __init__(
        self,
        state: State,
        world: World,
        image: Sequence[int],
        program_end: int,
        past_end: str,
        keeps_history: bool,
    ) -> None:
        self.machine, self.state, self.world = state.layout.machine, state, world
        self.observations = Observations(state, program_end)
        self.image, self.past_end = image, past_end
        if past_end and can_run_past_end(self.machine):
            self.observations.unreached_end = program_end
        self.keeps_history = keeps_history
        self.probes, self.tallies = Probes(), Tallies()
        self.edits = 0  # from outside, not counting a handler's

    def copy(self) -> "Session":
        """With observations of its own."""
        other = object.__new__(Session)
        vars(other).update(vars(self), observations=self.observations.copy())
        return other

    def store(self, memory: Memory, address: int, cells: Sequence[int]) -> None:
        """Write cells from outside compiled code."""
        self.state.store(memory, address, cells)
        if memory is self.machine.code:
            self.observations.wrote_code(address, len(cells))
