"""Going back in time: checkpoints of the state, and a journal of what came from outside between them."""

import time
from bisect import bisect_right
from collections.abc import Callable
from typing import NamedTuple

from isakit.engines.layout import PAGE
from isakit.engines.probes import Session
from isakit.engines.runtime import STEPS
from isakit.engines.state import Snapshot

MOST_BYTES = 320 << 20
MOST_CHECKPOINTS = 2000
# Between two checkpoints lies this many times what one costs; and 1/200 of the run so far, up to 20 ms.
COST_FACTOR, SHARE_OF_RUN, LONGEST_GAP = 8, 1 / 200, 0.02


class Checkpoint(NamedTuple):
    step: int
    pages: Snapshot
    events_done: int
    input_position: int
    output_length: int


class Event(NamedTuple):
    step: int
    happen: Callable[[], object]


class History:
    """The state at step N includes the journal's events up to and including N."""

    def __init__(self, session: Session) -> None:
        self.state, self.world = session.state, session.world
        self.journal: list[Event] = []
        self.events_done = 0
        self.checkpoints: list[Checkpoint] = []
        self.furthest = 0
        self._bytes = 0
        self._seconds_run = self._seconds_since = self._cost = 0.0
        self._take_checkpoint()

    @property
    def next_event(self) -> int | None:
        return self.journal[self.events_done].step if self.events_done < len(self.journal) else None

    @property
    def is_in_the_past(self) -> bool:
        return self.state[STEPS] < self.furthest

    def record(self, happen: Callable[[], object]) -> None:
        """Note an event that has just happened. What had followed this moment no longer does."""
        step = self.state[STEPS]
        if step < self.furthest and self.world.answers:
            self.world.answers = {at: answer for at, answer in self.world.answers.items() if at < step}
        del self.journal[self.events_done :]
        del self.checkpoints[self._index_after(step) :]
        self.journal.append(Event(step, happen))
        self.events_done, self.furthest = len(self.journal), step

    def arrive(self) -> None:
        """Repeat what happened at this step before."""
        while self.next_event == self.state[STEPS]:
            self.journal[self.events_done].happen()
            self.events_done += 1

    def let_pass(self, seconds: float) -> None:
        """The run has gone on for this long; take a checkpoint if one is due."""
        self._seconds_run += seconds
        self._seconds_since += seconds
        if self._seconds_since > max(
            COST_FACTOR * self._cost, min(self._seconds_run * SHARE_OF_RUN, LONGEST_GAP)
        ):
            self._take_checkpoint()

    def rewind(self, step: int) -> None:
        """Go to the last checkpoint that is not after this step."""
        checkpoint = self.checkpoints[self._index_after(step) - 1]
        self.state.restore(checkpoint.pages)
        self.world.input.refill(checkpoint.input_position)
        self.world.output.rewind(checkpoint.output_length)
        self.events_done, self._seconds_since = checkpoint.events_done, 0.0
        self.arrive()

    def checkpoint_before(self, step: int) -> int:
        return self.checkpoints[self._index_after(step) - 1].step

    def _index_after(self, step: int) -> int:
        return bisect_right(self.checkpoints, step, key=lambda checkpoint: checkpoint.step)

    def _take_checkpoint(self) -> None:
        started, step, world = time.perf_counter(), self.state[STEPS], self.world
        index = self._index_after(step)
        if index and self.checkpoints[index - 1].step == step:
            return
        world.output.write()
        pages, new_pages = self.state.snapshot()
        checkpoint = Checkpoint(step, pages, self.events_done, world.input.position, world.output.total)
        self.checkpoints.insert(index, checkpoint)
        self._bytes += new_pages * PAGE + len(pages) * 64
        if self._bytes > MOST_BYTES or len(self.checkpoints) > MOST_CHECKPOINTS:
            self._thin_out()
        self._cost = time.perf_counter() - started if index else 0.0
        self._seconds_since = 0.0

    def _thin_out(self) -> None:
        """Drop a third of the checkpoints: those whose neighbours are closest, for their distance from now."""
        now, points = self.state[STEPS], self.checkpoints
        reach = max(points[-1].step // 16, 1)

        def loss(index: int) -> float:
            return (points[index + 1].step - points[index - 1].step) / (abs(points[index].step - now) + reach)

        dropped = set(sorted(range(1, len(points) - 1, 2), key=loss)[: max(len(points) // 3, 1)])
        self.checkpoints = [point for index, point in enumerate(points) if index not in dropped]
        kept = {id(content) for point in self.checkpoints for content in point.pages.values()}
        self._bytes = len(kept) * PAGE + sum(len(point.pages) * 64 for point in self.checkpoints)
