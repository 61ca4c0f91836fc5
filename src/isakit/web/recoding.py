"""From an edited text back to a file's bytes, so that only what was edited changes.

The editor's text has lost what reading takes away: the encoding, the byte-order mark, the kind of each line
end and of each space. A *raw* text still has all that, and encodes to the file's bytes exactly.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from difflib import SequenceMatcher, get_close_matches
from itertools import takewhile
from operator import eq

from isakit.files.text import decode, tidy

MARK = "\ufeff"
WIDE_CODECS = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be")
LINE = re.compile(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+")
CHARACTER = re.compile(rf"{MARK}*(?:\r\n|.)", re.DOTALL)  # what one character of the editor's stands for
STRAY = re.compile("[\udc80-\udcff]")  # a byte that is no UTF-8
# Comparing takes time by the square of a length.
MOST_LINES_COMPARED, MOST_LINES_SEARCHED, LONGEST_LINE_COMPARED = 2000, 50, 1000


def recode(text: str, old: bytes) -> bytes:
    """`text` as a new version of the file `old`. It always reads back as that text."""
    file = RawFile(old)
    for spell in (as_windows_1252, str) if file.is_single_byte else (str,):
        content = file.edited(text, spell)
        if tidy(decode(content)) == tidy(text):
            return content
    return text.encode(errors="replace")


def as_windows_1252(text: str) -> str:
    """A character that it lacks stays UTF-8, which isakit reads among the others."""
    spelled = (each.encode("cp1252", "ignore").decode("ascii", "surrogateescape") or each for each in text)
    return text if text.isascii() else "".join(spelled)


class RawFile:
    def __init__(self, content: bytes) -> None:
        text = tidy(decode(content))
        self._codec, self._errors = codec_of(content, text)
        whole = len(content) - len(content) % len("\n".encode(self._codec))
        raw = content[:whole].decode(self._codec, self._errors)
        self._head = MARK if raw.startswith(MARK) else ""
        self._lines = LINE.findall(text)
        self._raw_lines = LINE.findall(raw, len(self._head))[: len(self._lines)]
        if self._lines:  # DOS's end-of-file mark, and what follows it, belong to no line.
            self._raw_lines[-1] = "".join(CHARACTER.findall(self._raw_lines[-1])[: len(self._lines[-1])])
        self._tail = content[len(self._encoded(self._head + "".join(self._raw_lines))) :]
        self._line_end = Counter(re.findall(r"\r\n?|\n", raw) or "\n").most_common(1)[0][0]
        strays = len(STRAY.findall(raw)) if self._codec == "utf-8" else 0
        self.is_single_byte = 2 * strays > len(raw) - len(raw.encode("ascii", "ignore"))

    def _encoded(self, raw: str) -> bytes:
        return raw.encode(self._codec, self._errors)

    def edited(self, text: str, spell: Callable[[str], str]) -> bytes:
        """`spell` gives the raw form of what is new."""
        lines = LINE.findall(text.encode(errors="replace").decode())
        known = dict(zip(self._lines, self._raw_lines, strict=True))  # for a line that was moved or copied
        raw = []

        def fresh(part: str) -> str:
            return spell(part).replace("\n", self._line_end)

        for is_equal, old, new in differences(self._lines, lines):
            if is_equal:
                raw += self._raw_lines[old]
                continue
            replaced = dict(zip(self._lines[old], self._raw_lines[old], strict=True))
            is_small = max(len(replaced), new.stop - new.start) <= MOST_LINES_SEARCHED
            for line in lines[new]:
                raw.append(known.get(line) or edited_line(line, replaced if is_small else {}, fresh))
        for index in range(1, len(raw)):
            if raw[index - 1].endswith("\r") and raw[index] == "\n":  # Together they would be one line end.
                raw[index] = "\r"
        return self._encoded(self._head + "".join(raw)) + self._tail


def codec_of(content: bytes, text: str) -> tuple[str, str]:
    """The codec and the error handler that make a raw text of a file, which reads as `text`."""
    for codec in WIDE_CODECS if content else ():
        whole = content[: len(content) - len(content) % len("\n".encode(codec))]
        try:
            if tidy(whole.decode(codec, "surrogatepass")) == text:
                return codec, "surrogatepass"
        except UnicodeDecodeError:
            continue
    return "utf-8", "surrogateescape"


def differences(old: list[str], new: list[str]) -> Iterator[tuple[bool, slice, slice]]:
    """Stretches of the two that correspond, and whether they are equal."""
    head = equal_at_start(old, new)
    tail = equal_at_start(old[head:][::-1], new[head:][::-1])
    before, after = old[head : len(old) - tail], new[head : len(new) - tail]
    yield True, slice(0, head), slice(0, head)
    matcher = SequenceMatcher(None, before, after, autojunk=len(after) > MOST_LINES_COMPARED)
    for kind, start, stop, new_start, new_stop in matcher.get_opcodes():
        yield kind == "equal", slice(head + start, head + stop), slice(head + new_start, head + new_stop)
    yield True, slice(len(old) - tail, len(old)), slice(len(new) - tail, len(new))


def equal_at_start(old: list[str], new: list[str]) -> int:
    return sum(takewhile(bool, map(eq, old, new)))


def edited_line(line: str, replaced: dict[str, str], fresh: Callable[[str], str]) -> str:
    """Keep the characters that a line shares with the most similar of those that it replaces."""
    short = [each for each in replaced if max(len(each), len(line)) <= LONGEST_LINE_COMPARED]
    for model in get_close_matches(line, short, n=1, cutoff=0):
        raw = CHARACTER.findall(replaced[model])
        return "".join(
            "".join(raw[old]) if is_equal else fresh(line[new])
            for is_equal, old, new in differences(list(model), list(line))
        )
    return fresh(line)
