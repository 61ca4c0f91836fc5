"""Commands that change the machine or feed it."""

import re

from isakit.debug.terminal.commands import Group
from isakit.debug.terminal.printing import printed
from isakit.debug.terminal.shell import Shell
from isakit.errors import printable, refuse

CHANGING = Group[Shell]("Changing")
ASSIGNMENT = re.compile(r"(?:var(?:iable)?\s+(?!=))?(.+?)(?<![<>=!])=(?!=)(.*)")


@CHANGING.command(
    "set TARGET = VALUE",
    "",
    "change a register, a variable or memory",
    "In the past, this discards the future.",
)
def assign(shell: Shell, text: str) -> None:
    if not (assignment := ASSIGNMENT.fullmatch(text)):
        raise refuse("the usage is `set TARGET = VALUE`, as in `set [100] = 7`")
    with shell.editing():
        shell.debugger.assign(assignment[1], assignment[2])
        shell.screen.say(printed(shell.debugger, shell.screen, assignment[1].strip()))


@CHANGING.command("input [TEXT]", "", "give the program a line of input")
def give_input(shell: Shell, text: str) -> None:
    shell.debugger.type(text.encode(errors="surrogateescape") + b"\n")
    shell.go_on()


@CHANGING.command(
    "discard",
    "",
    "take back the typed input that is not read yet",
    "To take back more, go back to before it was read. This discards the future.",
)
def discard_input(shell: Shell, text: str) -> None:
    with shell.editing():
        unread = shell.debugger.discard_input().decode(errors="replace").strip()
        shell.screen.say(f"discarded: {printable(unread[:200])}" if unread else "no input is waiting")


@CHANGING.command("eof", "", "end the program's input")
def end_input(shell: Shell, text: str) -> None:
    shell.debugger.end_input()
    shell.go_on()


@CHANGING.command("key KEY [up]", "", "press or release a key: a character, or a code")
def key(shell: Shell, text: str) -> None:
    name = text.removesuffix(" up").strip()
    code = ord(name) if len(name) == 1 else shell.debugger.evaluate(name)
    if not 0 <= code <= 0x10FFFF:
        raise refuse(f"`{printable(name)}` is no key's code")
    with shell.editing():
        shell.debugger.vm.key(code, is_down=name == text)
    shell.debugger.select_frame(0)
    shell.screen.show_place()
