"""Work that goes on in the background, on a second core if there is one, while the program runs."""

import gc
import os
import sys
from _thread import allocate_lock, start_new_thread
from collections.abc import Callable
from typing import Generic, TypeVar

Result = TypeVar("Result")

USES_THREADS = True
# How long the program's thread waits for Python each time that it comes back from native code.
SWITCH_SECONDS = 0.0002
# One job at a time bounds the memory, however many VMs there are.
BUSY = allocate_lock()
if hasattr(os, "register_at_fork"):  # A child would inherit the locks of a thread that it does not have.
    os.register_at_fork(before=BUSY.acquire, after_in_parent=BUSY.release, after_in_child=BUSY.release)


def has_second_core() -> bool:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return USES_THREADS and cores != 1


class Job(Generic[Result]):
    """It does not hold up the process's exit. Where no thread can be had, it is done at once.

    `afterwards` is called with the result, which by then others can have.
    """

    def __init__(self, work: Callable[[], Result], afterwards: Callable[[Result], object] = id) -> None:
        self._afterwards = afterwards
        self._outcome: list[Result] = []
        self._error: BaseException | None = None
        self._running = allocate_lock()
        self._running.acquire()
        try:
            if USES_THREADS:
                start_new_thread(self._do, (work,))
                return
        except RuntimeError:
            pass
        self._do(work)

    def _do(self, work: Callable[[], Result]) -> None:
        with BUSY:
            # Compiling makes a great many objects and little garbage, so collecting would double its time.
            was_collecting, interval = gc.isenabled(), sys.getswitchinterval()
            gc.disable()
            sys.setswitchinterval(min(interval, SWITCH_SECONDS))
            try:
                self._outcome.append(work())
                self._afterwards(self._outcome[0])
            except BaseException as error:
                self._error = error
            finally:
                sys.setswitchinterval(interval)
                if was_collecting:
                    gc.enable()
        self._running.release()

    def is_done(self, waiting_seconds: float = 0) -> bool:
        if waiting_seconds and self._running.acquire(timeout=waiting_seconds):
            self._running.release()
        return bool(self._outcome or self._error)

    def result(self) -> Result:
        if self._error:
            raise self._error
        return self._outcome[0]
