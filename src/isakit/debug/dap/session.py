"""A launched program as the editor knows it, and the table of the requests about it."""

import codecs
import os
from collections.abc import Callable, Hashable

from isakit.debug.dap.wire import Client
from isakit.debug.debugger import Debugger
from isakit.debug.messages import Arguments, Json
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
EXIT_CODES = {"halt": 0, "fault": 1}
INPUT_HINT = "; enter `:input TEXT` or `:eof` in the debug console"
DISCARD_HINT = "\n`:discard` in the debug console takes back what was typed"


class Session:
    def __init__(self, debugger: Debugger, client: Client, *, stops_on_entry: bool, may_stop: bool) -> None:
        self.debugger, self.client = debugger, client
        self.stops_on_entry, self.may_stop, self.stops_at_halt = stops_on_entry, may_stop, False
        # The editor replaces a whole group at a time: a file's breakpoints, the functions', and so on.
        self.groups: dict[str, dict[Hashable, Point]] = {}
        self.is_running = self.was_stepping_in = False
        self._ended_at: int | None = None
        self._decode = codecs.getincrementaldecoder("utf-8")("replace").decode

    def place(self, line: SourceLine, key: str = "source") -> Json:
        source = {"name": os.path.basename(line.file), "path": self.client.name_of(line.file)}
        return {
            key: source,
            "line": line.number - 1 + self.client.first_line,
            "column": self.client.first_column,
        }

    def position_at(self, reference: str, offset: int) -> int:
        """An instruction's reference is its position, and the protocol counts an offset from it in bytes."""
        machine = self.debugger.program.description
        return self.debugger.evaluate(reference) + offset * machine.slots // -(-machine.code.bits // 8)

    def move(self, motion: Motion, *, may_exit: bool = False) -> None:
        """With `may_exit`, a run that stands at its halt or fault and gets no further ends the session."""
        has_ended = may_exit and self.debugger.pause.reason in EXIT_CODES
        self._ended_at = self.debugger.steps if has_ended else None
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
            is_mistyped = pause.fault == "no-input" and self.debugger.takes_input
            hint = INPUT_HINT * (pause.reason == "input") + DISCARD_HINT * is_mistyped
            self.client.say(f"{pause.message}{hint}\n", "stderr" if pause.reason == "fault" else "console")
        stays = self.stops_at_halt if pause.reason == "halt" else self.may_stop
        if pause.reason in EXIT_CODES and (not stays or self.debugger.steps == self._ended_at):
            self.client.event("exited", exitCode=EXIT_CODES[pause.reason])
            self.client.event("terminated")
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


Handler = Callable[[Session, Arguments], Json | None]
