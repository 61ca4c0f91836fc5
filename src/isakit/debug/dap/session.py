"""A launched program as the editor knows it, and the table of the requests about it."""

import codecs
import os
from collections.abc import Callable, Hashable

from isakit.debug.dap.wire import Arguments, Client, Json
from isakit.debug.debugger import Debugger
from isakit.debug.points import Point
from isakit.debug.travel import Motion, Pause
from isakit.program import SourceLine

THREAD = 1
# Of a slice, after which new requests are looked at.
SECONDS = 0.02
REASONS = {
    "step": "step",
    "start": "entry",
    "watch": "data breakpoint",
    "fault": "exception",
    "break": "breakpoint",
}
POINT_REASONS = {"functions": "function breakpoint", "instructions": "instruction breakpoint"}
INPUT_HINT = "; enter `:input TEXT` or `:eof` in the debug console"


class Session:
    def __init__(self, debugger: Debugger, client: Client, *, stops_on_entry: bool, may_stop: bool) -> None:
        self.debugger, self.client = debugger, client
        self.stops_on_entry, self.may_stop, self.stops_at_halt = stops_on_entry, may_stop, False
        # The editor replaces a whole group at a time: a file's breakpoints, the functions', and so on.
        self.groups: dict[str, dict[Hashable, Point]] = {}
        self.is_running = self.was_stepping_in = False
        self._faulted_at: int | None = None
        self._decode = codecs.getincrementaldecoder("utf-8")("replace").decode

    def place(self, line: SourceLine, key: str = "source") -> Json:
        source = {"name": os.path.basename(line.file), "path": os.path.abspath(line.file)}
        return {
            key: source,
            "line": line.number - 1 + self.client.first_line,
            "column": self.client.first_column,
        }

    def move(self, motion: Motion, *, ends_at_same_fault: bool = False) -> None:
        is_faulted = ends_at_same_fault and self.debugger.pause.reason == "fault"
        self._faulted_at = self.debugger.steps if is_faulted else None
        self.debugger.start(motion)
        self.is_running = True

    def advance(self) -> None:
        pause = self.debugger.advance(SECONDS)
        self.client.say(self._decode(self.debugger.new_output()), "stdout")
        self.client.say(self.debugger.new_reports())
        if pause:
            self.is_running = False
            self._report(pause)

    def _report(self, pause: Pause) -> None:
        if pause.reason not in ("step", "breakpoint", "halt", "paused"):
            hint = INPUT_HINT * (pause.reason == "input")
            self.client.say(f"{pause.message}{hint}\n", "stderr" if pause.reason == "fault" else "console")
        if pause.reason == "halt" and not self.stops_at_halt:
            self._exit(0)
        elif pause.reason == "fault" and (self.debugger.steps == self._faulted_at or not self.may_stop):
            self._exit(1)
        else:
            self.stopped(self._reason(pause), pause)

    def _reason(self, pause: Pause) -> str:
        if pause.reason != "breakpoint":
            return REASONS.get(pause.reason, "pause")
        groups = [name for name, points in self.groups.items() if pause.points[0] in points.values()]
        return POINT_REASONS.get("".join(groups), "breakpoint")

    def stopped(self, reason: str, pause: Pause) -> None:
        details: Json = {"description": pause.message, "text": pause.message} if pause.message else {}
        if pause.points:
            details["hitBreakpointIds"] = [point.number for point in pause.points]
        self.client.event("stopped", reason=reason, threadId=THREAD, allThreadsStopped=True, **details)

    def _exit(self, code: int) -> None:
        self.client.event("exited", exitCode=code)
        self.client.event("terminated")


Handler = Callable[[Session, Arguments], Json | None]
