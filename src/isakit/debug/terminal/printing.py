"""An expression's value as text, in the format that gdb's letters ask for."""

import re

from isakit.debug.debugger import Debugger
from isakit.debug.formats import FORMATS, in_full
from isakit.debug.terminal.screen import Screen
from isakit.errors import printable, refuse

MOST_PRINTED = 200


def split_format(text: str, letters: str) -> tuple[str, str, str]:
    """`/8x table` has the count 8, the letters x and the expression."""
    match = re.fullmatch(r"(?:/([0-9]{0,9})(\S*)\s*)?(.*)", text, re.DOTALL)
    assert match
    count, given, expression = match.groups("")
    if wrong := set(given) - set(letters):
        raise refuse(f"`{printable(min(wrong))}` is no format; there are {', '.join(letters)}")
    return count, given, expression


def printed(debugger: Debugger, screen: Screen, text: str) -> str:
    _, letters, expression = split_format(text, "".join(FORMATS) + "i")
    if "i" in letters:
        return instruction_text(debugger, expression)
    if "@" in expression and expression not in debugger.program.labels:
        return row_text(debugger, expression, letters)
    name = printable(expression)
    for group in debugger.views.stacks():
        if group.name == expression:
            return f"{name} = {screen.slots(group)}"
    value, bits = debugger.evaluate(expression), debugger.term(expression).bits
    if letters:
        return f"{name} = {FORMATS[letters[-1]](value, bits)}"
    held = debugger.views.word(value) if debugger.code.labels_data(expression, value) else None
    return f"{name} = {in_full(value, bits)}" + (f"; [{name}] = {held.value}" if held else "")


def instruction_text(debugger: Debugger, address: str) -> str:
    is_next = address.lower() in ("", "pc", "$pc")
    position = debugger.vm.inspector.position if is_next else debugger.points.locate(f"*{address}")[0]
    return printable(f"{debugger.code.address_text(position)}: {debugger.views.instruction(position).text}")


def row_text(debugger: Debugger, expression: str, letters: str) -> str:
    """`table[2]@8` is eight words from there on, as it is for a watchpoint."""
    cells, count = (
        debugger.points.watchpoint(expression).cells,
        debugger.evaluate(expression.partition("@")[2]),
    )
    assert cells
    words = debugger.views.words(cells.start, min(count, MOST_PRINTED), len(cells) // count)
    texts = [FORMATS[letters[-1]](word.value, word.bits) if letters else str(word.value) for word in words]
    return f"{printable(expression)} = {{{', '.join(texts + ['...'] * (count > MOST_PRINTED))}}}"
