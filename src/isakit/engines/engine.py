"""What every engine does with its compiled code: drop it when it is wrong, note when it is slow."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable, Mapping
from typing import Generic, Protocol, TypeVar

from isakit.engines.interpreter import Interpreter, Stop
from isakit.engines.session import Session
from isakit.state.buffers import Location
from isakit.state.runtime import COMPILED, STEPS

LONGEST_INSTRUCTION = 64


class Assumptions:
    """What a piece of compiled code relies on.

    It is wrong if one of its `code` cells changes, or if one of the cells that it `patches` is compiled
    as unchanging. It is merely slow if one of its `bets` is lost.
    """

    def __init__(
        self, code: Mapping[int, int] = {}, patches: Iterable[int] = (), bets: Iterable[Hashable] = ()
    ) -> None:
        self.code, self.patches, self.bets = dict(code), set(patches), set(bets)

    def add(self, other: Assumptions) -> None:
        self.code |= other.code
        self.patches |= other.patches
        self.bets |= other.bets


class Compiled(Protocol):
    @property
    def assumptions(self) -> Assumptions: ...


Region = TypeVar("Region", bound=Compiled)


class Engine(ABC, Generic[Region]):
    def __init__(self, session: Session, interpreter: Interpreter) -> None:
        self.session, self.interpreter = session, interpreter
        self.state, self.observations = session.state, session.observations
        self.steps_slot = self.state.slots[STEPS]

    @abstractmethod
    def run(self, until: int) -> Stop | None:
        """Go on for some milliseconds at most, and not past step `until`."""

    @abstractmethod
    def regions(self) -> Iterable[Region]: ...

    @abstractmethod
    def drop(self, region: Region) -> None: ...

    @abstractmethod
    def outdate(self, region: Region) -> None:
        """The region has lost a bet."""

    def forget(self) -> None:
        for region in list(self.regions()):
            self.drop(region)

    def reconfigure(self) -> None:
        """The probes or the handlers have changed."""
        self.forget()

    def rely_on(self, region: Region) -> None:
        """Before a region is first run: have stores into its code noticed, and its own stores expected."""
        self.observations.patch(region.assumptions.patches)
        self.review()
        compiled = self.state.view(COMPILED)
        for cell in region.assumptions.code:
            compiled[cell] = 1

    def review(self) -> None:
        """Act on what has happened outside compiled code since it last ran."""
        observations = self.observations
        if observations.overwritten or observations.news:
            for region in list(self.regions()):
                if not region.assumptions.code.keys().isdisjoint(observations.overwritten):
                    self.drop(region)
                elif not region.assumptions.bets.isdisjoint(observations.news):
                    self.outdate(region)
            observations.overwritten.clear()
            observations.news.clear()
        for register, numbers in observations.bounds.items():
            if self.state[register] not in numbers:
                observations.bounds = {}
                self.forget()

    def check_code(self) -> None:
        """Any cell may have changed unnoticed."""
        for region in self.regions():
            self.observations.check(region.assumptions.code)

    def admit(self, location: Location) -> bool:
        """Make room for code at this location, and say whether it can be compiled."""
        observations, machine, reach = self.observations, self.session.machine, self.state.layout.code_reach
        is_folded = machine.code.mirrored or machine.code.regions
        address = self.interpreter.code_index(location[0]) if is_folded else location[0]
        if observations.code_end <= address < reach:
            # No compiled store has looked out for code here.
            wanted = address + LONGEST_INSTRUCTION + (address - observations.program_end)
            observations.code_end = min(wanted, reach)
            self.forget()
        return address < observations.code_end or machine.code is not machine.memory
