"""The shell at a keyboard, with line editing, history and completion."""

import os
import re
from collections.abc import Iterator

from prompt_toolkit import PromptSession
from prompt_toolkit.completion import CompleteEvent, Completer, Completion
from prompt_toolkit.document import Document
from prompt_toolkit.history import FileHistory, History, InMemoryHistory
from prompt_toolkit.shortcuts import CompleteStyle

from isakit.debug.terminal.looking import SUBJECTS
from isakit.debug.terminal.shell import PROMPT, Shell

LAST_WORD = re.compile(r"[\w.]*$")


class ShellCompleter(Completer):
    def __init__(self, shell: Shell) -> None:
        self._shell = shell

    def get_completions(self, document: Document, complete_event: CompleteEvent) -> Iterator[Completion]:
        command, space, rest = document.text_before_cursor.lstrip().partition(" ")
        if not space or command == "help":
            word, choices = rest if space else command, [each.name for each in self._shell.commands]
        else:
            word = LAST_WORD.findall(rest)[0]
            choices = list(SUBJECTS) if command in ("i", "info") else self._shell.debugger.scope().names()
        for choice in sorted(set(choices)):
            if choice.startswith(word):
                yield Completion(choice, -len(word))


def open_history() -> History:
    """Commands are kept from one session to the next, if there is a place to write them."""
    folder = os.path.join(os.environ.get("XDG_STATE_HOME") or os.path.expanduser("~/.local/state"), "isakit")
    path = os.path.join(folder, "debug-history")
    try:
        os.makedirs(folder, exist_ok=True)
        open(path, "ab").close()
    except OSError:
        return InMemoryHistory()
    return FileHistory(path)


def converse(shell: Shell) -> None:
    session = PromptSession[str](
        [("bold", PROMPT)],
        history=open_history(),
        completer=ShellCompleter(shell),
        complete_style=CompleteStyle.READLINE_LIKE,
        complete_while_typing=False,
    )

    def ask_input() -> str:
        """The program's own prompt serves, if it has written one."""
        line = input("" if shell.screen.open_line else "input> ")
        shell.screen.open_line = b""
        return line

    shell.ask_input = ask_input
    shell.screen.say(f"Debugging for {shell.debugger.program.machine}. `help` lists the commands.")
    shell.run(session.prompt)
