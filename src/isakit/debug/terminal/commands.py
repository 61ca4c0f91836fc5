"""The table of commands. A command is a function of the shell and the rest of its line."""

from collections.abc import Callable
from typing import Generic, NamedTuple, TypeVar

from isakit.errors import did_you_mean, printable, refuse

LOCATIONS = "A LOCATION is a line (12, or file:12), a label, or *ADDRESS."

# What to do in place of those of gdb's commands that are missing.
INSTEAD = {
    "awatch rwatch": "only writes can be watched, with `watch`",
    "call return": "`set` changes registers and memory",
    "hbreak": "`break` is as fast",
    "ignore": "give the breakpoint a `condition`",
    "jump": "`set pc = ADDRESS` jumps, and `until LOCATION` runs there",
    "kill starti": "`goto 0` goes back to the first instruction",
    "layout tui": "`isakit web` shows the source and the registers side by side",
    "record": "every run is recorded",
}

Shell = TypeVar("Shell")
# It may give the line that Enter stands for next.
Action = Callable[[Shell, str], str | None]


class Command(NamedTuple, Generic[Shell]):
    name: str
    arguments: str
    aliases: tuple[str, ...]
    summary: str
    details: str
    action: Action[Shell]
    repeats: bool

    @property
    def usage(self) -> str:
        return f"{self.name} {self.arguments}".rstrip()

    def check(self, text: str) -> None:
        is_missing = not text and self.arguments and not self.arguments.startswith("[")
        if is_missing or (text and not self.arguments):
            raise refuse(f"the usage is `{self.usage}`")


class Group(Generic[Shell]):
    def __init__(self, title: str) -> None:
        self.title, self.commands = title, list[Command[Shell]]()

    def command(
        self, usage: str, aliases: str, summary: str, details: str = "", *, repeats: bool = False
    ) -> Callable[[Action[Shell]], Action[Shell]]:
        def add(action: Action[Shell]) -> Action[Shell]:
            name, _, arguments = usage.partition(" ")
            self.commands.append(
                Command(name, arguments, tuple(aliases.split()), summary, details, action, repeats)
            )
            return action

        return add


def pick(word: str, names: list[str], kind: str) -> str:
    """The name that is this word, or else the only one that begins with it."""
    found = [word] if word in names else [name for name in names if name.startswith(word)]
    if len(found) == 1:
        return found[0]
    if found:
        raise refuse(f"`{word}` may be {' or '.join(found)}")
    hint = did_you_mean(word, names) or "; `help` lists them"
    raise refuse(f"there is no {kind} `{printable(word[:40])}`{hint}")


def find_command(word: str, commands: list[Command[Shell]]) -> Command[Shell]:
    for missing, advice in INSTEAD.items():
        if word in missing.split():
            raise refuse(f"there is no command `{word}`: {advice}")
    names = {command.name: command for command in commands}
    aliases = {alias: command for command in commands for alias in command.aliases}
    return aliases.get(word) or names[pick(word, list(names), "command")]


def whole_number(text: str, what: str) -> int:
    """Such as 5000, 5,000 or 1e9."""
    digits, _, exponent = text.replace(",", "").replace("_", "").partition("e")
    if not (digits + exponent).isdecimal() or not 0 < len(digits) <= 20 or len(exponent) > 2:
        raise refuse(f"`{printable(text[:40])}` is not {what}, such as 12")
    return int(digits + "0" * int(exponent or 0))
