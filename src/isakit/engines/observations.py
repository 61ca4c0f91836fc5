"""What the interpreter has seen of a program, for the compilers to build on."""

from collections.abc import Hashable, Iterable, Mapping

from isakit.isa import Instruction, Register, Stack
from isakit.isa.instructions import numbers_in
from isakit.state.buffers import Location, State
from isakit.state.layout import Layout
from isakit.state.runtime import COMPILED, REGISTERS

MOST_VARIANTS = 16
# A program may write new code for ever, so what is kept by location is forgotten at this size.
MOST_REMEMBERED = 50_000
PAST_THE_END = "past the end"
# In slots. Compiled code keeps them free in a large stack, so a push that it pops again needs no test.
HEADROOM, LARGE_STACK = 16, 256


def bounds_in(layout: Layout) -> dict[Register, range]:
    """What compiled code takes for granted: steady registers are as at first, and stacks have headroom."""
    bounds = {each: range(each.initial, each.initial + 1) for each in layout.slots if each.steady}
    for memory, size in layout.sizes.items():
        if isinstance(memory, Stack) and size >= LARGE_STACK and memory.depth not in REGISTERS:
            bounds[memory.depth] = range(size - HEADROOM + 1)
    return bounds


class Observations:
    """Compiled code bets that things stay as they were seen, and hands back when a bet is lost.

    `news` names the lost bets; code that made one is still right, but worth compiling again.
    `overwritten` names the cells of compiled code that have changed; code from those is wrong.
    """

    def __init__(self, state: State, program_end: int) -> None:
        self.state, self.code = state, state.layout.machine.code
        self.successors: dict[Location, set[Location]] = {}
        self._moves_seen = 0
        self.losses, self.is_copy = 0, False
        self.lost_at: dict[Hashable, int] = {}
        self.news: set[Hashable] = set()
        self.overwritten: set[int] = set()
        # Cells that the program writes to. Compiled code reads an instruction there each time it runs.
        self.patched: set[int] = set()
        self.variants: dict[int, dict[int, Instruction | None]] = {}
        # No code past this cell is compiled, so a store there needs no further check.
        self.code_end = self.program_end = min(program_end - state.layout.code_start, state.layout.code_reach)
        # The address past the program, until the run comes to it. The interpreter does that step, and warns.
        self.unreached_end: int | None = None
        # With a history: the cells of the main memory amid which all stores have been so far.
        self.written = range(0)
        # All are given up once a register is outside its own.
        self.bounds = bounds_in(state.layout)

    @property
    def premises(self) -> Hashable:
        """What all compiled code takes for granted."""
        return self.code_end, self.unreached_end, len(self.bounds)

    def copy(self) -> "Observations":
        """For a compiler to work on while the program runs. It leaves the state alone."""
        other = object.__new__(Observations)
        vars(other).update(vars(self))
        other.successors = {site: set(targets) for site, targets in self.successors.items()}
        other.variants = {address: dict(seen) for address, seen in self.variants.items()}
        other.lost_at, other.patched = dict(self.lost_at), set(self.patched)
        other.news, other.overwritten, other.is_copy = set(), set(), True
        return other

    def lose(self, bet: Hashable) -> None:
        self.losses += 1
        self.lost_at[bet] = self.losses
        self.news.add(bet)

    def is_unchanged(self, code: Mapping[int, int]) -> bool:
        cells = self.state.view(self.code)
        return self.patched.isdisjoint(code) and [*map(cells.__getitem__, code)] == [*code.values()]

    def check(self, code: Mapping[int, int]) -> bool:
        """`is_unchanged`; and a cell that has changed counts as patched."""
        cells = self.state.view(self.code)
        self.patch([address for address, cell in code.items() if cells[address] != cell])
        return self.patched.isdisjoint(code)

    def went(self, origin: Location, target: Location) -> None:
        targets = self.successors.setdefault(origin, set())
        if target not in targets:
            self._moves_seen += 1
            if self._moves_seen % MOST_REMEMBERED == 0:
                self.successors = {origin: targets}
            targets.add(target)
            self.news.add(origin)

    def ran_patched(self, address: int, instruction: Instruction | None, encoded: int) -> None:
        """Remember what stood at a patched address, apart from its mere numbers."""
        if instruction:
            encoded -= sum(
                field.weight * field.extract(encoded) for field in numbers_in(instruction, encoded)
            )
        variants = self.variants.setdefault(address, {})
        if encoded not in variants:
            if len(variants) == MOST_VARIANTS:
                del variants[next(iter(variants))]
            variants[encoded] = instruction
            self.lose(address)

    def wrote_code(self, start: int, count: int) -> None:
        compiled = self.state.view(COMPILED)
        self.patch(filter(compiled.__getitem__, range(start, min(start + count, self.code_end))))

    def patch(self, addresses: Iterable[int]) -> None:
        """The program writes to these cells, so no compiled code may take them as constant."""
        compiled = self.state.view(COMPILED)
        for address in addresses:
            self.patched.add(address)
            if compiled[address] and not self.is_copy:
                compiled[address] = 0
                self.overwritten.add(address)
