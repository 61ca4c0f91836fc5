"""A region once it is machine code. It is plain data, which VMs may share and the disk may keep."""

from isakit.engines.engine import Assumptions
from isakit.engines.native.sandbox import Module
from isakit.state.buffers import Location


class Unit:
    """`instructions` leave out copies of other units' code. See `Code` and `Region` for the rest."""

    def __init__(
        self,
        module: Module,
        assumptions: Assumptions,
        instructions: set[Location],
        seeds: list[Location],
        targets: dict[Location, list[Location]],
        entries: dict[Location, tuple[int, int]],
        sites: list[Location | None],
        size: int,
    ) -> None:
        self.module, self.assumptions, self.instructions = module, assumptions, instructions
        self.seeds, self.targets, self.entries, self.sites = seeds, targets, entries, sites
        self.size = size  # for the limits: its instructions, and their further ways

    def described(self) -> tuple[object, ...]:
        """All but its module, with lists for its sets, which `marshal` would take long to sort."""
        assumed = self.assumptions
        lists = [*assumed.patches], [*assumed.bets], [*self.instructions], self.seeds
        return assumed.code, *lists, self.targets, self.entries, self.sites, self.size
