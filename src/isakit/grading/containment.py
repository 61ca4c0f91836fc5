"""Marks each submission in a worker. Every executor's task comes here, so all have the same limits."""

import os
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor
from contextlib import contextmanager

import psutil

from isakit.grading.marking import Wanted
from isakit.grading.results import Result, not_graded, past_limit
from isakit.grading.spec import Spec
from isakit.grading.submissions import Parcel
from isakit.grading.worker import OutOfTime, Worker


class Workers:
    """Those of this process, which its threads share. An idle one stays until the process ends."""

    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        self._idle: list[Worker] = []
        self._start_lock = threading.Lock()
        # Tasks then give up with KeyboardInterrupt. A signal's handler sets it, and so it has no lock.
        self.is_stopping = False
        self._cores = threading.Semaphore(os.cpu_count() or 1)

    def fork_first(self) -> None:
        """Spare the first worker a start of Python. It shares our memory, so that must be small."""
        if sys.platform == "linux" and threading.active_count() == 1:
            self._idle.append(Worker(is_forked=True))

    def mark(self, spec: Spec, parcel: Parcel) -> Result | Wanted:
        with self._cores:
            worker = self._take(may_be_used=True)
            # What an earlier submission left behind may be the cause of a failure, so a new worker decides.
            is_final = worker.is_fresh
            result, is_sound = self._try(worker, spec, parcel)
            if not is_sound and not is_final:
                result, _ = self._try(self._take(may_be_used=False), spec, parcel)
        return result

    @contextmanager
    def stopping(self) -> Iterator[None]:
        """Within this, tasks give up. After it, no worker is left."""
        self.is_stopping = True
        try:
            yield
        finally:
            self.is_stopping = False
            while self._idle:
                self._idle.pop().close()

    def _give_up_if_stopping(self) -> None:
        if self.is_stopping:
            raise KeyboardInterrupt

    def _take(self, may_be_used: bool) -> Worker:
        with self._start_lock:
            self._give_up_if_stopping()
            return self._idle.pop() if may_be_used and self._idle else Worker()

    def _try(self, worker: Worker, spec: Spec, parcel: Parcel) -> tuple[Result | Wanted, bool]:
        """The result, and whether it owes nothing to the state of the worker."""
        is_reusable = False
        try:
            result = worker.mark(spec, parcel, self._give_up_if_stopping)
            is_sound = not isinstance(result, Result) or result.is_graded
            is_reusable = is_sound and not worker.is_bloated
            return result, is_sound
        except OutOfTime:
            return past_limit(spec, parcel.path), True
        except MemoryError:
            return past_limit(spec, parcel.path, "memory limit"), False
        except (BrokenExecutor, psutil.Error):
            return not_graded(spec, parcel.path, "the process that was marking it died"), False
        finally:
            if is_reusable:
                self._idle.append(worker)
            else:
                worker.close()


WORKERS = Workers()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=WORKERS.reset)
