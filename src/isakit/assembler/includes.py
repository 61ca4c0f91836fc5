"""The files that a source includes, and how deep includes and macros may nest."""

import os

from isakit.assembler import limits
from isakit.assembler.report import Mistake
from isakit.diagnostics import Parent, SourceError, Span
from isakit.files.source import SOURCE_BYTES, TOO_LARGE, UNNAMED, Source


class Disk:
    """The files on this computer, or those below `root`."""

    def __init__(self, root: str | None) -> None:
        self._root = root

    def holds(self, path: str) -> bool:
        inside = os.path.join(os.path.realpath(self._root), "") if self._root else ""
        return os.path.join(os.path.realpath(path), "").startswith(inside)

    def exists(self, path: str) -> bool:
        return os.path.exists(path)

    def identity(self, path: str) -> str:
        return os.path.realpath(path)

    def read(self, path: str, parent: Parent) -> Source:
        if os.path.exists(path) and not os.path.isfile(path) and not os.path.isdir(path):
            raise SourceError.about(path, "it is not an ordinary file")
        return Source.read(_shortest(path), self._root, parent)


class Includes:
    """Opens the files that one program includes, within the limits."""

    def __init__(self, main: Source) -> None:
        self.sources = {main.name: main}
        self._root, self._drafts = main.root, main.drafts
        self._files = main.bundle or Disk(main.root)
        self._opened = {self._files.identity(main.name)}
        self._bytes = len(main.content)

    def _path(self, name: str, at: Span) -> str:
        """Where `name` is, seen from the file that mentions it."""
        if "\0" in name:
            raise Mistake(at, "a file's name cannot hold a zero byte")
        folder = os.path.dirname(at.line.file)
        if self._root and at.line.file == UNNAMED:
            folder = os.path.realpath(self._root)
        path = os.path.join(folder, name.replace("\\", "/"))
        if not self._files.holds(path):
            raise Mistake(at, f"cannot include `{name}`: it is outside the program's folder")
        return path

    def exists(self, name: str, at: Span) -> bool:
        path = self._path(name, at)
        return self._files.exists(path) or self._draft(path) is not None

    def _draft(self, path: str) -> str | None:
        """An editor's unsaved text stands for the file, even for one that is not on disk."""
        return self._drafts.get(os.path.realpath(path)) if self._drafts else None

    def open(self, name: str, at: Span, once: bool = True) -> Source | None:
        """The file that `at` includes; with `once`, None for a file that is already part of the program."""
        path = self._path(name, at)
        identity = self._files.identity(path)
        if once and identity in self._opened:
            return None
        try:
            parent, draft = nest(at, "file", name), self._draft(path)
            if draft is None:
                source = self._files.read(path, parent)
            else:
                source = Source(_shortest(path), draft, self._root, parent)
            self._bytes += len(source.text)
        except SourceError as error:
            raise Mistake(at, f"cannot include `{name}`: {error.diagnostics[0].message}") from None
        if self._bytes > SOURCE_BYTES:
            raise Mistake(at, f"with `{name}`, the program is {TOO_LARGE}", fatal=True)
        self._opened.add(identity)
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
