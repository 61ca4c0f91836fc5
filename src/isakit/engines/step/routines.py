"""The console's routines for compiled Python. One that says it failed leaves the work to the interpreter."""

import re
from array import array

from isakit.isa.arithmetic import to_signed
from isakit.state.console import parse_number, string_in
from isakit.state.layout import Layout
from isakit.state.runtime import COMPILED, INPUT, OUTPUT

Views = list[memoryview]

TOKEN, LINE = re.compile(rb"\s*(\S*)"), re.compile(rb"([^\n]*)\n")


def write_number(layout: Layout, views: Views, end: int, number: int, is_signed: int) -> int:
    text = b"%d" % (to_signed(number, 64) if is_signed else number)
    views[layout.areas[OUTPUT].number][end : end + len(text)] = text
    return end + len(text)


def write_string(layout: Layout, views: Views, end: int, start: int, last: int, top: int) -> tuple[int, bool]:
    area, output = layout.areas[layout.machine.memory], views[layout.areas[OUTPUT].number]
    cells = views[area.number][::-1] if area.is_reversed else views[area.number]
    text, is_ended = string_in(cells[start : last + 1], low_bytes=not top)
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
    layout: Layout, views: Views, at: int, end: int, start: int, last: int
) -> tuple[int, int, bool]:
    line = LINE.match(views[layout.areas[INPUT].number], at, end)
    if line is None:
        return 0, at, False
    length = len(bytes(line[1]).removesuffix(b"\r"))
    flags = views[layout.areas[COMPILED].number][start : start + length + 1]
    is_on_code = layout.machine.code is layout.machine.memory and any(flags)
    return length, line.end(), start + length <= last and not is_on_code


def store_line(layout: Layout, views: Views, at: int, length: int, start: int) -> None:
    area = layout.areas[layout.machine.memory]
    cells = views[area.number][::-1] if area.is_reversed else views[area.number]
    line = views[layout.areas[INPUT].number][at : at + length]
    cells[start : start + length + 1] = array(cells.format, [*line, 0])
