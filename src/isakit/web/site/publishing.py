"""Writes a site into a folder. Only what an earlier site left there, unchanged, is replaced or removed."""

import hashlib
import json
import os
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from isakit.diagnostics import SourceError
from isakit.files.writing import Outputs
from isakit.web.site.course import is_among

RECORD = ".isakit-site.json"  # the hash of each file that was written


def check_destination(out: str, secrets: Iterable[str]) -> None:
    if not out or (os.path.lexists(out) and not os.path.isdir(out)):
        raise SourceError.about(out, "the site needs a folder, and this is not one; the folder comes first")
    for path in secrets:
        if Path(os.path.realpath(path)).is_relative_to(os.path.realpath(out)):
            raise SourceError.about(path, "it is within the site's folder, and would give hidden cases away")


def publish(out: str, files: dict[str, bytes], inputs: list[str]) -> None:
    root = Path(out)
    earlier = written_earlier(root)
    record = json.dumps({"files": {name: digest(content) for name, content in files.items()}}, indent=1)
    changed = {name: content for name, content in files.items() if digest_at(root / name) != digest(content)}
    for name in changed:
        if os.path.lexists(root / name) and name not in earlier:
            cause = (
                "isakit site did not write this, and will not replace it; move it, or choose another folder"
            )
            raise SourceError.about(str(root / name), cause)
    contents = {str(root / name): content for name, content in {**changed, RECORD: record.encode()}.items()}
    made: list[Path] = []
    try:
        for folder in (folder for path in contents for folder in reversed(Path(path).parents)):
            if not folder.is_dir():
                make_folder(folder)
                made.append(folder)
        Outputs(inputs).write(contents)
    except BaseException:
        remove_empty(made)
        raise
    stale = [name for name in earlier - files.keys() if not is_among(str(root / name), inputs)]
    for name in stale:
        (root / name).unlink()
    remove_empty(root / folder for name in stale for folder in Path(name).parents[:-1])


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir()
    except OSError as error:
        raise SourceError.about(str(folder), f"cannot make this folder: {error.strerror}") from None


def written_earlier(root: Path) -> set[str]:
    path = root / RECORD
    if not os.path.lexists(path):
        return set()
    try:
        digests = json.loads(path.read_bytes())["files"]
        own = {name for name in digests if root.resolve() / name == (root / name).resolve()}
        own = {name for name in own if not os.path.isabs(name)}
        return {name for name in own if digests[name] and digest_at(root / name) == digests[name]}
    except (ValueError, KeyError, TypeError, RecursionError):
        raise SourceError.about(str(path), "this is not the list of files that isakit site wrote") from None


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def digest_at(path: Path) -> str | None:
    return digest(path.read_bytes()) if path.is_file() else None


def remove_empty(folders: Iterable[Path]) -> None:
    for folder in sorted(set(folders), reverse=True):
        with suppress(OSError):
            folder.rmdir()
