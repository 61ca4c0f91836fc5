"""One student's files, and the programs among them."""

import os
import posixpath
from collections import Counter
from collections.abc import Collection, Container, Iterable
from functools import cached_property
from pathlib import PurePosixPath

from isakit.assembler import SourceError
from isakit.errors import printable
from isakit.files.bundle import BundledFile
from isakit.files.source import SOURCE_BYTES, TOO_LARGE
from isakit.grading.spec import Spec, kind_of
from isakit.grading.submissions.items import (
    DEEPEST_FOLDER,
    LARGEST_ARCHIVE,
    MOST_FILES,
    DiskItem,
    Item,
    Refused,
    composed,
    identity_of,
)
from isakit.grading.submissions.platforms import earlier_names, upload_of
from isakit.grading.submissions.submission import OffLimits, Parcel, Submission

LARGEST_PROGRAM = 2 << 20
MOST_CANDIDATES = 100
DEEPEST_ARCHIVE = 3
NAMES_SHOWN = 8
NOT_YOURS = "it belongs to another submission, or to the spec"


class Contents:
    """Finds a submission's files by name."""

    def __init__(self, submission: Submission, spec: Spec, off_limits: OffLimits) -> None:
        self._submission, self._spec, self._off_limits = submission, spec, off_limits
        self._files: dict[str, Item] = {}
        self._bytes = self._unzipped_bytes = self._count = 0
        self._unread: list[str] = []
        self._superseded: list[str] = []
        # A file on its own may include its neighbours, and keeps its path.
        self._is_loose = submission.student is None
        self.folder = os.path.dirname(submission.path) if self._is_loose else ""

    def parcel(self) -> Parcel:
        """With the files that may be the program. It raises an Error if there is none."""
        path = self._submission.path
        try:
            self._add_uploads()
            names = self._candidates()
        except Refused as refusal:
            raise SourceError.about(path, str(refusal)) from None
        files = {name: self._read(name, self._files[name], LARGEST_PROGRAM) for name in names}
        return Parcel(
            path, self.folder, {path if self._is_loose else name: name for name in names}, {**files}
        )

    def find(self, name: str) -> BundledFile | None:
        """A file that the program includes."""
        if self._is_loose:
            return self._neighbour(name)
        own = name if name in self._files else self._without_case.get(composed(name).casefold())
        return self._read(own, self._files[own], SOURCE_BYTES) if own else None

    @cached_property
    def _without_case(self) -> dict[str, str]:
        """Windows and macOS, where the program may have been written, ignore letter case."""
        return {name.casefold(): name for name in self._files}

    @cached_property
    def _identities(self) -> dict[Item, str]:
        return {item: name for name, item in self._files.items()}

    @property
    def size(self) -> int:
        """The bytes that are held."""
        return self._bytes + self._unzipped_bytes

    def _neighbour(self, name: str) -> BundledFile | None:
        root = os.path.realpath(self.folder)
        path = os.path.realpath(os.path.join(root, name))
        if not path.startswith(os.path.join(root, "")):
            return BundledFile(name, refusal="it is outside the program's folder")
        if not os.path.exists(path):
            return None
        parts = os.path.relpath(path, root).split(os.sep)
        around = (os.path.join(root, *parts[:end]) for end in range(1, len(parts) + 1))
        if any(identity_of(each) in self._off_limits.of_submissions for each in around):
            return BundledFile(name, refusal=f"{NOT_YOURS}; a student's files go together in a folder")
        return self._read("/".join(parts), DiskItem(path), SOURCE_BYTES)

    def _read(self, name: str, item: Item, most: int) -> BundledFile:
        identity = self._identities.get(item, name)
        try:
            if not item.refusal and item.identity in self._off_limits.of_spec:
                raise Refused(NOT_YOURS)
            if self._bytes > SOURCE_BYTES:
                raise Refused(f"the program is {TOO_LARGE}")
            content = item.read(most)
        except Refused as refusal:
            return BundledFile(identity, refusal=str(refusal))
        self._bytes += len(content)
        if isinstance(item, DiskItem):
            self._submission.paths_read.append(item.path)
        return BundledFile(identity, content)

    def _add_uploads(self) -> None:
        uploads: dict[str, Item] = {}
        for name, item in self._submission.items:
            if not name:
                self._add("", item)
                continue
            names = [name, *earlier_names(name)] if self._submission.is_renumbered else [name]
            if shared := next((each for each in names if each in uploads), None):
                earlier = uploads[shared].name
                self._superseded.append(
                    f"as `{shared}`, `{item.name}` counts, and not the earlier `{earlier}`"
                )
            uploads |= dict.fromkeys(names, item)
        for name, item in uploads.items():
            if not (item.is_folder or item.is_archive):
                self._files[name] = item
            elif not self._has_earlier_name(name, uploads):
                self._add(name, item)

    def _has_earlier_name(self, name: str, names: Container[str]) -> bool:
        """Under that name stands the latest upload, which may be this one."""
        return (
            self._submission.is_renumbered
            and "/" not in name
            and any(earlier in names for earlier in earlier_names(name))
        )

    def _add(self, name: str, item: Item, archives: int = 0) -> None:
        self._count += 1
        if self._count > MOST_FILES:
            raise Refused(f"a submission may hold {MOST_FILES:,} files at most")
        try:
            if item.refusal and (not name or item.name == os.pardir):
                raise Refused(item.refusal)
            if item.is_archive:
                item, archives = self._unzip(item, archives), archives + 1
            elif item.is_folder and name.count("/") >= DEEPEST_FOLDER:
                raise Refused(f"folders may be nested {DEEPEST_FOLDER} deep at most")
        except Refused as refusal:
            self._unread.append(f"`{name or item.name}` is not read: {refusal}")
            return
        if not item.is_folder:
            self._files[name or item.name] = item
            return
        for child in item.children():
            if not child.is_clutter:
                self._add(posixpath.join(name, child.name), child, archives)

    def _unzip(self, item: Item, archives: int) -> Item:
        if archives >= DEEPEST_ARCHIVE:
            raise Refused(f"zips may be nested {DEEPEST_ARCHIVE} deep at most")
        if self._unzipped_bytes > 2 * LARGEST_ARCHIVE:
            raise Refused(f"a submission's zips may have {2 * LARGEST_ARCHIVE >> 20} MB in all")
        self._unzipped_bytes += min(item.size, LARGEST_ARCHIVE)
        return item.unzipped()

    @property
    def notes(self) -> list[str]:
        messages = [*self._superseded, *self._unread][:NAMES_SHOWN]
        return [f"note: {printable(message)}" for message in messages]

    def _candidates(self) -> list[str]:
        spec, names = self._spec, list(self._files)
        is_named = self._submission.is_one_file and len(names) == 1
        if spec.file and not is_named:
            names = [name for name in names if PurePosixPath(name.casefold()).match(spec.file.casefold())]
        programs = [name for name in names if spec.is_program(name)]
        if not programs and not spec.accept and (is_named or spec.file):
            programs = names  # The spec's machine, or a comment, may still say how to read it.
        if self._submission.is_renumbered:
            programs = self._latest(programs)
        programs = [name for name in programs if not self._files[name].refusal] or programs
        if not programs:
            raise Refused(self._why_none(is_named))
        if len(programs) > MOST_CANDIDATES:
            raise Refused(several(programs))
        return programs

    def _latest(self, programs: list[str]) -> list[str]:
        """`a-1` repeats `a`. But with no `a`, `a-1` and `a-2` may well answer two questions, so both stay."""
        uploaded = {name for name, _ in self._submission.items}
        repeats = Counter(first for name in uploaded.intersection(programs) for first in earlier_names(name))
        names = dict.fromkeys(name for name in programs if name in uploaded or repeats[name] < 2)
        return [name for name in names if not self._has_earlier_name(name, names)]

    def _why_none(self, is_named: bool) -> str:
        spec = self._spec
        kinds = f"ends in {' or '.join(spec.accept)}" if spec.accept else ""
        if is_named:
            kind = kind_of(next(iter(self._files))) or "this kind of"
            return f"a {kind} file is not accepted: the program must be one that {kinds}"
        wanted = " and ".join(filter(None, (spec.file and f"is called `{spec.file}`", kinds)))
        found = f"found {listed(self._files)}" if self._files else "found no files"
        if self._unread:
            return f"no program could be read; {self._unread.pop(0)}"
        return f"no program{f' that {wanted}' if wanted else ''} was handed in; {found}"


def several(names: Collection[str]) -> str:
    hint = (
        "; a whole class needs --class" if all(upload_of(name.split("/")[0][:300]) for name in names) else ""
    )
    return f"several files could be the program: {listed(names)}{hint}"


def listed(names: Iterable[str]) -> str:
    quoted = [f"`{name}`" for name in names]
    more = f" and {len(quoted) - NAMES_SHOWN:,} more" if len(quoted) > NAMES_SHOWN else ""
    return ", ".join(quoted[:NAMES_SHOWN]) + more
