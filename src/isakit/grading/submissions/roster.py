"""Who handed in what: from a platform's download, or from paths that each name one submission."""

import os
import shutil
import tempfile
from collections.abc import Callable, Iterable
from functools import cache
from pathlib import PurePath

from isakit.assembler import Diagnostic, SourceError
from isakit.grading.spec import BUILT_IN_KINDS, Spec, kind_of
from isakit.grading.submissions.items import LINK, DiskItem, Item, identity_of, read_zip
from isakit.grading.submissions.platforms import CLONES, Upload, repository_prefix, shared_start, upload_of
from isakit.grading.submissions.submission import Submission

Given = str | os.PathLike[str] | Submission

LARGEST_INNER_CLASS = 2 << 30
MOST_WRAPPINGS = 4
# What a teacher keeps beside a flat folder of programs. Any other file there is some student's attempt.
TEACHERS_KINDS = ("", ".csv", ".html", ".json", ".md", ".py", ".toml", ".xlsx", ".xml")


def read_class(
    spec: Spec, path: str | os.PathLike[str], on_note: Callable[[str], object] | None = None
) -> list[Submission]:
    """A submission for each student in a folder or zip. `on_note` hears of each file that is nobody's."""
    path = os.fspath(path)
    try:
        top = _unwrapped(spec, _opened(path))
        children = _visible(top)
    except OSError as error:
        raise SourceError.about(path, f"cannot read this class: {error.strerror or error}") from None
    uploads = {item: upload for item in children if (upload := upload_of(item.name))}
    folders = [item for item in children if item.is_folder and item not in uploads]
    prefix = repository_prefix(top.name, [item.name for item in folders], any(map(_is_clone, folders[:2])))
    spec_files = set(map(identity_of, spec.files))
    is_flat = not uploads and any(_is_program(spec, item) for item in children)
    students: dict[str, Submission] = {}
    for item in sorted(children, key=lambda item: (item in uploads and uploads[item].number) or 0):
        upload = uploads.get(item)
        is_attempt = is_flat and not item.refusal and kind_of(item.name) not in TEACHERS_KINDS
        if (
            upload is None
            and (is_attempt or _may_be_a_student(spec, item))
            and item.identity not in spec_files
        ):
            upload = _by_own_name(item, prefix)
        if upload is not None:
            new = Submission(os.path.join(path, upload.folder), upload.student, upload.id)
            _add(students.setdefault(upload.folder, new), upload, item, is_loose=item not in uploads)
        elif on_note and item.identity not in spec_files:
            cause = item.refusal or "it is no program, and bears no student's name"
            on_note(Diagnostic("note", f"`{item.name}` is passed over: {cause}", path).render())
    if not students:
        raise SourceError.about(path, "there are no submissions in it")
    return sorted(students.values(), key=lambda submission: (submission.path.casefold(), submission.path))


def _add(submission: Submission, upload: Upload, item: Item, is_loose: bool) -> None:
    is_whole = item.is_folder and not upload.file and not any(not name for name, _ in submission.items)
    submission.items.append(("" if is_whole else upload.file or item.name, item))
    submission.is_late |= upload.is_late
    submission.is_renumbered |= upload.number is not None
    submission.is_one_file = (
        is_loose and len(submission.items) == 1 and not (item.is_folder or item.is_archive)
    )


def _by_own_name(item: Item, prefix: str) -> Upload:
    name = item.name if item.is_folder else item.name.removesuffix(".txt").rpartition(".")[0] or item.name
    login = name.removeprefix(prefix) if name.startswith(prefix) and prefix else None
    return Upload(name, login or name, login, "" if item.is_folder else item.name)


def _is_program(spec: Spec, item: Item) -> bool:
    return not item.is_folder and kind_of(item.name) in (*spec.accept, *spec.extensions, *BUILT_IN_KINDS)


def _may_be_a_student(spec: Spec, item: Item) -> bool:
    return item.is_folder or item.is_archive or item.refusal == LINK or _is_program(spec, item)


def _opened(path: str) -> Item:
    if os.path.isdir(path):
        return DiskItem(os.path.realpath(path))
    if os.path.exists(path) and not os.path.isfile(path):
        raise OSError("it is not an ordinary file")
    return read_zip(PurePath(path).stem, path, OSError)


def _visible(folder: Item) -> list[Item]:
    return [item for item in folder.children() if not item.is_clutter]


def _is_clone(folder: Item) -> bool:
    return any(item.name == ".git" for item in folder.children())


def _unwrapped(spec: Spec, top: Item, levels: int = MOST_WRAPPINGS) -> Item:
    """Zipping a download again, or unzipping it, puts it one level down."""
    found = [item for item in _visible(top) if _may_be_a_student(spec, item) or upload_of(item.name)]
    if len(found) != 1 or not levels or top.name.endswith(CLONES):
        return top
    [inner] = found
    if inner.refusal or upload_of(inner.name):
        return top
    if inner.is_archive and inner.size <= LARGEST_INNER_CLASS:
        spool = tempfile.TemporaryFile()  # noqa: SIM115 - It lives as long as the submissions.
        with inner.open() as file:
            shutil.copyfileobj(file, spool)
        inner = read_zip(PurePath(inner.name).stem, spool, OSError)
    if not inner.is_folder or _is_clone(inner):
        return top
    inner = _unwrapped(spec, inner, levels - 1)
    items = _visible(inner)
    if inner.name.endswith(CLONES) or any(upload_of(item.name) for item in items):
        return inner
    # With no platform's names to go by, this may be a class of one.
    may_be_flat = inner.name == top.name or not isinstance(top, DiskItem)
    students = [item for item in items if _may_be_a_student(spec, item)]
    is_class = len(students) > 1 and (may_be_flat or not any(_is_program(spec, item) for item in students))
    return inner if is_class else top


def submissions_of(spec: Spec, given: Iterable[Given]) -> list[Submission]:
    """Each path is a file, a student's folder or zip, or a student within a class, as reports name them."""
    entries = [each if isinstance(each, Submission) else os.fspath(each) for each in given]
    paths = [each for each in entries if isinstance(each, str)]
    shared = shared_start(paths)

    @cache
    def is_linked(folder: str) -> bool:
        """Whether a student may have made a link on the way. What all paths share is the teacher's."""
        above = os.path.dirname(folder)
        if shared.startswith(os.path.join(folder, "")) or above == os.path.dirname(above) != "" or not folder:
            return False
        return os.path.islink(folder) or is_linked(above)

    @cache
    def students_in(folder: str) -> dict[str, Submission]:
        try:
            return {each.path: each for each in read_class(spec, folder)} if folder else {}
        except SourceError:
            return {}

    def at(path: str) -> Submission:
        if not os.path.lexists(path) and (found := students_in(os.path.dirname(path)).get(path)):
            return found
        item = DiskItem(path)
        if is_linked(os.path.dirname(path.rstrip("/" + os.sep))):
            item.refusal = "a folder on its way is a link, and links are not followed"
        if not (item.is_archive or os.path.isdir(path)):
            return Submission(path, items=[(os.path.basename(path), item)], is_one_file=True)
        upload = upload_of(item.name) or _by_own_name(item, "")
        return Submission(path, upload.student, upload.id, upload.is_late, [("", item)])

    return [each if isinstance(each, Submission) else at(each) for each in entries]
