"""The console's routines for compiled Python. One that says it failed leaves the work to the interpreter."""

import re
from array import array
from functools import partial
from itertools import islice

from isakit.isa.arithmetic import to_signed
from isakit.state.console import parse_number, runs_in, string_in
from isakit.state.layout import Layout
from isakit.state.runtime import COMPILED, INPUT, OUTPUT

Views = list[memoryview]

TOKEN, BLANKS, LINE = map(re.compile, [rb"\s*(\S*)", rb"[^\S\n]+", rb"[^\n]+"])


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
    text, is_ended = string_in(main_memory(layout, views), address, most, mask, low_bytes=not top)
    if not is_ended or end + len(text) > len(output):
        return end, False
    output[end : end + len(text)] = text
    return end + len(text), True


def write_bytes(layout: Layout, views: Views, end: int, address: int, count: int, mask: int) -> int:
    cells = main_memory(layout, views)
    text = bytes(cell & 0xFF for run in runs_in(len(cells), address, count, mask) for cell in cells[run])
    views[layout.areas[OUTPUT].number][end : end + count] = text
    return end + count


def read_number(layout: Layout, views: Views, at: int, end: int, is_all: int) -> tuple[int, int, bool]:
    token = TOKEN.match(views[layout.areas[INPUT].number], at, end)
    assert token
    number = parse_number(bytes(token[1]))
    return number or 0, token.end(), number is not None and (token.end() < end or bool(is_all))


def skip_blanks(layout: Layout, views: Views, at: int, end: int, passed: re.Pattern[bytes] = BLANKS) -> int:
    found = passed.match(views[layout.areas[INPUT].number], at, end)
    return found.end() if found else at


find_newline = partial(skip_blanks, passed=LINE)


def touches_code(layout: Layout, views: Views, address: int, count: int, mask: int) -> bool:
    flags, size = views[layout.areas[COMPILED].number], len(main_memory(layout, views))
    return any(any(flags[run]) for run in runs_in(size, address, count, mask))


def store_input(
    layout: Layout, views: Views, at: int, copied: int, tail: int, address: int, count: int, mask: int
) -> None:
    cells = main_memory(layout, views)
    text = iter([*views[layout.areas[INPUT].number][at : at + copied], tail, 0])
    for run in runs_in(len(cells), address, count, mask):
        cells[run] = array(cells.format, islice(text, run.stop - run.start))
