"""Going back in time: checkpoints of the state, and a journal of what came from outside between them."""

import time
from array import array
from bisect import bisect_right
from typing import NamedTuple

from isakit.engines.session import Session
from isakit.running.handlers import Edit
from isakit.state.buffers import Snapshot
from isakit.state.layout import PAGE
from isakit.state.runtime import NOW, STEPS

MOST_BYTES = 320 << 20
MOST_CHECKPOINTS = 2000
MOST_EVENTS = 2_000_000  # 100 MB or more, or half an hour in real time
# Between two checkpoints lies this many times what one costs; and 1/200 of the run so far, within bounds.
COST_FACTOR, SHARE_OF_RUN = 16, 1 / 200
SHORTEST_GAP, LONGEST_GAP = 0.00125, 0.02  # seconds


class Checkpoint(NamedTuple):
    step: int
    pages: Snapshot
    events_done: int
    input_position: int
    output_length: int


class Reply:
    """What a handler did in the middle of a step."""

    __slots__ = ("answer", "edits")

    def __init__(self) -> None:
        self.answer: int | None = None
        self.edits: list[Edit] = []


# A reading of the real clock is a bare number, since there are a thousand a second.
Event = Edit | Reply | int


class History:
    """The state at step N includes the journal's events up to and including N, but not N's replies."""

    def __init__(self, session: Session) -> None:
        self.state, self.world = session.state, session.world
        self.journal: list[Event] = []
        self._event_steps = array("Q")
        self.events_done = 0
        self.checkpoints: list[Checkpoint] = []
        self.furthest = 0
        self._output = bytearray()  # as far as it had got before going back, for a jump ahead
        self._bytes = 0
        self._seconds_run = self._seconds_since = 0.0
        # Of the last two checkpoints. One that the host held up must not leave a long gap.
        self._costs = 0.0, 0.0
        self.take_checkpoint()

    @property
    def horizon(self) -> int:
        """How far a replay can go before it has to look at the journal again."""
        if self.events_done == len(self.journal):
            return self.furthest
        return self._event_steps[self.events_done] + isinstance(self.journal[self.events_done], Reply)

    @property
    def is_in_the_past(self) -> bool:
        return self.state[STEPS] < self.furthest

    @property
    def earliest(self) -> int:
        """Step 0, unless the journal has overflowed."""
        return self.checkpoints[0].step

    def record(self, *events: Event) -> None:
        """Note what has just happened. What had followed this moment no longer does."""
        step = self.state[STEPS]
        self.world.output.write()
        del self._output[self.world.output.total :]
        del self.journal[self.events_done :], self._event_steps[self.events_done :]
        del self.checkpoints[self._index_after(step) :]
        self.journal += events
        self._event_steps.extend([step] * len(events))
        self.events_done, self.furthest = len(self.journal), step

    def new_reply(self) -> Reply:
        self.record(reply := Reply())
        return reply

    def repeat_reply(self) -> int | None:
        reply = self.journal[self.events_done]
        assert isinstance(reply, Reply), "a replay has asked a handler that the run did not ask"
        self.events_done += 1
        for edit in reply.edits:
            edit()
        return reply.answer

    def take_back_replies(self) -> list[Edit]:
        """If the step that asked has not ended, it will ask again. Give the edits that it leaves behind."""
        first, step = self.events_done, self.state[STEPS]
        edits: list[Edit] = []
        while (
            first
            and self._event_steps[first - 1] == step
            and isinstance(reply := self.journal[first - 1], Reply)
        ):
            first, edits = first - 1, reply.edits + edits
        if not self.is_in_the_past:
            del self.journal[first : self.events_done], self._event_steps[first : self.events_done]
        self.events_done = first
        return edits

    def arrive(self) -> None:
        """Repeat what happened at this step before."""
        while (
            self.events_done < len(self.journal) and self._event_steps[self.events_done] == self.state[STEPS]
        ):
            if isinstance(event := self.journal[self.events_done], int):
                self.state[NOW] = event
            elif isinstance(event, Reply):
                return
            else:
                event()
            self.events_done += 1

    def let_pass(self, seconds: float) -> None:
        """The run has gone on for this long; take a checkpoint if one is due."""
        self._seconds_run += seconds
        self._seconds_since += seconds
        if self.affords_checkpoint(self._seconds_since):
            self.take_checkpoint()

    def affords_checkpoint(self, seconds: float) -> bool:
        """Whether running for so long pays for one."""
        gap = min(max(self._seconds_run * SHARE_OF_RUN, SHORTEST_GAP), LONGEST_GAP)
        return seconds > max(gap, COST_FACTOR * min(self._costs))

    def capture(self) -> Checkpoint:
        self.world.output.write()
        pages = self.state.snapshot()
        return Checkpoint(
            self.state[STEPS], pages, self.events_done, self.world.input.position, self.world.output.total
        )

    def restore(self, checkpoint: Checkpoint) -> None:
        """Go to a checkpoint, behind or ahead."""
        output, length = self.world.output, checkpoint.output_length
        output.write()
        self._output += output.data[len(self._output) :]
        output.data += self._output[len(output.data) : length]
        self.state.restore(checkpoint.pages)
        self.world.input.refill(checkpoint.input_position)
        output.rewind(length)
        self.events_done, self._seconds_since = checkpoint.events_done, 0.0
        self.arrive()

    def checkpoint_before(self, step: int) -> Checkpoint:
        """The last that is not after this step."""
        return self.checkpoints[self._index_after(step) - 1]

    def _index_after(self, step: int) -> int:
        return bisect_right(self.checkpoints, step, key=lambda checkpoint: checkpoint.step)

    def take_checkpoint(self) -> None:
        started, step = time.perf_counter(), self.state[STEPS]
        index = self._index_after(step)
        if index and self.checkpoints[index - 1].step == step:
            return
        checkpoint = self.capture()
        shared = self.checkpoints[index - 1].pages if index else {}
        new_pages = sum(content is not shared.get(page) for page, content in checkpoint.pages.items())
        self.checkpoints.insert(index, checkpoint)
        self._bytes += new_pages * PAGE + len(checkpoint.pages) * 64
        if self._bytes > MOST_BYTES or len(self.checkpoints) > MOST_CHECKPOINTS:
            self._thin_out()
        self._costs = self._costs[1], time.perf_counter() - started if index else 0.0
        self._seconds_since = 0.0

    def _thin_out(self) -> None:
        """Drop a third of the checkpoints: those with the closest neighbours, for their distance from now."""
        now, points = self.state[STEPS], self.checkpoints
        reach = max(points[-1].step // 16, 1)

        def loss(index: int) -> float:
            return (points[index + 1].step - points[index - 1].step) / (abs(points[index].step - now) + reach)

        dropped = set(sorted(range(1, len(points) - 1, 2), key=loss)[: max(len(points) // 3, 1)])
        self.checkpoints = [point for index, point in enumerate(points) if index not in dropped]
        kept = {id(content) for point in self.checkpoints for content in point.pages.values()}
        self._bytes = len(kept) * PAGE + sum(len(point.pages) * 64 for point in self.checkpoints)

    def limit_journal(self) -> None:
        """If it is full, give up the start of the run, with at least a quarter of the events."""
        if len(self.journal) <= MOST_EVENTS:
            return
        kept = [point for point in self.checkpoints if point.events_done >= MOST_EVENTS // 4]
        kept = kept or [self.capture()]
        gone = kept[0].events_done
        del self.journal[:gone], self._event_steps[:gone]
        self.checkpoints = [point._replace(events_done=point.events_done - gone) for point in kept]
        self.events_done -= gone
