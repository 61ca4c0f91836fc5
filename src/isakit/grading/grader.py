"""Grades many submissions. This process reads all their files, so an executor's workers need none."""

import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future
from contextlib import contextmanager, suppress
from queue import Empty, SimpleQueue

from isakit.errors import Error
from isakit.grading.marking import GRACE_SECONDS, Wanted, mark
from isakit.grading.results import Result, no_points, not_graded, past_limit
from isakit.grading.spec import Spec
from isakit.grading.submissions import Contents, Given, OffLimits, Parcel, Submission, submissions_of

IN_FLIGHT = 256  # enough to keep the workers busy behind a slow submission
BYTES_IN_FLIGHT = 128 << 20  # of their files and zips
WAIT_SECONDS = 0.05  # A signal does not end a wait if it comes just before, or to another thread.


def grade(spec: Spec, files: Iterable[Given], executor: Executor | None = None) -> list[Result]:
    """A result for each submission, in their order. The results do not depend on the executor."""
    results: list[Result] = []
    grade_each(spec, files, results.append, executor)
    return results


def grade_each(
    spec: Spec, files: Iterable[Given], deliver: Callable[[Result], object], executor: Executor | None = None
) -> None:
    """Deliver each submission's result in order, and keep none. On Ctrl-C, what is finished comes first."""
    submissions = submissions_of(spec, files)
    off_limits = OffLimits(spec, submissions)
    pending: deque[Job] = deque()
    answered: SimpleQueue[Job] = SimpleQueue()

    def deliver_down_to(most: int) -> None:
        while pending:
            if result := pending[0].result:
                pending.popleft()
                deliver(result)
            elif len(pending) > most or not answered.empty():
                with suppress(Empty):
                    answered.get(timeout=WAIT_SECONDS).take_answer()
            else:
                return

    try:
        for submission in submissions:
            pending.append(Job(spec, submission, off_limits, executor, answered.put))
            has_room = executor and sum(job.contents.size for job in pending) < BYTES_IN_FLIGHT
            deliver_down_to(IN_FLIGHT if has_room else 0)
        deliver_down_to(0)
    except KeyboardInterrupt:
        for job in pending:
            if result := job.finished():
                deliver(result)
        raise
    finally:
        for job in pending:
            job.cancel()


def mark_contained(spec: Spec, parcel: Parcel) -> Result | Wanted:
    if sys.platform == "emscripten":  # A browser has no processes, and is a container itself.
        return mark(spec, parcel)
    from isakit.grading.containment import WORKERS

    return WORKERS.mark(spec, parcel)


class Job:
    """One submission on its way. It is sent again for as long as the answer is that files are wanted."""

    def __init__(
        self,
        spec: Spec,
        submission: Submission,
        off_limits: OffLimits,
        executor: Executor | None,
        on_answer: Callable[["Job"], object],
    ) -> None:
        self._spec, self._submission, self._executor, self._on_answer = spec, submission, executor, on_answer
        self.contents = Contents(submission, spec, off_limits)
        self._future: Future[Result | Wanted] | None = None
        self.result: Result | None = None
        self._seconds = 0.0
        with self._failures():
            try:
                parcel = self.contents.parcel()
            except Error as error:
                self._finish(no_points(spec, submission.path, str(error)))
            else:
                self._send(parcel)

    @contextmanager
    def _failures(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            self._finish(not_graded(self._spec, self._submission.path, error))

    def _send(self, parcel: Parcel) -> None:
        self._parcel = parcel
        if self._executor:
            self._future = self._executor.submit(mark_contained, self._spec, parcel)
        else:
            self._future = Future()
            self._future.set_result(mark_contained(self._spec, parcel))
        self._future.add_done_callback(lambda _: self._on_answer(self))

    def take_answer(self) -> None:
        assert self._future
        with self._failures():
            answer = self._future.result()
            if isinstance(answer, Result):
                self._finish(answer)
                return
            self._seconds += answer.seconds
            if self._seconds > self._spec.seconds + GRACE_SECONDS:
                self._finish(past_limit(self._spec, self._submission.path))
                return
            found = {name: self.contents.find(name) for name in answer.names}
            self._send(self._parcel._replace(files=self._parcel.files | found))

    def _finish(self, result: Result) -> None:
        submission, self._future = self._submission, None
        self.result = result._replace(
            student=submission.student,
            id=submission.id,
            is_late=submission.is_late,
            warnings=(*self.contents.notes, *result.warnings),
        )

    def finished(self) -> Result | None:
        """Without waiting, or sending anything."""
        future = self._future
        is_answered = future and future.done() and not future.cancelled() and not future.exception()
        if future and is_answered and isinstance(result := future.result(), Result):
            self._finish(result)
        return self.result

    def cancel(self) -> None:
        if self._future:
            self._future.cancel()
