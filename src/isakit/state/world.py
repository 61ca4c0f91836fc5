"""Everything outside the machine. All that a program does not decide for itself comes through here."""

import time
from collections.abc import Callable
from functools import partial
from typing import TypeVar

from isakit.state.buffers import State
from isakit.state.console import Output, Reader, Writer
from isakit.state.input import Input

Result = TypeVar("Result")

SHORTEST_FRAME = 1 / 100
PIPE_CAPACITY = 4096


class World:
    # Calls a handler: (device, number, *arguments). It is there once one has been attached.
    ask: Callable[..., int | None]

    def __init__(
        self,
        state: State,
        *,
        carried: bytes,
        given: bytes,
        reader: Reader | None,
        writer: Writer | None,
        max_output: int | None,
        remembers: bool,
    ) -> None:
        self.state, self.reader, self.writer = state, reader, writer
        self.output = Output(state, writer and self._write, max_output)
        self.input = Input(state, carried, given, reader and self._read, keeps_all=remembers)
        self.on_report: Callable[[str], object] | None = None
        self.on_warning: Callable[[str], object] | None = None
        self.on_frame: Callable[[], object] | None = None
        self.realtime = False
        self.handlers: dict[str, dict[int, object]] = {}
        self.warnings: list[str] = []
        self.is_replaying = False
        self.is_waiting = False
        self.has_looked_for_input = False
        self.is_interrupted = False
        self._last_frame = 0.0

    def waiting_for(self, action: Callable[[], Result]) -> Result:
        """Do something that may take long and leaves the state alone, so that Ctrl-C may cut it short."""
        self.is_waiting = True
        try:
            if self.is_interrupted:
                raise KeyboardInterrupt
            return action()
        finally:
            self.is_waiting = False

    def _write(self, data: bytes) -> None:
        assert self.writer
        # A full pipe must not hold Ctrl-C up, so much output is kept for later once that has come.
        if not self.is_interrupted:
            self.waiting_for(partial(self.writer, data))
        elif len(data) <= PIPE_CAPACITY:
            self.writer(data)
        else:
            self.output.data += data

    def _read(self) -> bytes | None:
        assert self.reader
        if self.writer or self.output.reports:  # A prompt must be seen before the wait.
            self.output.flush()
        return self.waiting_for(self.reader)

    def report(self, text: str) -> None:
        if self.on_report and not self.is_replaying:
            self.output.flush()
            self.on_report(text)

    def warn(self, text: str) -> None:
        self.warnings.append(text)
        if self.on_warning:
            self.output.flush()
            self.on_warning(text)

    def wait(self, seconds: float) -> None:
        if not self.is_replaying:
            self.output.flush()
            self.waiting_for(lambda: time.sleep(seconds))

    def wait_for_display(self) -> None:
        if self.realtime:
            self.wait(max(self._last_frame + SHORTEST_FRAME - time.monotonic(), 0))
            self._last_frame = time.monotonic()

    def show_frame(self) -> None:
        if self.on_frame and not self.is_replaying:
            self.on_frame()
