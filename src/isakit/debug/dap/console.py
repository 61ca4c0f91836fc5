"""The terminal's commands in the editor's debug console, for what the protocol has no request for."""

import io

from isakit.debug.dap.session import THREAD, Session
from isakit.debug.terminal import COMMANDS, Shell
from isakit.debug.travel import Motion


class ConsoleShell(Shell):
    """It leaves motions to the session, which goes on answering the editor while they run."""

    def __init__(self, session: Session, stream: io.TextIOWrapper) -> None:
        super().__init__(COMMANDS, session.debugger, stream, stream, has_colour=False)
        self._session = session

    def move(self, motion: Motion) -> None:
        self._session.move(motion)
        self.go_on()

    def go_on(self) -> None:
        if self.debugger.is_moving:
            self._session.is_running = True
            self._session.client.event("continued", threadId=THREAD)


def run_command(session: Session, line: str) -> str:
    written = io.BytesIO()
    shell = ConsoleShell(session, io.TextIOWrapper(written, "utf-8", "replace"))
    shell.execute(line.strip() or "help")
    if session.client.takes_invalidations:
        session.client.event("invalidated", areas=["all"])
    return written.getvalue().decode(errors="replace").rstrip()
