"""The files under one folder. Nothing outside it is read or written, through `..` or through a link."""

import hashlib
import os
import threading
from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import islice
from pathlib import Path

from isakit.assembler import Source
from isakit.errors import Error, printable, refuse
from isakit.files.writing import write_file

MOST_FILES, MOST_FOLDERS = 10_000, 500  # in a listing


class ChangedOnDisk(Error):
    """Saving would overwrite something that the page has not seen. Its text is the version on disk."""


def version_of(content: bytes | str) -> str:
    return hashlib.sha256(content.encode() if isinstance(content, str) else content).hexdigest()


class Folder:
    def __init__(self, root: Path) -> None:
        self.root = root.resolve()
        self._saving = threading.Lock()  # Two pages may save one file at once.

    def path(self, name: str) -> Path:
        path = Path(os.path.normpath(self.root / name))
        try:
            places = path, Path(os.path.realpath(path))
        except ValueError:
            raise refuse(f"{name!r} is not a file's name") from None
        if not all(place.is_relative_to(self.root) for place in places):
            raise refuse(f"`{printable(name)}` is outside the workbench's folder")
        if os.path.exists(path) and not os.path.isfile(path):
            raise refuse(f"`{printable(name)}` is not an ordinary file")
        return path

    def name_of(self, path: str | Path) -> str:
        return Path(os.path.relpath(path, self.root)).as_posix()

    def names(self) -> list[str]:
        return sorted(self.name_of(path) for path in islice(self._files(), MOST_FILES))

    def _files(self) -> Iterator[Path]:
        for folder, subfolders, files in islice(os.walk(self.root), MOST_FOLDERS):
            subfolders[:] = sorted(name for name in subfolders if not name.startswith((".", "__")))
            yield from (Path(folder, name) for name in files if not name.startswith("."))

    def read(self, name: str) -> Source:
        return Source.read(str(self.path(name)), str(self.root))

    def content(self, name: str) -> bytes | None:
        """None if there is no such file."""
        if not os.path.exists(self.path(name)):
            return None
        content = self.read(name).content
        assert isinstance(content, bytes)
        return content

    def source(self, name: str, text: str, drafts: Mapping[str, str]) -> Source:
        """A text that stands for a file. `drafts` stand for other files, which it may include."""
        source = Source(str(self.path(name)), text, str(self.root))
        source.drafts = {os.path.realpath(self.path(each)): draft for each, draft in drafts.items()}
        return source

    def save(self, name: str, content: bytes, version: str) -> str:
        """Replace the file, if it is still at `version` or is not there. Gives its new version."""
        with self._saving:
            old = self.content(name)
            if old is not None and version_of(old) != version:
                raise ChangedOnDisk(version_of(old))
            with suppress(OSError):  # Writing says what is wrong.
                os.makedirs(self.path(name).parent, exist_ok=True)
            write_file(self.path(name), content)
        return version_of(content)
