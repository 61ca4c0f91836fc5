"""Files and folders, alike on disk and in a zip. No link is followed, and nothing is written."""

import io
import os
import stat
import unicodedata
import zipfile
import zlib
from collections.abc import Hashable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from typing import IO

LINK = "it is a link, and links are not followed"
LARGEST_ARCHIVE = 32 << 20
MOST_FILES = 10_000
DEEPEST_FOLDER = 32
_CLUTTER = ("__macosx", "thumbs.db", "desktop.ini")
_IS_ENCRYPTED, _IS_UTF8 = 0x1, 0x800
_ENTRY_MARK = b"PK\x01\x02"
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, ValueError, OverflowError)


class Refused(Exception):
    """Why something that a student handed in is not read. An OSError, by contrast, is no fault of theirs."""


class Item:
    name: str
    size = 0
    is_folder = False
    refusal: str | None = None

    def children(self) -> list["Item"]:
        """In the order of their names."""
        return []

    def open(self) -> AbstractContextManager[IO[bytes]]:
        raise Refused("it is a folder")

    @property
    def identity(self) -> Hashable:
        """The same for every name of a file."""
        return self

    @property
    def is_archive(self) -> bool:
        return not self.is_folder and self.name.lower().endswith(".zip")

    @property
    def is_clutter(self) -> bool:
        """What a system or a tool left there, such as `.git` and macOS's `._sort.asm`."""
        return (self.name.startswith(".") and self.name != os.pardir) or self.name.lower() in _CLUTTER

    def read(self, most: int) -> bytes:
        if self.refusal:
            raise Refused(self.refusal)
        with self.open() as file:
            content = file.read(io.DEFAULT_BUFFER_SIZE)  # Asking for the most at once would reserve it.
            if len(content) == io.DEFAULT_BUFFER_SIZE:
                content += file.read(most)
        if len(content) > most:
            raise Refused(f"it may have {most >> 20} MB at most")
        return content

    def unzipped(self) -> "Item":
        """A student's archive, as a folder."""
        content = self.read(LARGEST_ARCHIVE)
        if content.count(_ENTRY_MARK) > MOST_FILES:  # Even listing them would take the memory.
            raise Refused(f"it may hold {MOST_FILES:,} files at most")
        return read_zip(self.name, io.BytesIO(content), Refused)


class DiskItem(Item):
    def __init__(self, path: str) -> None:
        self.path = path
        self.name = composed(os.path.basename(os.path.abspath(path)))
        try:
            status = os.lstat(path.rstrip("/" + os.sep) or path)  # With a slash, a link would be followed.
        except (FileNotFoundError, NotADirectoryError, ValueError):
            self.refusal = "there is no such file"
            return
        except OSError:  # Reading it will say why.
            return
        mode, self.size = status.st_mode, status.st_size
        self.is_folder = stat.S_ISDIR(mode)
        if stat.S_ISLNK(mode):
            self.refusal = LINK
        elif not self.is_folder and not stat.S_ISREG(mode):
            self.refusal = "it is not an ordinary file"  # A pipe would block for ever.

    def children(self) -> list[Item]:
        return [DiskItem(os.path.join(self.path, name)) for name in sorted(os.listdir(self.path))]

    def open(self) -> IO[bytes]:
        return open(self.path, "rb")

    @property
    def identity(self) -> Hashable:
        return identity_of(self.path)


class ZipFolder(Item):
    is_folder = True

    def __init__(self, name: str) -> None:
        self.name = name
        self.items: dict[str, Item] = {}

    def children(self) -> list[Item]:
        return [self.items[name] for name in sorted(self.items)]

    def folder(self, name: str) -> "ZipFolder":
        found = self.items.setdefault(f"{name}/", ZipFolder(name))
        assert isinstance(found, ZipFolder)
        return found


class ZipEntry(Item):
    def __init__(
        self, name: str, archive: zipfile.ZipFile, info: zipfile.ZipInfo, damage: type[Exception]
    ) -> None:
        self.name, self.info, self._archive, self._damage = name, info, archive, damage
        self.size = info.file_size
        if stat.S_ISLNK(info.external_attr >> 16):
            self.refusal = LINK
        elif info.flag_bits & _IS_ENCRYPTED:
            self.refusal = "it needs a password"
        elif info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            # Python cannot bound what a few bytes of the other methods grow to.
            self.refusal = "it is not compressed in the usual way, by Deflate"

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        try:
            with self._archive.open(self.info) as file:
                yield file
        except _DAMAGE as error:
            raise self._damage(f"the zip is damaged: {error}") from None


def read_zip(name: str, file: str | IO[bytes], damage: type[Exception]) -> Item:
    """`damage` is what to raise if the archive, or later one of its files, is broken."""
    try:
        archive = zipfile.ZipFile(file)
    except _DAMAGE:
        raise damage("it is no zip, or a damaged one") from None
    top = ZipFolder(name)
    for info in archive.infolist():
        path = composed(_spelling(info)).replace("\\", "/")
        parts = [part for part in path.split("/") if part not in ("", os.curdir)]
        refusal = None
        if path.startswith("/") or os.pardir in parts:
            # It stays in the folder where its name starts, so that it can never pass for a classmate's.
            inside = parts.index(os.pardir) if os.pardir in parts and not path.startswith("/") else 0
            parts, refusal = [*parts[:inside][:DEEPEST_FOLDER], os.pardir], "a file's name leads outside"
        elif len(parts) > DEEPEST_FOLDER:
            parts, refusal = parts[:DEEPEST_FOLDER], f"folders may be nested {DEEPEST_FOLDER} deep at most"
        is_folder = path.endswith("/") and not refusal
        folder = top
        for part in parts if is_folder else parts[:-1]:
            folder = folder.folder(part)
        if parts and not is_folder:
            entry, twin = ZipEntry(parts[-1], archive, info, damage), folder.items.get(parts[-1])
            if isinstance(twin, ZipEntry) and (twin.refusal or twin.info.CRC != info.CRC):
                refusal = refusal or "the zip holds two different files of this name"
            entry.refusal = refusal or entry.refusal
            folder.items[entry.name] = entry
    return top


def _spelling(info: zipfile.ZipInfo) -> str:
    """macOS and some servers write UTF-8 without saying so."""
    if not info.flag_bits & _IS_UTF8:
        with suppress(UnicodeError):
            return info.filename.encode("cp437").decode()
    return info.filename


def composed(name: str) -> str:
    """macOS spells `ü` as two characters."""
    return unicodedata.normalize("NFC", name)


def identity_of(path: str) -> Hashable:
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return path
    return status.st_dev, status.st_ino or os.path.normcase(os.path.realpath(path))
