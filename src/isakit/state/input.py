"""A program's input, which it may read as bytes or as text. Compiled code reads a window on it."""

import codecs
import re

from isakit.isa import Fault
from isakit.state.buffers import State
from isakit.state.console import InputPending, Reader, parse_number
from isakit.state.runtime import INPUT, INPUT_AT, INPUT_END, INPUT_IS_ALL, TEXT_END

WINDOW = INPUT.sizes[0] - 1


class Encoding:
    """`unit` is the pattern of an ASCII character, with %b for the character."""

    def __init__(self, name: str, mark: bytes, width: int, unit: bytes) -> None:
        self.name, self.mark, self.width, self.unit = name, mark, width, unit

    def to_utf8(self, data: bytes | bytearray) -> bytes:
        return bytes(data) if self.width == 1 else data.decode(self.name, "replace").encode()

    def length_of(self, utf8: memoryview) -> int:
        return len(str(utf8, "utf-8").encode(self.name))


PLAIN = Encoding("utf-8", codecs.BOM_UTF8, 1, b"%b")
ENCODINGS = (
    PLAIN,
    # This mark starts with UTF-16's, so it comes first.
    Encoding("utf-32-le", codecs.BOM_UTF32_LE, 4, rb"%b\0\0\0"),
    Encoding("utf-32-be", codecs.BOM_UTF32_BE, 4, rb"\0\0\0%b"),
    Encoding("utf-16-le", codecs.BOM_UTF16_LE, 2, rb"%b\0"),
    Encoding("utf-16-be", codecs.BOM_UTF16_BE, 2, rb"\0%b"),
)


class Input:
    """Reading gives a value and the position after it; nothing is consumed until `seek` goes there.

    What the program `carried` comes first, in whole lines of ASCII. Positions count bytes as they came.
    """

    def __init__(
        self, state: State, carried: bytes, given: bytes, reader: Reader | None, keeps_all: bool
    ) -> None:
        self.state, self.reader, self.keeps_all = state, reader, keeps_all
        self.data = bytearray(carried + given)
        # Where the user's input starts, and where its text does: after any byte-order marks.
        self._start = self._text_start = len(carried)
        self._encoding: Encoding | None = None
        self._reads_text = self._is_plain = False
        self._slots = [state.slots[each] for each in (INPUT_END, TEXT_END)]
        self._view_number = state.areas[INPUT].number
        self._recoded_from: Encoding | None = None
        # A position, and its place in the window.
        self._origin = self._origin_at = 0
        self._detect_encoding()
        self.refill(0)

    def _detect_encoding(self) -> None:
        """Leave it open while more bytes could change it."""
        found, at = None, self._start
        # PowerShell may write a mark twice.
        while True:
            head, choice = bytes(self.data[at : at + 4]), [found] if found else ENCODINGS
            if self.reader and any(each.mark.startswith(head) and each.mark != head for each in choice):
                return
            marked = next((each for each in choice if head.startswith(each.mark)), None)
            if marked is None:
                self._encoding, self._text_start = found or PLAIN, at
                return
            found, at = marked, at + len(marked.mark)

    def _read_more(self) -> bool:
        more = self.reader() if self.reader else b""
        if more is None:
            raise InputPending
        self.data += more
        if not more:
            self.reader = None
        if self._encoding is None:
            self._detect_encoding()
        return bool(more)

    def discard(self) -> bytes:
        position = self.position
        end = max(position, self._start)
        # The space that ended the last number must stay, or a replay would read on into what comes next.
        end += (
            end > self._start
            and not self.data[end - 1 : end].isspace()
            and self.data[end : end + 1].isspace()
        )
        unread = bytes(self.data[end:])
        del self.data[end:]
        self.refill(position)
        return unread

    # The window. It holds the bytes as they came, or wide text as UTF-8, whichever was read last.

    @property
    def position(self) -> int:
        at = self.state[INPUT_AT]
        if self._recoded_from:
            self._origin += self._recoded_from.length_of(self.state.view(INPUT)[self._origin_at : at])
            self._origin_at = at
        return self._origin + at - self._origin_at

    def seek(self, position: int) -> None:
        state, now = self.state, self.position
        passed = self._recoded_from.to_utf8(self.data[now:position]) if self._recoded_from else None
        at = state[INPUT_AT] + (position - now if passed is None else len(passed))
        if at < state[TEXT_END if self._reads_text else INPUT_END]:
            state[INPUT_AT] = at
        else:
            self.refill(position)

    def refill(self, position: int) -> None:
        state, encoding = self.state, self._encoding
        if encoding and not self.keeps_all and position >= self._text_start:
            gone = position - (position - self._text_start) % encoding.width
            del self.data[:gone]
            position, self._start, self._text_start = position - gone, 0, 0
        is_in_text = (
            encoding is not None and position >= self._text_start and self._aligned(position) == position
        )
        self._origin, self._origin_at = position, 0
        self._recoded_from = encoding if is_in_text and self._reads_text and encoding is not PLAIN else None
        self._is_plain = encoding is PLAIN and (is_in_text or self._start == self._text_start)
        if self._recoded_from:
            # Two bytes of UTF-16 make three of UTF-8 at most.
            length = min(len(self.data) - position, WINDOW * 2 // 3)
            end = position + length - length % self._recoded_from.width
            window = self._recoded_from.to_utf8(self.data[position:end])
            state[INPUT_END], state[TEXT_END], state[INPUT_IS_ALL] = 0, len(window), 0
        else:
            window = bytes(self.data[position : position + WINDOW])
            state[INPUT_END] = len(window)
            carried = min(max(self._start - position, 0), len(window))
            state[TEXT_END] = len(window) if self._is_plain else carried
            state[INPUT_IS_ALL] = self.reader is None and position + len(window) == len(self.data)
        state.view(INPUT)[: len(window)] = window
        state[INPUT_AT] = 0

    def replenish(self) -> bool:
        """Compiled code has come to the window's end. False if it takes the interpreter to go on."""
        if not self._is_plain:
            return False
        state, data, (end_slot, text_end_slot) = self.state, self.data, self._slots
        end = state.registers[end_slot]
        if self._origin + end < len(data):
            if end - state[INPUT_AT] == WINDOW:
                return False
        elif not self._read_more():
            return False
        elif (new_end := len(data) - self._origin) <= WINDOW:
            # A reader may give one byte at a time, so this way is kept short.
            state.views[self._view_number][end:new_end] = data[end - new_end :]
            state.registers[end_slot] = state.registers[text_end_slot] = new_end
            return True
        self.refill(self.position)
        return True

    # Reading

    def byte(self, position: int) -> tuple[int, int]:
        self._reads_text = False
        if position < len(self.data) or self._read_more():
            return self.data[position], position + 1
        return -1, position

    def has_byte(self, position: int) -> tuple[bool, int]:
        return self.byte(position)[0] >= 0, position

    def raw(self, position: int, most: int) -> tuple[bytes, int]:
        """So many bytes, or those up to and with a newline, or all that are left."""
        self._reads_text, at, end = False, position, position + most
        while (newline := self.data.find(b"\n", at, end)) < 0:
            if (at := len(self.data)) >= end or not self._read_more():
                break
        data = bytes(self.data[position : end if newline < 0 else newline + 1])
        return data, position + len(data)

    def number(self, position: int) -> tuple[int, int]:
        if self.data[position : self._start].isspace():
            position = self._start
        position, encoding = self._text_at(position)
        start = self._find_other(rb"\s", position, encoding)
        end = self._find(encoding.unit % rb"\s", start, encoding)
        token = encoding.to_utf8(self.data[start:end])
        if not token:
            raise Fault("no-input", "a number is read, and the input has ended")
        if (number := parse_number(token)) is None:
            shown = token[:40].decode(errors="replace")
            raise Fault("no-input", f"a number is read, and the input has {shown!r}")
        return number, end

    def space(self, position: int) -> tuple[None, int]:
        """The white space up to and with the first newline."""
        position, encoding = self._text_at(position)
        end = self._find_other(rb"[^\S\n]", position, encoding)
        return None, end + encoding.width * (encoding.to_utf8(self.data[end : end + encoding.width]) == b"\n")

    def line(self, position: int) -> tuple[bytes, int]:
        position, encoding = self._text_at(position)
        end = self._find(encoding.unit % rb"\n", position, encoding)
        if position >= len(self.data):
            raise Fault("no-input", "a line is read, and the input has ended")
        line = encoding.to_utf8(self.data[position:end]).removesuffix(b"\r")
        return line, min(end + encoding.width, len(self.data))

    def _text_at(self, position: int) -> tuple[int, Encoding]:
        """Where the next character starts, and in which encoding."""
        self._reads_text = True
        if position < self._start:
            return position, PLAIN
        while self._encoding is None:
            self._read_more()
        return self._aligned(max(position, self._text_start)), self._encoding

    def _aligned(self, position: int) -> int:
        assert self._encoding
        return position + (self._text_start - position) % self._encoding.width

    def _find_other(self, passed: bytes, start: int, encoding: Encoding) -> int:
        """`_find` a character that is not of this class."""
        return self._find(rb"(?s)(?!%b).{%d}" % (encoding.unit % passed, encoding.width), start, encoding)

    def _find(self, pattern: bytes, start: int, encoding: Encoding) -> int:
        """The position of the first character from `start` on that matches, or of the input's end."""
        search, at = re.compile(pattern).search, start
        while True:
            if match := search(self.data, at):
                if (match.start() - start) % encoding.width == 0:
                    return match.start()
                at = match.start() + 1
                continue
            at = max(at, len(self.data) - encoding.width)
            if not self._read_more():
                return len(self.data)
