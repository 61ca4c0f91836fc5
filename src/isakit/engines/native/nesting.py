"""A graph as WebAssembly's nested blocks and loops.

Those can be entered only at their start, so the local `$label` guides a jump into the middle of a loop.
"""

from abc import abstractmethod
from bisect import bisect_right
from collections.abc import Mapping
from itertools import pairwise

from isakit.engines.native.graph import Graph, Item, Loop, Vertex, vertices_of
from isakit.engines.native.paths import PathWriter
from isakit.engines.native.storage import (
    MOST_LOCALS,
    Promoted,
    loads_of,
    markable_ahead,
    promotable,
    stores_of,
)
from isakit.engines.session import Session
from isakit.engines.translation import operations as op
from isakit.engines.translation.operations import Block
from isakit.state.buffers import Location

# Past this many doors a jump table beats a search, unless it is so long that it would slow compiling down.
MOST_DOORS_SEARCHED, LONGEST_TABLE = 5, 256


class NestingWriter(PathWriter):
    def __init__(self, session: Session, graph: Graph, counts: Mapping[Location, int]) -> None:
        super().__init__(session)
        self.graph, self.labels, self.counts = graph, graph.labels, counts
        # The sequences being written, outermost first: their items, the items' labels, the last label.
        self.open: list[tuple[list[Item], list[int], int]] = []
        # The labels of the loop whose locals are in use, and the block that leaves the function from there.
        self.promoted_labels, self.way_out = range(0), "$out"
        # By each such block, the code that stores those locals.
        self.write_backs: dict[str, str] = {}

    @abstractmethod
    def _vertex(self, vertex: Vertex) -> None: ...

    def _sequence(self, items: list[Item]) -> None:
        firsts = [self.labels[next(vertices_of(item))] for item in items]
        self.open.append((items, firsts, self._last_label(items[-1])))
        self.lines += [f"block $to{first}" for first in reversed(firsts)]
        self._pick_by_label(items, firsts)
        for item, first in zip(items, firsts, strict=True):
            self.lines.append("end")
            if isinstance(item, Loop):
                self._loop(item, first, self._last_label(item))
            else:
                self.current = item
                self._vertex(item)
        self.open.pop()

    def _loop(self, loop: Loop, first: int, last: int) -> None:
        """The outermost loop that calls no procedure keeps its busiest registers and cells in locals."""
        blocks, around = self._weighted(self.graph.order[first : last + 1]), self.promoted
        promotes = not self.promoted_labels and not any(
            self.graph.is_call(ending) for block, _ in blocks for ending in block.endings
        )
        if promotes:
            own = self._promote(blocks, MOST_LOCALS)
            self.way_out, self.promoted_labels = f"$out{first}", range(first, last + 1)
            self.write_backs[self.way_out] = stores_of(own)
            self.marked = markable_ahead(self.layout, blocks, self.usual_pages) if self.marks_pages else set()
            self.lines += [loads_of(own), *(self.mark(f"(i32.const {page})") for page in sorted(self.marked))]
        self.lines.append(f"loop $again{first}_{last}")
        self._sequence(loop.items)
        self.lines.append("end")
        if promotes:
            self.promoted, self.marked, self.way_out, self.promoted_labels = around, set(), "$out", range(0)

    def _promote(self, blocks: list[tuple[Block, int]], most: int) -> Promoted:
        """Give more spots a local from here on. The caller loads and stores them."""
        more = promotable(self.layout, blocks, most, self.promoted)
        self.promoted = self.promoted | more
        for spot in more:
            self.local(spot.local, 8 * spot.length)
        return more

    def _weighted(self, vertices: list[Vertex]) -> list[tuple[Block, int]]:
        return [(each, self._weight(each)) for each in vertices if isinstance(each, Block)]

    def _weight(self, block: Block) -> int:
        """Among blocks that have seldom run, the deeper in loops counts for more."""
        return self.counts.get(block.location, 0) + (1 << 2 * min(self.graph.depth_of[block], 5))

    def _last_label(self, item: Item) -> int:
        return self._last_label(item.items[-1]) if isinstance(item, Loop) else self.labels[item]

    def _pick_by_label(self, items: list[Item], firsts: list[int]) -> None:
        """Go on at the item that holds the label's block."""
        label = "(local.get $label)"
        doors = [
            first
            for item, first in zip(items, firsts, strict=True)
            if first == firsts[0] or not self.graph.doors.isdisjoint(vertices_of(item))
        ]
        starts = [*doors, self._last_label(items[-1]) + 1]
        if len(doors) > 2:
            self.lines.append(f"(br_if $to{firsts[0]} (i32.lt_u {label} (i32.const {doors[1]})))")
            del doors[0], starts[0]
        if len(doors) > MOST_DOORS_SEARCHED and starts[-1] - starts[0] <= LONGEST_TABLE:
            table = " ".join(f"$to{door}" for door, end in pairwise(starts) for _ in range(door, end))
            self.lines.append(f"(br_table {table} (i32.sub {label} (i32.const {doors[0]})))")
        else:
            self._search(label, "i32", [(first, f"(br $to{first})") for first in doors])

    def _search(self, key: str, kind: str, cases: list[tuple[int, str]]) -> None:
        """Run the code of the last case whose number is not above the key."""
        if len(cases) == 1:
            self.lines.append(cases[0][1])
            return
        middle = len(cases) // 2
        self.lines.append(f"({kind}.lt_u {key} ({kind}.const {cases[middle][0]})) if")
        self._search(key, kind, cases[:middle])
        self.lines.append("end")
        self._search(key, kind, cases[middle:])

    def _jump(self, target: Vertex) -> str:
        label = self.labels[target]
        before = "" if label in self.promoted_labels else self.write_backs.get(self.way_out, "")
        guide = f"(local.set $label (i32.const {label}))"
        for items, firsts, last in reversed(self.open):
            if firsts[0] <= label <= last:
                index = bisect_right(firsts, label) - 1
                if label > self.labels[self.current]:
                    return f"{before}{'' if items[index] is target else guide}(br $to{firsts[index]})"
                if items[index] is target:
                    return f"{before}{guide}(br $again{firsts[0]}_{last})"
        raise AssertionError("a jump leads backwards to something that is no header")

    def likelihood(self, path: op.Path) -> int:
        """The number of the loops around this block that the path can stay in."""
        endings = [each for each in op.walk(path) if isinstance(each, op.Ending)]
        labels = [self.labels[target] for ending in endings for target in self.graph.targets[ending]]
        loops = self.open[1:] or self.open
        stays = (sum(firsts[0] <= label <= last for _, firsts, last in loops) for label in labels)
        return max(stays, default=0)
