"""Going back in time: checkpoints of the state, and a journal of what came from outside between them."""

import time
from array import array
from bisect import bisect_right
from collections.abc import Callable
from typing import NamedTuple

from isakit.engines.session import Session
from isakit.running.handlers import Edit
from isakit.state.buffers import Snapshot
from isakit.state.layout import PAGE
from isakit.state.overlay import Overlay
from isakit.state.runtime import NOW, STEPS

MOST_BYTES = 320 << 20
MOST_CHECKPOINTS = 2000
MOST_EVENTS = 2_000_000  # 100 MB or more, or half an hour in real time
# Between two checkpoints lies this many times what one costs; and 1/25 of the run so far, within bounds.
COST_FACTOR, SHARE_OF_RUN = 32, 1 / 25
SHORTEST_GAP, LONGEST_GAP = 0.0025, 0.02  # seconds
# In between come drafts, of which only the last is kept. A first step back starts from there.
DRAFT_FACTOR, DRAFTS_IN_A_GAP = 8, 8
# A replay of this many times a checkpoint's cost is worth one.
REPLAY_FACTOR = 4


class Chore:
    """What it cost when it was last done, and how long the run has gone on since."""

    cost = seconds_since = 0.0

    def is_due(self, gap: float, factor: int) -> bool:
        return self.seconds_since > max(gap, factor * self.cost)

    def do(self, work: Callable[[], None]) -> None:
        started = time.perf_counter()
        work()
        self.cost, self.seconds_since = time.perf_counter() - started, 0.0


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
        self._seconds_run = 0.0
        self._checkpointing, self._drafting = Chore(), Chore()
        # The draft is a checkpoint whose pages are right only with the overlay.
        self._draft: Checkpoint | None = None
        self._overlay = Overlay(self.state)
        self._take_checkpoint()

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
        if self._draft and self._draft.step > step:
            self._draft = None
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

    def let_pass(self, seconds: float, goes_on: bool) -> None:
        """The run has gone on for this long; take a checkpoint or a draft if one is due.

        A draft at the end of a run would overwrite the one that a step back needs.
        """
        self._seconds_run += seconds
        self._checkpointing.seconds_since += seconds
        self._drafting.seconds_since += seconds
        gap = min(max(self._seconds_run * SHARE_OF_RUN, SHORTEST_GAP), LONGEST_GAP)
        if self._checkpointing.is_due(gap, COST_FACTOR):
            self._checkpointing.do(self._take_checkpoint)
        elif goes_on and self._drafting.is_due(gap / DRAFTS_IN_A_GAP, DRAFT_FACTOR):
            self._drafting.do(self._take_draft)

    def spare_replay(self, seconds: float) -> None:
        """It has taken this long to get here, and need not again."""
        if seconds > REPLAY_FACTOR * self._checkpointing.cost:
            self._checkpointing.do(self._take_checkpoint)
        else:
            self._drafting.do(self._take_draft)

    def capture(self) -> Checkpoint:
        return self._capture(self.state.snapshot)

    def _capture(self, pages: Callable[[], Snapshot]) -> Checkpoint:
        self.world.output.write()
        return Checkpoint(
            self.state[STEPS], pages(), self.events_done, self.world.input.position, self.world.output.total
        )

    def restore(self, checkpoint: Checkpoint) -> None:
        """Go to a checkpoint, behind or ahead."""
        output, length = self.world.output, checkpoint.output_length
        output.write()
        self._output += output.data[len(self._output) :]
        output.data += self._output[len(output.data) : length]
        (self._overlay if checkpoint is self._draft else self.state).restore(checkpoint.pages)
        self.world.input.refill(checkpoint.input_position)
        output.rewind(length)
        self.events_done = checkpoint.events_done
        self._checkpointing.seconds_since = self._drafting.seconds_since = 0.0
        self.arrive()

    def checkpoint_before(self, step: int) -> Checkpoint:
        """The last that is not after this step."""
        kept = self.checkpoints[self._index_after(step) - 1]
        return self._draft if self._draft and kept.step < self._draft.step <= step else kept

    def _index_after(self, step: int) -> int:
        return bisect_right(self.checkpoints, step, key=lambda checkpoint: checkpoint.step)

    def _take_draft(self) -> None:
        self._draft = None  # Memory may run out halfway.
        self._draft = self._capture(self._overlay.take)

    def _take_checkpoint(self) -> None:
        step = self.state[STEPS]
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
        self._draft = None
