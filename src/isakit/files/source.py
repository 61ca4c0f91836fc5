"""A file given to the tool chain."""

import os
from collections.abc import Iterator, Mapping
from functools import cached_property
from itertools import compress
from typing import Protocol

from isakit.diagnostics import Line, Parent, SourceError
from isakit.errors import did_you_mean
from isakit.files.text import decode, is_surely_binary, tidy

UNNAMED = "<text>"
_BLOCK = 1 << 16
SOURCE_MEGABYTES = 32
SOURCE_BYTES = SOURCE_MEGABYTES << 20  # for one file, and for a program with all its includes
TOO_LARGE = f"larger than the limit of {SOURCE_MEGABYTES} MB"


class Files(Protocol):
    """Where includes come from."""

    def holds(self, path: str) -> bool: ...

    def exists(self, path: str) -> bool: ...

    def identity(self, path: str) -> str: ...

    def read(self, path: str, parent: Parent) -> "Source": ...


class Source:
    """The contents of one file, a text or an image. Its includes may not leave the folder `root`."""

    bundle: Files | None = None  # With one, they come from there and never from the disk.

    def __init__(
        self, name: str, content: bytes | str, root: str | None = None, parent: Parent | None = None
    ) -> None:
        if len(content) > SOURCE_BYTES:
            raise SourceError.about(name, f"the file is {TOO_LARGE}")
        self.name = name
        self.content = content
        self.root = root
        self.parent = parent
        self.drafts: Mapping[str, str] = {}  # unsaved texts of its includes, by real path

    @classmethod
    def read(cls, path: str, root: str | None = None, parent: Parent | None = None) -> "Source":
        if os.path.isdir(path):
            raise SourceError.about(path, "this is a folder, not a file")
        try:
            with open(path, "rb") as file:
                return cls(path, file.read(SOURCE_BYTES + 1), root, parent)
        except FileNotFoundError:
            raise SourceError.about(path, f"there is no such file{_similar_file(path)}") from None
        except (OSError, ValueError) as error:
            raise SourceError.about(path, f"cannot read it: {getattr(error, 'strerror', error)}") from None

    @property
    def extension(self) -> str:
        """Notepad adds `.txt` to a name, and Windows then hides that."""
        stem, last = os.path.splitext(self.name.lower())
        inner = extension_of(stem)
        return inner if last == ".txt" and inner[1:2].isalpha() and 3 < len(inner) < 6 else last

    @cached_property
    def _decoded(self) -> str:
        return tidy(self.content if isinstance(self.content, str) else decode(self.content))

    @cached_property
    def is_text(self) -> bool:
        if isinstance(self.content, bytes) and is_surely_binary(self.content):
            return False
        return "\0" not in self._decoded

    @property
    def text(self) -> str:
        if not self.is_text:
            number = self._decoded.count("\n", 0, self._decoded.index("\0")) + 1
            raise self.error(
                f"this is a binary file, not text: line {number} has a zero byte; "
                "if it is an image, give it an image's extension"
            )
        return self._decoded

    def lines(self) -> Iterator[Line]:
        """The lines that are not blank."""
        text, start, first = self.text, 0, 1
        while start < len(text):
            # A block at a time: splitting all of a large file would take many times its size.
            end = text.find("\n", start + _BLOCK) + 1 or len(text)
            rows = text[start:end].split("\n")
            for number, row in compress(enumerate(rows, first), rows):
                if not row.isspace():
                    yield Line(self.name, number, row.rstrip(), self.parent)
            start, first = end, first + len(rows) - 1

    def error(self, message: str) -> SourceError:
        """An error in the file as a whole."""
        return SourceError.about(self.name, message)


def extension_of(path: str) -> str:
    return os.path.splitext(path)[1].lower()


def _similar_file(path: str) -> str:
    folder, name = os.path.split(path)
    try:
        return did_you_mean(name, os.listdir(folder or os.curdir))
    except OSError:
        return ""
