"""A program whose files are handed over by name, as from an archive or from another computer."""

import os
from collections.abc import Callable
from typing import NamedTuple

from isakit.diagnostics import Parent, SourceError
from isakit.files.source import Source


class BundledFile(NamedTuple):
    """`identity` is the same under each of a file's names. `refusal` says why it has no content."""

    identity: str
    content: bytes = b""
    refusal: str | None = None


class Bundle:
    """The files of one folder, which need not exist here. `find` takes a name within it, such as `lib/a`."""

    def __init__(self, folder: str, find: Callable[[str], BundledFile | None]) -> None:
        self._prefix = os.path.join(os.path.normpath(folder), "").removeprefix(os.curdir + os.sep)
        self._find = find
        self.included: set[str] = set()  # by their identities

    def _name(self, path: str) -> str | None:
        path = os.path.normpath(path)
        name = path.removeprefix(self._prefix).replace(os.sep, "/")
        is_outside = os.path.isabs(name) or name.partition("/")[0] == os.pardir
        return None if is_outside or not path.startswith(self._prefix) else name

    def _file(self, path: str) -> BundledFile | None:
        name = self._name(path)
        return None if name is None else self._find(name)

    def holds(self, path: str) -> bool:
        return self._name(path) is not None

    def exists(self, path: str) -> bool:
        return self._file(path) is not None

    def identity(self, path: str) -> str:
        file = self._file(path)
        return file.identity if file else path

    def read(self, path: str, parent: Parent | None = None) -> Source:
        file = self._file(path)
        if file is None:
            raise SourceError.about(path, "there is no such file")
        if parent:
            self.included.add(file.identity)
        if file.refusal:
            raise SourceError.about(path, file.refusal)
        source = Source(os.path.normpath(path) if parent else path, file.content, None, parent)
        source.bundle = self
        return source
