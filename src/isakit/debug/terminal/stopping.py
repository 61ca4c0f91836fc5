"""Commands that say where to stop."""

import re

from isakit.debug.points import Breakpoint, Point
from isakit.debug.terminal.commands import LOCATIONS, Group, whole_number
from isakit.debug.terminal.shell import Shell
from isakit.errors import printable, refuse

STOPPING = Group[Shell]("Stopping")


def split_condition(text: str) -> tuple[str, str | None]:
    """A bare `if` leaves a blank condition, for the parser to refuse."""
    subject, *condition = re.split(r"(?:^|\s)if\b", text, maxsplit=1)
    return subject.strip(), (condition[0].strip() or " ") if condition else None


def describe(shell: Shell, point: Point) -> str:
    if isinstance(point, Breakpoint):
        first, *others = point.positions
        kind = "temporary breakpoint" if point.is_temporary else "breakpoint"
        text = f"{kind} {point.number} at {shell.debugger.code.describe(first)}"
        text += f" and {len(others)} more" if others else ""
    elif cells := point.cells:
        extent = f"cells {cells[0]} to {cells[-1]}" if len(cells) > 1 else f"cell {cells[0]}"
        text = f"watchpoint {point.number} on writes to {point.target} ({extent})"
    else:
        text = f"watchpoint {point.number} on changes of {point.target}"
    return printable(
        text + (f" if {point.condition}" if point.condition else "") + ", disabled" * (not point.is_enabled)
    )


def here(shell: Shell) -> str:
    return f"*{shell.debugger.code.address_text(shell.debugger.vm.inspector.position)}"


def set_breakpoint(shell: Shell, text: str, is_temporary: bool) -> None:
    location, condition = split_condition(text)
    point = shell.debugger.points.add_breakpoint(
        location or here(shell), condition, is_temporary=is_temporary
    )
    shell.screen.say(describe(shell, point))


@STOPPING.command(
    "break [LOCATION] [if CONDITION]", "b br", "stop before a line, label or *address", LOCATIONS
)
def break_at(shell: Shell, text: str) -> None:
    set_breakpoint(shell, text, is_temporary=False)


@STOPPING.command("tbreak [LOCATION] [if CONDITION]", "", "the same, but only once", LOCATIONS)
def break_once(shell: Shell, text: str) -> None:
    set_breakpoint(shell, text, is_temporary=True)


@STOPPING.command(
    "watch TARGET [if CONDITION]",
    "w",
    "stop when memory is written, or a value changes",
    "A label, a number or [ADDRESS] is a word of memory, and `table@10` is ten of them.\n"
    "A stack's name is its depth. Anything else is an expression, such as a register.",
)
def watch(shell: Shell, text: str) -> None:
    target, condition = split_condition(
        re.sub(r"^-l(ocation)?\s", "", text)
    )  # gdb's option is the rule here.
    shell.screen.say(describe(shell, shell.debugger.watch(target, condition)))


@STOPPING.command("condition NUMBER [CONDITION]", "cond", "change or remove a point's condition")
def condition(shell: Shell, text: str) -> None:
    number, _, rest = text.partition(" ")
    point = shell.debugger.points[whole_number(number, "a point's number")]
    shell.debugger.points.set_condition(point, rest.strip())
    shell.screen.say(describe(shell, point))


def chosen_points(shell: Shell, text: str) -> list[Point]:
    """Such as `1 4-6`; or else all."""
    points, chosen = shell.debugger.points, list[Point]()
    for word in text.removeprefix("breakpoints").split():
        ends = [points[whole_number(end, "a point's number")].number for end in word.split("-", 1)]
        chosen += [point for point in points if min(ends) <= point.number <= max(ends)]
    return list(dict.fromkeys(chosen or points))


def remove(shell: Shell, points: list[Point]) -> None:
    for point in points:
        shell.debugger.delete(point)
        shell.screen.say(f"deleted {describe(shell, point)}")


@STOPPING.command("delete [NUMBER...]", "d", "remove these points, or all")
def delete(shell: Shell, text: str) -> None:
    remove(shell, chosen_points(shell, text))


@STOPPING.command("clear [LOCATION]", "", "remove the breakpoints here, or at a location", LOCATIONS)
def clear(shell: Shell, text: str) -> None:
    points = shell.debugger.points
    positions = points.locate(text or here(shell))
    found = [point for point in points.breakpoints() if not point.tests.keys().isdisjoint(positions)]
    if not found:
        raise refuse(f"there is no breakpoint at {shell.debugger.code.describe(positions[0])}")
    remove(shell, list(found))


def switch(shell: Shell, text: str, is_enabled: bool) -> None:
    for point in chosen_points(shell, text):
        point.is_enabled = is_enabled
        shell.screen.say(describe(shell, point))


@STOPPING.command("disable [NUMBER...]", "dis", "switch points off")
def disable(shell: Shell, text: str) -> None:
    switch(shell, text, is_enabled=False)


@STOPPING.command("enable [NUMBER...]", "", "switch them on again")
def enable(shell: Shell, text: str) -> None:
    switch(shell, text, is_enabled=True)


@STOPPING.command("breakpoints", "", "list the breakpoints and watchpoints")
def breakpoints(shell: Shell, text: str) -> None:
    shell.screen.say(*[describe(shell, point) for point in shell.debugger.points] or ["there are none"])
