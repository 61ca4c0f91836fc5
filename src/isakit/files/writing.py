"""Writing files so that a failure leaves the old ones as they were."""

import os
import stat
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress

from isakit.errors import Error, printable

__all__ = ["write_file", "write_files"]

Content = bytes | str | Iterable[bytes]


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
        raise Error(f"{printable(path)}: error: cannot write it: {error.strerror}") from None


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
