"""A file given to the tool chain, and the files that it includes."""

import os
from collections.abc import Iterator
from functools import cached_property
from itertools import compress

from isakit.assembler import limits
from isakit.assembler.diagnostics import Mistake, SourceError, did_you_mean
from isakit.assembler.positions import Line, Parent, Span
from isakit.assembler.text import decode, tidy

UNNAMED = "<text>"
_BLOCK = 1 << 16
_TOO_LARGE = f"larger than the limit of {limits.SOURCE_MEGABYTES} MB"


class Source:
    """The contents of one file, a text or an image. Its includes may not leave the folder `root`."""

    def __init__(
        self, name: str, content: bytes | str, root: str | None = None, parent: Parent | None = None
    ) -> None:
        if len(content) > limits.SOURCE_BYTES:
            raise SourceError.about(name, f"the file is {_TOO_LARGE}")
        self.name = name
        self.content = content
        self.root = root
        self.parent = parent

    @classmethod
    def read(cls, path: str, root: str | None = None, parent: Parent | None = None) -> "Source":
        if os.path.isdir(path):
            raise SourceError.about(path, "this is a folder, not a file")
        try:
            with open(path, "rb") as file:
                return cls(path, file.read(limits.SOURCE_BYTES + 1), root, parent)
        except FileNotFoundError:
            raise SourceError.about(path, f"there is no such file{_similar_file(path)}") from None
        except (OSError, ValueError) as error:
            raise SourceError.about(path, f"cannot read it: {getattr(error, 'strerror', error)}") from None

    @property
    def extension(self) -> str:
        return extension_of(self.name)

    @cached_property
    def _decoded(self) -> str:
        return tidy(self.content if isinstance(self.content, str) else decode(self.content))

    @property
    def is_text(self) -> bool:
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


class Includes:
    """Opens the files that one program includes, within the limits."""

    def __init__(self, main: Source) -> None:
        self.sources = {main.name: main}
        self._root = main.root and os.path.realpath(main.root)
        self._main = main
        self._opened = {os.path.realpath(main.name)}
        self._bytes = len(main.content)

    def path(self, name: str, at: Span) -> str:
        """Where `name` is, seen from the file that mentions it."""
        if "\0" in name:
            raise Mistake(at, "a file's name cannot hold a zero byte")
        folder = os.path.dirname(at.line.file)
        if self._root and at.line.file == UNNAMED:
            folder = self._root
        path = os.path.join(folder, name.replace("\\", "/"))
        if self._root and not os.path.join(os.path.realpath(path), "").startswith(
            os.path.join(self._root, "")
        ):
            raise Mistake(at, f"cannot include `{name}`: it is outside the program's folder")
        return path

    def open(self, name: str, at: Span, once: bool = True) -> Source | None:
        """The file that `at` includes; with `once`, None for a file that is already part of the program."""
        path = self.path(name, at)
        real_path = os.path.realpath(path)
        if once and real_path in self._opened:
            return None
        if os.path.exists(path) and not os.path.isfile(path) and not os.path.isdir(path):
            raise Mistake(at, f"cannot include `{name}`: it is not an ordinary file")
        try:
            source = Source.read(_shortest(path), self._main.root, nest(at, "file", name))
            self._bytes += len(source.text)
        except SourceError as error:
            raise Mistake(at, f"cannot include `{name}`: {error.diagnostics[0].message}") from None
        if self._bytes > limits.SOURCE_BYTES:
            raise Mistake(at, f"with `{name}`, the program is {_TOO_LARGE}", fatal=True)
        self._opened.add(real_path)
        self.sources[source.name] = source
        return source


def nest(at: Span, kind: str, name: str) -> Parent:
    """The parent of the lines that a file or macro brings in. Refuses a cycle, and too great a depth."""
    parents = at.parents()
    macros = [parent.name for parent in reversed(parents) if parent.kind == "macro"]
    if kind == "macro" and name in macros:
        cycle = " -> ".join([*macros[macros.index(name) :], name])
        raise Mistake(at, f"the macro `{name}` uses itself, in the cycle {cycle}", fatal=True)
    if len(parents) >= limits.NESTING:
        raise Mistake(at, f"includes and macros are nested more than {limits.NESTING} deep", fatal=True)
    return Parent(at, kind, name)


def extension_of(path: str) -> str:
    return os.path.splitext(path)[1].lower()


def _shortest(path: str) -> str:
    """The path without `..` and `.`, unless a link makes that another file."""
    short = os.path.normpath(path)
    return short if os.path.realpath(short) == os.path.realpath(path) else path


def _similar_file(path: str) -> str:
    folder, name = os.path.split(path)
    try:
        return did_you_mean(name, os.listdir(folder or os.curdir))
    except OSError:
        return ""
