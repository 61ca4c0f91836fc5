"""The console's routines for compiled Python. One that says it failed leaves the work to the interpreter."""

import re
from array import array

from isakit.isa.arithmetic import to_signed
from isakit.state.console import parse_number, runs_in, string_in
from isakit.state.layout import Layout
from isakit.state.runtime import COMPILED, INPUT, OUTPUT

Views = list[memoryview]

TOKEN, LINE = re.compile(rb"\s*(\S*)"), re.compile(rb"([^\n]*)\n")


def write_number(layout: Layout, views: Views, end: int, number: int, is_signed: int) -> int:
    text = b"%d" % (to_signed(number, 64) if is_signed else number)
    views[layout.areas[OUTPUT].number][end : end + len(text)] = text
    return end + len(text)


def main_memory(layout: Layout, views: Views) -> memoryview:
    area = layout.areas[layout.machine.memory]
    return views[area.number][::-1] if area.is_reversed else views[area.number]


def write_string(
    layout: Layout, views: Views, end: int, address: int, most: int, mask: int, top: int
) -> tuple[int, bool]:
    output = views[layout.areas[OUTPUT].number]
    text, is_ended = string_in(runs_in(main_memory(layout, views), address, most, mask), low_bytes=not top)
    if not is_ended or end + len(text) > len(output):
        return end, False
    output[end : end + len(text)] = text
    return end + len(text), True


def read_number(layout: Layout, views: Views, at: int, end: int, is_all: int) -> tuple[int, int, bool]:
    token = TOKEN.match(views[layout.areas[INPUT].number], at, end)
    assert token
    number = parse_number(bytes(token[1]))
    return number or 0, token.end(), number is not None and (token.end() < end or bool(is_all))


def find_line(
    layout: Layout, views: Views, at: int, end: int, address: int, most: int, mask: int
) -> tuple[int, int, bool]:
    line = LINE.match(views[layout.areas[INPUT].number], at, end)
    if line is None:
        return 0, at, False
    length = len(bytes(line[1]).removesuffix(b"\r"))
    start = address % (size := len(main_memory(layout, views)))
    flags = views[layout.areas[COMPILED].number][start : start + length + 1]
    is_on_code = layout.machine.code is layout.machine.memory and any(flags)
    return length, line.end(), length < min(most, size - start, mask + 1 - address) and not is_on_code


def store_line(layout: Layout, views: Views, at: int, length: int, address: int, mask: int) -> None:
    """`find_line` has left a line that wraps to the interpreter."""
    cells, line = main_memory(layout, views), views[layout.areas[INPUT].number][at : at + length]
    start = address % len(cells)
    cells[start : start + length + 1] = array(cells.format, [*line, 0])
