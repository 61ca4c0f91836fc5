"""The files under one folder. Nothing outside it is read or written, through `..` or through a link."""

import hashlib
import os
from collections.abc import Collection, Iterator
from itertools import islice
from pathlib import Path

from isakit.assembler import Source
from isakit.errors import Error, printable, refuse
from isakit.files.writing import write_file

MOST_FILES, MOST_FOLDERS = 2000, 500  # in a listing


class ChangedOnDisk(Error):
    """Saving would overwrite something that the page has not seen. Its text is the version on disk."""


def version_of(content: bytes | str) -> str:
    return hashlib.sha256(content.encode() if isinstance(content, str) else content).hexdigest()


class Folder:
    def __init__(self, root: Path) -> None:
        self.root = root.resolve()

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

    def names(self, extensions: Collection[str]) -> list[str]:
        found = (path for path in self._files() if path.suffix.lower() in extensions)
        return sorted(self.name_of(path) for path in islice(found, MOST_FILES))

    def _files(self) -> Iterator[Path]:
        for folder, subfolders, files in islice(os.walk(self.root), MOST_FOLDERS):
            subfolders[:] = sorted(name for name in subfolders if not name.startswith("."))
            yield from (Path(folder, name) for name in files if not name.startswith("."))

    def read(self, name: str) -> Source:
        return Source.read(str(self.path(name)), str(self.root))

    def save(self, name: str, text: str, version: str) -> str:
        """Replace the file, if it is still at `version` or is not there. Gives its new version."""
        path = self.path(name)
        if os.path.exists(path):
            old = self.read(name).content
            if version_of(old) != version:
                raise ChangedOnDisk(version_of(old))
            if isinstance(old, bytes) and b"\r\n" in old:
                text = text.replace("\n", "\r\n")
        content = text.encode(errors="replace")
        write_file(path, content)
        return version_of(content)
