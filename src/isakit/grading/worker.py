"""A process that marks submissions, and is watched for the time and memory that each takes."""

import gc
import math
import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Future
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from multiprocessing import resource_tracker
from multiprocessing.util import Finalize

import psutil
from loky import ProcessPoolExecutor

from isakit.grading.marking import GRACE_SECONDS, RESERVE, Wanted, mark
from isakit.grading.results import Result, not_graded
from isakit.grading.spec import Spec
from isakit.grading.submissions import Parcel

MEMORY = 512 << 20  # beyond what the spec itself asks for
OWN_ADDRESSES = 400 << 20  # what Python, wasmtime and a machine reserve, and hardly use
BLOATED = 200 << 20  # A worker of this size is replaced, so that no student pays for another's memory.
M_ARENA_MAX = -8
POLL_SECONDS = 0.05
STUCK_POLLS = 2400  # two minutes without any work


class OutOfTime(Exception):
    pass


class Worker:
    """A pool of one, since ending a process ends its whole pool. Start one at a time."""

    def __init__(self, is_forked: bool = False) -> None:
        _spare_addresses()
        context = multiprocessing.get_context("fork") if is_forked else None
        with _starting():
            self._pool = ProcessPoolExecutor(1, context=context, initializer=_serve, initargs=(os.getpid(),))
            if not is_forked and sys.platform != "win32":
                resource_tracker.ensure_running()  # loky would start it, which unblocks the signals.
            with _signals_blocked():
                self._pid: Future[int] = self._pool.submit(os.getpid)
        # This also runs at exit, before multiprocessing would wait for the process for ever.
        self.close = Finalize(self, self._pool.shutdown, kwargs={"kill_workers": True}, exitpriority=30)
        self._process: psutil.Process | None = None
        self._spec: Spec | None = None
        self.is_bloated = False

    @property
    def is_fresh(self) -> bool:
        return self._process is None

    def mark(self, spec: Spec, parcel: Parcel, on_poll: Callable[[], None]) -> Result | Wanted:
        """It raises OutOfTime or MemoryError past a limit, and BrokenExecutor if the process is lost."""
        process = self._process = self._process or psutil.Process(self._pid.result())
        news, self._spec = None if spec == self._spec else _from_anywhere(spec), spec
        task: Future[Result | Wanted] = self._pool.submit(_mark, news, parcel)
        with suppress(TimeoutError):
            return task.result(POLL_SECONDS)  # Most are done before a look would be worth its price.
        started = seconds = _seconds_of(process)
        idle_polls = 0
        while idle_polls < STUCK_POLLS:
            memory = process.memory_info()
            self.is_bloated = memory.rss > BLOATED or memory.vms > _address_space() - MEMORY
            if memory.rss > most_memory(spec):
                raise MemoryError
            if seconds - started > most_seconds(spec):
                raise OutOfTime
            on_poll()
            with suppress(TimeoutError):
                return task.result(POLL_SECONDS)
            before, seconds = seconds, _seconds_of(process)
            idle_polls = idle_polls + 1 if seconds == before else 0
        raise BrokenExecutor


def most_seconds(spec: Spec) -> float:
    """A run stops by itself before this, so what takes longer is assembling, or cannot be interrupted."""
    return spec.seconds * (1 + RESERVE) + sum(case.max_seconds or 0 for case in spec.cases) + GRACE_SECONDS


def most_memory(spec: Spec) -> int:
    return MEMORY + max(16 * (case.memory_size or 0) + 4 * case.max_output for case in spec.cases)


def _seconds_of(process: psutil.Process) -> float:
    times = process.cpu_times()
    return times.user + times.system


def _from_anywhere(spec: Spec) -> Spec:
    """A worker stays in the folder where it was started."""
    is_file = spec.machine and ".py" in spec.machine.lower()
    return replace(spec, machine=os.path.abspath(spec.machine)) if spec.machine and is_file else spec


def _address_space() -> float:
    """What `ulimit -v` allows."""
    if sys.platform == "win32":
        return math.inf
    import resource

    limit = resource.getrlimit(resource.RLIMIT_AS)[0]
    return math.inf if limit == resource.RLIM_INFINITY else limit


def _spare_addresses() -> None:
    """glibc reserves 64 MB for each thread, and each worker costs three: a few would use up `ulimit -v`."""
    if sys.platform == "linux" and _address_space() < math.inf:
        import ctypes

        with suppress(AttributeError):
            ctypes.CDLL(None).mallopt(M_ARENA_MAX, 1)


@contextmanager
def _starting() -> Iterator[None]:
    with ExitStack() as undo:
        # Python would import from the current folder, where a student may have put a `pickle.py`.
        if not os.environ.get("PYTHONSAFEPATH"):
            os.environ["PYTHONSAFEPATH"] = "1"
            undo.callback(os.environ.pop, "PYTHONSAFEPATH")
        # A daemon, such as a worker of Dask, may have no children lest they outlive it. This one cannot.
        current = multiprocessing.current_process()
        undo.callback(setattr, current, "daemon", current.daemon)
        current.daemon = False
        yield


@contextmanager
def _signals_blocked() -> Iterator[None]:
    """The worker inherits this. A signal to the whole group is for the process that writes the reports."""
    with ExitStack() as undo:
        if sys.platform != "win32":
            before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT, signal.SIGTERM, signal.SIGHUP})
            undo.callback(signal.pthread_sigmask, signal.SIG_SETMASK, before)
        yield


# The rest runs in the worker.

_specs: list[Spec] = []


def _serve(parent: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    _spare_addresses()
    gc.set_threshold(100_000)  # Assembling makes many objects and little garbage.
    threading.Thread(target=_end_with, args=(parent,), daemon=True).start()


def _end_with(parent: int) -> None:
    while psutil.pid_exists(parent) if sys.platform == "win32" else os.getppid() == parent:
        time.sleep(0.2)
    os._exit(1)


def _mark(spec: Spec | None, parcel: Parcel) -> Result | Wanted:
    """None stands for the spec of last time."""
    if spec:
        _specs[:] = [spec]
    try:
        return mark(_specs[0], parcel)
    except MemoryError:
        if _address_space() >= OWN_ADDRESSES + MEMORY:
            raise
    return not_graded(_specs[0], parcel.path, "this process may use less memory than a submission is allowed")
