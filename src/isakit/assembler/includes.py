"""The files that a source includes, and how deep includes and macros may nest."""

import os

from isakit.assembler import limits
from isakit.assembler.report import Mistake
from isakit.diagnostics import Parent, SourceError, Span
from isakit.files.source import SOURCE_BYTES, TOO_LARGE, UNNAMED, Source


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
        if self._bytes > SOURCE_BYTES:
            raise Mistake(at, f"with `{name}`, the program is {TOO_LARGE}", fatal=True)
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


def _shortest(path: str) -> str:
    """The path without `..` and `.`, unless a link makes that another file."""
    short = os.path.normpath(path)
    return short if os.path.realpath(short) == os.path.realpath(path) else path
