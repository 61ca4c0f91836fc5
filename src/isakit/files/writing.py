"""Writing files so that no input is overwritten, and a failure leaves the old files as they were."""

import os
import stat
from collections.abc import Hashable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress

from isakit.errors import Error, printable

Content = bytes | str | Iterable[bytes]
_STANDARD_INPUT = 0


class Outputs:
    """The files that one command writes. None may be one of its inputs, or be named twice.

    `claim` a path before the work, so that the user hears of a bad one at once; `write` claims the rest.
    """

    def __init__(self, inputs: Iterable[str]) -> None:
        paths: list[str | int] = [*inputs, _STANDARD_INPUT]
        self._taken = {_identity(path): "it is an input of this command" for path in paths}
        self._claimed: set[str] = set()

    def claim(self, path: str) -> None:
        if os.path.isdir(path):
            raise _cannot_write(path, "it is a folder")
        if not path or not os.path.isdir(os.path.dirname(path) or os.curdir):
            raise _cannot_write(path, "there is no such folder")
        if (identity := _identity(path)) and identity in self._taken:
            raise _cannot_write(path, self._taken[identity])
        self._taken[identity] = "it is named for two outputs"
        self._claimed.add(path)

    def write(self, contents: Mapping[str, Content]) -> None:
        for path in contents:
            if path not in self._claimed:
                self.claim(path)
        write_files(contents)


def _identity(path: str | int) -> Hashable:
    """The same for every name of a file: a link, or another letter case. None for a pipe or a device."""
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return None if isinstance(path, int) or "\0" in path else os.path.normcase(os.path.realpath(path))
    if not stat.S_ISREG(status.st_mode):
        return None
    # Some network file systems number no files.
    return (status.st_dev, status.st_ino or os.path.normcase(os.path.realpath(str(path))))


def _cannot_write(path: str, cause: str | None) -> Error:
    return Error(f"{printable(path)}: error: cannot write it: {cause}")


def write_file(path: str | os.PathLike[str], content: Content) -> None:
    """Replace a file whole or not at all. Text is written as UTF-8."""
    write_files({os.fspath(path): content})


def write_files(contents: Mapping[str, Content]) -> None:
    """Write several files, and replace none of them until all are written."""
    drafts: dict[str, str] = {}
    try:
        for path, content in contents.items():
            with _naming(path):
                if os.path.exists(path) and not os.path.isfile(path):
                    _write(path, "wb", content)  # A pipe or a device cannot be replaced, only written to.
                else:
                    drafts[path] = _draft_beside(path)
                    _write(drafts[path], "xb", content)
                    _inherit_mode(drafts[path], path)
        for path, draft in drafts.items():
            with _naming(path):
                os.replace(draft, os.path.realpath(path))
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                os.remove(draft)


@contextmanager
def _naming(path: str) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise _cannot_write(path, error.strerror) from None


def _draft_beside(path: str) -> str:
    return os.path.join(os.path.dirname(os.path.realpath(path)), f".isakit-{os.urandom(6).hex()}")


def _write(path: str, mode: str, content: Content) -> None:
    data = content.encode(errors="replace") if isinstance(content, str) else content
    with open(path, mode) as file:
        file.writelines([data] if isinstance(data, bytes) else data)


def _inherit_mode(draft: str, path: str) -> None:
    if os.path.exists(path):
        os.close(os.open(path, os.O_WRONLY))  # Renaming would go round a file's write protection.
        os.chmod(draft, stat.S_IMODE(os.stat(path).st_mode))
