"""Commands about the debugger itself."""

from isakit.debug.terminal.commands import Group, find_command
from isakit.debug.terminal.screen import STRONG
from isakit.debug.terminal.shell import Shell
from isakit.debug.terminal.values import EXPRESSIONS

OTHER = Group[Shell]("Other")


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
