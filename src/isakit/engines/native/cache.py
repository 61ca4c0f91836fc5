"""Machine code kept on disk. Whatever goes wrong with it costs time, and nothing else.

What is read here is run. So a file counts only if it and its folder belong to this user alone, and if it
starts with a digest of the rest and of its key.
"""

import os
import stat
import sys
from contextlib import suppress
from functools import cache

from isakit.isa.mistakes import IMPORTED_AT

try:  # `hashlib` loads OpenSSL, which takes a third as long as starting Python.
    from _blake2 import blake2b
except ImportError:
    from hashlib import blake2b

MOST_BYTES, MOST_FILES = 64 << 20, 500
DIGEST_LENGTH = 32
ENDING = ".native"
# Finding the folder raises RuntimeError where there is no home.
TROUBLE = OSError, ValueError, RuntimeError, ImportError


def digest(*parts: bytes | memoryview) -> bytes:
    summary = blake2b(digest_size=DIGEST_LENGTH)
    for part in parts:
        summary.update(part)
    return summary.digest()


def key_of(*facts: object) -> bytes:
    return digest(repr(facts).encode(errors="backslashreplace"))


@cache
def stamp_of(folder: str) -> bytes | None:
    """It changes with any source in the folder or below. None if this process may have read an older one."""
    stamps: list[object] = [folder, sys.version]
    try:
        for entry in sorted(os.scandir(folder), key=lambda entry: entry.name):
            if entry.is_dir() and entry.name != "__pycache__":
                stamps.append(stamp_of(entry.path))
            elif entry.name.endswith((".py", ".pyc")):
                status = entry.stat()
                times = status.st_mtime_ns, status.st_ctime_ns
                stamps.append((entry.name, status.st_size, times) if times[1] < IMPORTED_AT else None)
    except OSError:
        return None
    return None if None in stamps else key_of(*stamps)


def folder() -> str:
    if chosen := os.environ.get("ISAKIT_CACHE"):
        return chosen
    if sys.platform == "linux":  # The same answer. Importing platformdirs takes as long as starting Python.
        home = os.environ.get("HOME")
        if os.path.isabs(base := os.environ.get("XDG_CACHE_HOME") or (f"{home}/.cache" if home else "")):
            return os.path.join(base, "isakit")
    from platformdirs import user_cache_dir

    return user_cache_dir("isakit", appauthor=False)


def is_private(status: os.stat_result) -> bool:
    """On Windows it is the folder's access list that keeps others out."""
    return sys.platform == "win32" or (status.st_uid == os.geteuid() and not status.st_mode & 0o022)


def path_for(key: bytes) -> str:
    # The name must not give the key away, or anyone who saw it could make a digest.
    return os.path.join(folder(), digest(key).hex()[:32] + ENDING)


def read(key: bytes) -> bytes | None:
    with suppress(*TROUBLE):
        path = path_for(key)
        status = os.lstat(path)
        is_sound = stat.S_ISREG(status.st_mode) and status.st_size <= MOST_BYTES
        if is_sound and is_private(status) and is_private(os.stat(os.path.dirname(path))):
            with open(path, "rb") as file:
                seal, content = file.read(DIGEST_LENGTH), file.read()
            if seal == digest(key, content):
                with suppress(OSError):
                    os.utime(path)
                return content
    return None


def write(key: bytes, content: bytes) -> None:
    """A file appears whole or not at all, so any number of processes may write at once."""
    with suppress(*TROUBLE):
        path = path_for(key)
        home, draft = os.path.dirname(path), f"{path}.{os.urandom(6).hex()}{ENDING}"
        os.makedirs(home, 0o700, exist_ok=True)
        if len(content) > MOST_BYTES // 4 or not is_private(os.stat(home)):
            return
        make_room(home, len(content) + DIGEST_LENGTH)
        try:
            with open(draft, "xb", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
                file.write(digest(key, content) + content)
            os.replace(draft, path)
        finally:
            with suppress(FileNotFoundError):
                os.remove(draft)


def make_room(home: str, wanted: int) -> None:
    """Delete the files that were used longest ago."""
    files = []
    for entry in os.scandir(home):
        if entry.name.endswith(ENDING):
            with suppress(OSError):
                status = entry.stat(follow_symlinks=False)
                files.append((status.st_mtime_ns, status.st_size, entry.path))
    total = wanted
    for number, (_, size, path) in enumerate(sorted(files, reverse=True), start=2):
        total += size
        if total > MOST_BYTES or number > MOST_FILES:
            with suppress(OSError):
                os.remove(path)
