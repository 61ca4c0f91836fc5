"""What the optimiser works on: blocks by their location, and the jumps between them."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from isakit.engines.translation import operations as op
from isakit.engines.translation.cycles import reachable
from isakit.engines.translation.operations import Block
from isakit.state.buffers import Location


class Flow(NamedTuple):
    """It is entered at its `seeds`. `targets` are where each computed jump is expected to go."""

    seeds: list[Location]
    blocks: dict[Location, Block]
    targets: Mapping[Location, Sequence[Location]]

    def after(self, ending: op.Ending) -> list[Location]:
        """The blocks at which a path may go on."""
        if isinstance(ending, op.Dispatch):
            expected = self.targets.get(ending.site, ())
            return [each for each in expected if each[1:] == ending.context and each in self.blocks]
        is_inside = isinstance(ending, op.Goto) and ending.exit.location in self.blocks
        return [ending.exit.location] if is_inside else []

    def successors(self, location: Location) -> list[Location]:
        return [each for ending in self.blocks[location].endings for each in self.after(ending)]

    def jumps(self) -> Iterator[tuple[Location, op.Goto]]:
        """The jumps to blocks, each with the block that makes it."""
        for origin, block in self.blocks.items():
            for ending in block.endings:
                if isinstance(ending, op.Goto) and ending.exit.location in self.blocks:
                    yield origin, ending

    def loop_heads(self) -> set[Location]:
        """Where a jump that is no call leads back to."""
        jumps = ((origin, jump.exit.location) for origin, jump in self.jumps() if jump.link is None)
        return {target for origin, target in jumps if target[0] < origin[0] or target == origin}

    def subroutines(self) -> set[Location]:
        return {jump.exit.location for _, jump in self.jumps() if jump.link is not None}

    def replacing(self, blocks: Iterable[Block]) -> "Flow":
        """With these blocks in place of the old ones, and without those that nothing then leads to."""
        flow = self._replace(blocks=self.blocks | {block.location: block for block in blocks})
        live = reachable(self.seeds, flow.successors)
        return self._replace(blocks={at: block for at, block in flow.blocks.items() if at in live})
