"""Commands that move through the run, and those that say where to stop."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

from isakit.debug.points import Breakpoint, Point
from isakit.debug.terminal.commands import Group, whole_number
from isakit.errors import printable

if TYPE_CHECKING:
    from isakit.debug.terminal.shell import Shell

MOVING, STOPPING = Group("Moving"), Group("Stopping")
LOCATIONS = "A LOCATION is a line (12, or file:12), a label, or *ADDRESS."


def add_step(name: str, alias: str, summary: str, *, over: bool, by_line: bool, backward: bool) -> None:
    @MOVING.command(f"{name} [N]", alias, summary, repeats=True)
    def step(shell: Shell, text: str) -> None:
        motion = shell.motions.step_over if over else shell.motions.step
        shell.move(motion(whole_number(text or "1", "a count"), backward=backward, by_line=by_line))


add_step("step", "s", "do one line, into calls", over=False, by_line=True, backward=False)
add_step("next", "n", "do one line, over calls", over=True, by_line=True, backward=False)
add_step("stepi", "si", "do one instruction", over=False, by_line=False, backward=False)
add_step("nexti", "ni", "do one instruction, over calls", over=True, by_line=False, backward=False)


@MOVING.command("finish", "fin out", "run until the open call returns", repeats=True)
def finish(shell: Shell, text: str) -> None:
    shell.move(shell.motions.step_out())


@MOVING.command("continue", "c", "run until something stops it; Ctrl-C does", repeats=True)
def resume(shell: Shell, text: str) -> None:
    shell.move(shell.motions.resume())


@MOVING.command("until LOCATION", "u advance", "run to a location", LOCATIONS, repeats=True)
def until(shell: Shell, text: str) -> None:
    shell.move(shell.motions.run_to(text))


@MOVING.command("run", "r", "go to step 0 and continue; input and edits are replayed")
def run(shell: Shell, text: str) -> None:
    shell.debugger.go_to(0)
    shell.move(shell.motions.begin())


add_step("reverse-step", "rs", "undo one line", over=False, by_line=True, backward=True)
add_step("reverse-next", "rn", "undo one line, over calls", over=True, by_line=True, backward=True)
add_step("reverse-stepi", "rsi back", "undo one instruction", over=False, by_line=False, backward=True)
add_step("reverse-nexti", "rni", "undo one instruction, over calls", over=True, by_line=False, backward=True)


@MOVING.command("reverse-finish", "rf", "go back to before the open call", repeats=True)
def reverse_finish(shell: Shell, text: str) -> None:
    shell.move(shell.motions.step_out(backward=True))


@MOVING.command("reverse-continue", "rc", "run backwards until something stops it", repeats=True)
def reverse_continue(shell: Shell, text: str) -> None:
    shell.move(shell.motions.resume(backward=True))


@MOVING.command("goto STEP", "g", "go to a step, behind or ahead", "`goto end` goes to the furthest so far.")
def goto(shell: Shell, text: str) -> None:
    step = shell.debugger.vm.inspector.furthest if text == "end" else whole_number(text, "a step's number")
    shell.move(shell.motions.go_to(step))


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


def set_breakpoint(shell: Shell, text: str, is_temporary: bool) -> None:
    location, condition = split_condition(text)
    debugger = shell.debugger
    location = location or f"*{debugger.code.address_text(debugger.vm.inspector.position)}"
    shell.screen.say(
        describe(shell, debugger.points.add_breakpoint(location, condition, is_temporary=is_temporary))
    )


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
    shell.screen.say(describe(shell, shell.debugger.watch(*split_condition(text))))


@STOPPING.command("condition NUMBER [CONDITION]", "cond", "change or remove a point's condition")
def condition(shell: Shell, text: str) -> None:
    number, _, rest = text.partition(" ")
    (point,) = chosen_points(shell, number)
    shell.debugger.points.set_condition(point, rest.strip())
    shell.screen.say(describe(shell, point))


def chosen_points(shell: Shell, text: str) -> list[Point]:
    points = shell.debugger.points
    chosen = [points[whole_number(word, "a point's number")] for word in text.split()]
    return list(dict.fromkeys(chosen or points))


@STOPPING.command("delete [NUMBER...]", "d", "remove these points, or all")
def delete(shell: Shell, text: str) -> None:
    for point in chosen_points(shell, text):
        shell.debugger.delete(point)
        shell.screen.say(f"deleted {describe(shell, point)}")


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
