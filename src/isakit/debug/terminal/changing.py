"""Commands that change the machine or feed it, and those about the debugger itself."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

from isakit.debug.terminal.commands import Group, find_command
from isakit.debug.terminal.looking import EXPRESSIONS, printed
from isakit.debug.terminal.screen import STRONG
from isakit.errors import printable, refuse

if TYPE_CHECKING:
    from isakit.debug.terminal.shell import Shell

CHANGING, OTHER = Group("Changing"), Group("Other")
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
        shell.screen.say(printed(shell, assignment[1].strip()))


@CHANGING.command("input [TEXT]", "", "give the program a line of input")
def give_input(shell: Shell, text: str) -> None:
    shell.debugger.type(text.encode(errors="surrogateescape") + b"\n")
    shell.go_on()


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
    shell.screen.show_place()


@OTHER.command("help [COMMAND]", "h ?", "explain a command, or `expressions`")
def explain(shell: Shell, text: str) -> None:
    screen = shell.screen
    if text.startswith("expr"):
        screen.say(EXPRESSIONS)
    elif text:
        command = find_command(text, shell.commands)
        aliases = f"  (also {', '.join(command.aliases)})" if command.aliases else ""
        screen.say(
            screen.paint(command.usage, STRONG) + aliases, command.summary, *command.details.splitlines()
        )
    else:
        for group in shell.groups:
            screen.say(screen.paint(group.title, STRONG))
            screen.say(
                *(
                    f"  {''.join(each.aliases[:1]):<6}{each.usage:<34}{each.summary}"
                    for each in group.commands
                )
            )
        screen.say("A command may be cut short. Enter repeats a move, and Tab completes.")


@OTHER.command("quit", "q exit", "leave; so does Ctrl-D")
def leave(shell: Shell, text: str) -> None:
    shell.is_over = True
