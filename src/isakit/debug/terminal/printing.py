"""An expression's value as text, in the format that gdb's letters ask for."""

import re

from isakit.debug.debugger import Debugger
from isakit.debug.formats import FORMATS, in_full
from isakit.debug.terminal.screen import Screen
from isakit.errors import printable, refuse


def split_format(text: str, letters: str) -> tuple[str, str, str]:
    """`/8x table` has the count 8, the letters x and the expression."""
    match = re.fullmatch(r"(?:/([0-9]{0,9})(\S*)\s*)?(.*)", text, re.DOTALL)
    assert match
    count, given, expression = match.groups("")
    if wrong := set(given) - set(letters):
        raise refuse(f"`{printable(min(wrong))}` is no format; there are {', '.join(letters)}")
    return count, given, expression


def printed(debugger: Debugger, screen: Screen, text: str) -> str:
    _, letters, expression = split_format(text, "".join(FORMATS))
    name = printable(expression)
    for group in debugger.views.stacks():
        if group.name == expression:
            return f"{name} = {screen.slots(group)}"
    value, bits = debugger.evaluate(expression), debugger.term(expression).bits
    if letters:
        return f"{name} = {FORMATS[letters[-1]](value, bits)}"
    held = debugger.views.word(value) if debugger.code.labels_data(expression, value) else None
    return f"{name} = {in_full(value, bits)}" + (f"; [{name}] = {held.value}" if held else "")
