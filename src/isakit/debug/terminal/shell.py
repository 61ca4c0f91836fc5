"""Reads commands, and reports each stop."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import TextIO

from isakit.debug.debugger import Debugger
from isakit.debug.motions import Motions
from isakit.debug.terminal.commands import Group, find_command
from isakit.debug.terminal.printing import printed
from isakit.debug.terminal.screen import ALARM, STRONG, Screen
from isakit.debug.travel import Motion
from isakit.errors import Error, cause_of, printable

PROMPT = "(isakit) "
COMMAND = re.compile(r"([^\s/]+|/)\s*(.*)", re.DOTALL)

# Gives a line without its newline. It raises EOFError at the end, and KeyboardInterrupt on Ctrl-C.
Ask = Callable[[], str]


class Shell:
    """`ask_input` gets a line for the program. Without it, input comes through the command `input`."""

    def __init__(
        self,
        groups: Sequence[Group["Shell"]],
        debugger: Debugger,
        stream: TextIO,
        errors: TextIO,
        has_colour: bool,
    ) -> None:
        self.debugger = debugger
        self.screen, self._errors = Screen(debugger, stream, has_colour), errors
        self.groups = groups
        self.commands = [command for group in groups for command in group.commands]
        self.displays: dict[int, str] = {}
        self.ask_input: Ask | None = None
        self.is_over = False
        self._repeat: str | None = None

    @property
    def motions(self) -> Motions:
        return self.debugger.motions

    def run(self, ask: Ask) -> None:
        self.debugger.go_to_source()
        self.screen.show_place()
        while not self.is_over:
            try:
                self.obey(ask())
            except EOFError:
                return
            except KeyboardInterrupt:
                continue

    def read_from(self, script: Iterator[str]) -> None:
        """Obey the lines of a file or a pipe. Each is shown, so that the output reads as a session."""

        def ask() -> str:
            try:
                line = next(script, "")
            except KeyboardInterrupt:
                line = ""
            if not line:
                raise EOFError
            self.screen.say(PROMPT + printable(line.strip() or self._repeat or ""))
            return line

        self.run(ask)

    def obey(self, line: str) -> None:
        line, self._repeat = line.strip() or self._repeat or "", None
        try:
            if line and not line.startswith("#"):
                self._repeat = self.execute(line)
        except Error as error:
            self.screen.end_line()
            print(error, file=self._errors, flush=True)

    def execute(self, line: str) -> str | None:
        """Gives the line that Enter stands for next."""
        parts = COMMAND.fullmatch(line)
        assert parts
        command = find_command(parts[1], self.commands)
        command.check(parts[2])
        return command.action(self, parts[2]) or (line if command.repeats else None)

    def move(self, motion: Motion) -> None:
        self.debugger.start(motion)
        self.go_on()

    def go_on(self) -> None:
        """Take the motion to its end, if there is one, with the program's output as it comes."""
        if not self.debugger.is_moving:
            return
        try:
            while self._advance() and self.ask_input:
                self._type_input(self.ask_input)
        except KeyboardInterrupt:
            self.debugger.stop()
            if self.ask_input and not self.screen.open_line:
                self.screen.say("")  # The terminal has echoed ^C.
        self._report()

    def _advance(self) -> bool:
        """True if the program waits for input."""
        with self.debugger.deferring_ctrl_c():
            while (pause := self.debugger.advance()) is None:
                self.screen.show_output()
        self.screen.show_output()
        return pause.reason == "input"

    def _type_input(self, ask: Ask) -> None:
        try:
            self.debugger.type(ask().encode(errors="surrogateescape") + b"\n")
        except EOFError:
            self.debugger.end_input()

    def _report(self) -> None:
        screen, pause = self.screen, self.debugger.pause
        screen.show_output()
        message = pause.message + "; give it `input TEXT` or `eof`" * (pause.reason == "input")
        if pause.fault == "no-input" and self.debugger.takes_input:
            message += "\n`discard` takes back what was typed"
        style = ALARM if pause.reason == "fault" else STRONG
        screen.say(*(screen.paint(printable(line), style) for line in message.splitlines()))
        screen.show_place()
        if pause.reason not in ("halt", "input"):
            screen.show_changes()
        self.show_displays()

    def show_displays(self) -> None:
        for number, text in self.displays.items():
            try:
                self.screen.say(f"{number}: {printed(self.debugger, self.screen, text)}")
            except Error as error:
                self.screen.say(f"{number}: {printable(text)}: {cause_of(error)}")

    @contextmanager
    def editing(self) -> Iterator[None]:
        inspector = self.debugger.vm.inspector
        furthest = inspector.furthest
        yield
        if lost := furthest - inspector.furthest:
            self.screen.say(f"the future is discarded: {lost:,} step{'s' * (lost > 1)}")
