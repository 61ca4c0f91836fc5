"""One page's machine, which obeys the page's commands and tells it the results.

Its host calls `obey` for each command, and `work` in between: from a thread, or from a browser's worker.
"""

import gc
import json
import sys
import time
import traceback
from collections.abc import Callable

from isakit.debug.messages import Arguments, parse
from isakit.diagnostics import SourceError
from isakit.errors import Error, cause_of
from isakit.isa import Machine
from isakit.web.commands import Loaded
from isakit.web.driver import FULL_SPEED
from isakit.web.view import planes_of
from isakit.web.workspace import Workspace

# How many of each may be on their way to the page, unseen. A page that falls behind gets the latest later.
IN_FLIGHT = {"view": 1, "frame": 3}
VIEW_SECONDS = 0.2  # between two views at full speed


def release_memory() -> None:
    """A history may be hundreds of megabytes, which glibc would keep for the thread that freed them."""
    gc.collect()  # A VM is full of cycles.
    if sys.platform == "linux":
        import ctypes

        if trim := getattr(ctypes.CDLL(None), "malloc_trim", None):
            trim(0)


class Session:
    """`send` takes a message as JSON, or a frame. `log` is where the user finds what is printed."""

    def __init__(self, workspace: Workspace, send: Callable[[str | bytes], object], log: str) -> None:
        self._workspace, self._send, self._log = workspace, send, log
        self._loaded: Loaded | None = None
        self._speed = FULL_SPEED
        self._credit = dict(IN_FLIGHT)
        self._stale: set[str] = set()
        self._view_due = 0.0
        self._last_frame = b""

    def obey(self, text: str) -> None:
        self._guarded(self._obey, text)

    def work(self) -> float | None:
        """Do a slice. Gives the seconds until the next is due, or None if that takes a command."""
        return self._guarded(self._work)

    def _guarded(self, action: Callable[..., float | None], *arguments: str) -> float | None:
        try:
            return action(*arguments)
        except Error as error:
            self._say("refused", message=cause_of(error))
        except Exception as error:  # Such as a bug in a machine's description. The page must not go dead.
            traceback.print_exc()
            self._unload()
            self._say("unloaded", message=f"The machine broke down: {error!r}. {self._log} says more.")
        return None

    def _say(self, kind: str, **details: object) -> None:
        self._send(json.dumps({"type": kind, **details}))

    def _work(self) -> float | None:
        if self._loaded is None:
            return None
        driver = self._loaded.driver
        before = driver.vm.steps, driver.state
        wait = driver.advance()
        if (driver.vm.steps, driver.state) != before:
            self._stale |= {"view", "frame"}
        self._publish(self._loaded)
        return wait

    def _publish(self, loaded: Loaded) -> None:
        driver = loaded.driver
        is_due = not driver.is_racing or time.monotonic() >= self._view_due
        frame, display = driver.shown_frame(), driver.display
        if display and (frame or is_due) and self._take("frame"):
            self._send_frame(frame or driver.vm.inspector.screen(), driver.vm.program.description)
        if is_due and self._take("view"):
            self._say("view", **loaded.view.describe())
            self._view_due = time.monotonic() + VIEW_SECONDS

    def _take(self, what: str) -> bool:
        """Whether there is news of this kind and the page is ready for it; if so, it counts as sent."""
        if what not in self._stale or not self._credit[what]:
            return False
        self._stale.remove(what)
        self._credit[what] -= 1
        return True

    def _send_frame(self, frame: bytes, machine: Machine) -> None:
        if frame == self._last_frame:
            self._credit["frame"] += 1
        else:
            self._send(planes_of(frame, machine))
            self._last_frame = frame

    def _obey(self, text: str) -> None:
        message = Arguments(parse(text))
        command = message.need("command", str)
        if command == "seen":
            if (what := message.need("what", str)) in IN_FLIGHT:
                self._credit[what] = min(self._credit[what] + 1, IN_FLIGHT[what])
            return
        self._stale |= {"view", "frame"}
        if command == "load":
            self._load(message)
        elif command == "unload":
            self._unload()
        elif command == "speed":
            self._speed = max(message.need("speed", int), FULL_SPEED)
            if self._loaded:
                self._loaded.driver.set_speed(self._speed)
        elif self._loaded:
            self._loaded.obey(command, message)

    def _unload(self) -> None:
        has_history = self._loaded and self._loaded.driver.vm.inspector.furthest
        self._loaded, self._last_frame = None, b""
        # In a browser every page of a machine's memory is real, and there are 2 GB for all.
        if has_history or sys.platform == "emscripten":
            release_memory()

    def _load(self, message: Arguments) -> None:
        self._unload()
        try:
            self._loaded = loaded = Loaded(self._workspace, message, self._say)
        except SourceError as error:
            first = next(each for each in error.diagnostics if each.severity == "error")
            self._say("unloaded", message=f"The program does not assemble: {first.message}")
        except Error as error:
            self._say("unloaded", message=cause_of(error))
        else:
            loaded.driver.set_speed(self._speed)
            self._say("loaded", **loaded.describe())
