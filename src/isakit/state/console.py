"""A program's output, and the texts of its console. Compiled code writes to a buffer, which this empties."""

import re
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

from isakit.isa import Value, constant, select
from isakit.state.buffers import State
from isakit.state.layout import Layout
from isakit.state.runtime import OUTPUT, OUTPUT_END

if TYPE_CHECKING:
    from isakit.state.reports import ReportQueue

# Gives more input: b"" at its end, None if there is none yet.
Reader = Callable[[], bytes | None]
Writer = Callable[[bytes], object]

NUMBER = rb"([+-]?)(?:0[xX]([0-9a-fA-F]+)|([0-9]+))"
OUTPUT_SIZE = OUTPUT.sizes[0]
LONGEST_RUN = 128


class InputPending(Exception):
    """The program reads, and its reader has nothing yet."""


def parse_number(token: bytes) -> int | None:
    """The token's value modulo 2 ** 64."""
    if len(token) < 20 and token.isdigit():
        return int(token)
    match = re.fullmatch(NUMBER, token)
    if match is None:
        return None
    sign, hexadecimal, decimal = match.groups()
    # 10 ** 64 is a multiple of 2 ** 64, so digits before the last 64 change nothing.
    return (int(sign + hexadecimal, 16) if hexadecimal else int(sign + decimal[-64:])) % (1 << 64)


def room_for_string(layout: Layout, address: Value, index: Value) -> tuple[Value, Value, Value]:
    """The cells that a string at this address and index may take, as `runs_in` wants them."""
    memory = layout.machine.memory
    size, addresses = layout.sizes[memory], 1 << address.bits
    if memory.mirrored:
        return address.resize(64), constant(min(size, addresses), 64), constant(addresses - 1, 64)
    most = layout.memory_map.cells_from(start := index.resize(64))
    if addresses < size:
        in_reach = addresses - address.resize(64)
        most = select(in_reach < most, in_reach, most)
    return start, most, constant(-1, 64)


def runs_in(size: int, address: int, count: int, mask: int) -> Iterator[slice]:
    """So many cells of a memory, a few at a time. Addresses wrap at the mask, and then at the size."""
    while count:
        address &= mask
        start = address % size
        length = min(count, size - start, mask + 1 - address, LONGEST_RUN)
        yield slice(start, start + length)
        address, count = address + length, count - length


def string_in(cells: memoryview, *room: int, low_bytes: bool) -> tuple[bytes, bool]:
    """The text up to the first zero, and whether there is one. `room` is the rest of what `runs_in` takes."""
    text = bytearray()
    for run in runs_in(len(cells), *room):
        characters = cells[run].tolist()
        if is_ended := 0 in characters:
            del characters[characters.index(0) :]
        if max(characters, default=0) < 256:
            text += bytes(characters)
        elif low_bytes:
            text += bytes(each & 0xFF for each in characters)
        else:
            text += b"".join(each.to_bytes(-(-each.bit_length() // 8), "big") for each in characters)
        if is_ended:
            return bytes(text), True
    return bytes(text), False


class Output:
    """What the program wrote: kept in `data`, or passed on to a writer."""

    def __init__(self, state: State, writer: Writer | None, limit: int | None) -> None:
        self.state, self.writer, self.limit = state, writer, limit
        self.data = bytearray()
        self.total = 0
        self.reports: ReportQueue | None = None
        self._end_slot = state.slots[OUTPUT_END]
        self._reopen()

    def _reopen(self) -> None:
        # Near the limit the buffer starts part full, so that compiled code stops short of passing it.
        room = OUTPUT_SIZE if self.limit is None else min(OUTPUT_SIZE, max(self.limit - self.total, 0))
        self._start = self.state.registers[self._end_slot] = OUTPUT_SIZE - room

    def write(self, data: bytes = b"") -> None:
        """Take what compiled code has buffered, then these bytes."""
        if self.reports:
            self.reports.collect(len(self.data) - self._start)
        end = self.state.registers[self._end_slot]
        if end != self._start or data:
            self.data += self.state.view(OUTPUT)[self._start : end]
            self.data += data
            self.total += end - self._start + len(data)
            self._reopen()

    def flush(self) -> None:
        self.write()
        if self.reports and self.reports.texts:
            self.reports.write(self._take_data())
        elif self.writer and self.data:
            self.writer(self._take_data())

    def _take_data(self) -> bytes:
        data, self.data = bytes(self.data), bytearray()
        return data

    @property
    def is_half_full(self) -> bool:
        """Of the buffer."""
        return self.state.registers[self._end_slot] - self._start > OUTPUT_SIZE // 2

    @property
    def is_piling_up(self) -> bool:
        return self.writer is not None and len(self.data) >= OUTPUT_SIZE // 2

    @property
    def is_over_limit(self) -> bool:
        return self.limit is not None and self.total > self.limit

    def rewind(self, total: int) -> None:
        del self.data[total:]
        self.total = total
        self._reopen()
