"""A program's input and output. Compiled code works on buffers in the state; this fills and empties them."""

import re
from collections.abc import Callable

from isakit.isa import Fault
from isakit.state.buffers import State
from isakit.state.runtime import INPUT, INPUT_AT, INPUT_END, INPUT_IS_ALL, OUTPUT, OUTPUT_END

# Gives more input: b"" at its end, None if there is none yet.
Reader = Callable[[], bytes | None]
Writer = Callable[[bytes], object]

TOKEN = rb"\s*(\S*)"
NUMBER = rb"([+-]?)(?:0[xX]([0-9a-fA-F]+)|([0-9]+))"
OUTPUT_SIZE = OUTPUT.sizes[0]
INPUT_WINDOW = INPUT.sizes[0] - 1


class InputPending(Exception):
    """The program reads, and its reader has nothing yet."""


def parse_number(token: bytes) -> int | None:
    """The token's value modulo 2 ** 64."""
    match = re.fullmatch(NUMBER, token)
    if match is None:
        return None
    sign, hexadecimal, decimal = match.groups()
    # 10 ** 64 is a multiple of 2 ** 64, so digits before the last 64 change nothing.
    return (int(sign + hexadecimal, 16) if hexadecimal else int(sign + decimal[-64:])) % (1 << 64)


def string_in(cells: memoryview) -> tuple[bytes, bool]:
    """The text in these cells up to the first zero, and whether there is one."""
    text = bytearray()
    for start in range(0, len(cells), 128):
        characters = cells[start : start + 128].tolist()
        if is_ended := 0 in characters:
            del characters[characters.index(0) :]
        if max(characters, default=0) < 256:
            text += bytes(characters)
        else:
            text += b"".join(each.to_bytes(-(-each.bit_length() // 8), "big") for each in characters)
        if is_ended:
            return bytes(text), True
    return bytes(text), False


class Input:
    """Reading gives a value and the position after it; nothing is consumed until `seek` goes there."""

    def __init__(self, state: State, given: bytes, reader: Reader | None, keeps_all: bool) -> None:
        self.state, self.reader, self.keeps_all = state, reader, keeps_all
        self.data = bytearray(given)
        self.refill(0)

    @property
    def position(self) -> int:
        return self.window_start + self.state[INPUT_AT]

    def seek(self, position: int) -> None:
        if self.window_start <= position < self.window_start + self.state[INPUT_END]:
            self.state[INPUT_AT] = position - self.window_start
        else:
            self.refill(position)

    def refill(self, position: int) -> None:
        if not self.keeps_all:
            del self.data[:position]
            position = 0
        window, state = self.data[position : position + INPUT_WINDOW], self.state
        self.window_start = position
        state.view(INPUT)[: len(window)] = window
        state[INPUT_AT], state[INPUT_END] = 0, len(window)
        state[INPUT_IS_ALL] = self.reader is None and position + len(window) == len(self.data)

    def _read_more(self) -> bool:
        more = self.reader() if self.reader else b""
        if more is None:
            raise InputPending
        if not more:
            self.reader = None
        self.data += more
        return bool(more)

    def byte(self, position: int) -> tuple[int, int]:
        if position < len(self.data) or self._read_more():
            return self.data[position], position + 1
        return -1, position

    def number(self, position: int) -> tuple[int, int]:
        while True:
            match = re.compile(TOKEN).match(self.data, position)
            assert match
            token, end = bytes(match[1]), match.end()
            if end < len(self.data) or not self._read_more():
                break
        number = parse_number(token)
        if not token:
            raise Fault("no-input", "a number is read, and the input has ended")
        if number is None:
            shown = token[:40].decode(errors="replace")
            raise Fault("no-input", f"a number is read, and the input has {shown!r}")
        return number, end

    def line(self, position: int) -> tuple[bytes, int]:
        while (end := self.data.find(b"\n", position)) < 0 and self._read_more():
            pass
        if end >= 0:
            return bytes(self.data[position:end]), end + 1
        if position == len(self.data):
            raise Fault("no-input", "a line is read, and the input has ended")
        return bytes(self.data[position:]), len(self.data)


class Output:
    """What the program wrote: kept in `data`, or passed on to a writer."""

    def __init__(self, state: State, writer: Writer | None, limit: int | None) -> None:
        self.state, self.writer, self.limit = state, writer, limit
        self.data = bytearray()
        self.total = 0
        self._end_slot = state.slots[OUTPUT_END]
        self._reopen()

    def _reopen(self) -> None:
        # Near the limit the buffer starts part full, so that compiled code stops short of passing it.
        room = OUTPUT_SIZE if self.limit is None else min(OUTPUT_SIZE, max(self.limit - self.total, 0))
        self._start = self.state.registers[self._end_slot] = OUTPUT_SIZE - room

    def write(self, data: bytes = b"") -> None:
        """Take what compiled code has buffered, then these bytes."""
        end = self.state.registers[self._end_slot]
        if end != self._start or data:
            self.data += self.state.view(OUTPUT)[self._start : end]
            self.data += data
            self.total += end - self._start + len(data)
            self._reopen()

    def flush(self) -> None:
        self.write()
        if self.writer and self.data:
            data, self.data = bytes(self.data), bytearray()
            self.writer(data)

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
