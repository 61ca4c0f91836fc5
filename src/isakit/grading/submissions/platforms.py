"""The names that course platforms give to what students hand in."""

import re
from collections.abc import Iterator
from typing import NamedTuple

# `Full Name_ID_assignsubmission_file`: a folder, or with `_` and the student's own name for it, a file.
# Some versions end a folder with `_`. The default group has no id.
MOODLE = re.compile(
    r"(?P<name>(?:(?!_\d+_).)+?)(?:_(?P<id>\d+))?_assignsubmission_[a-z0-9]+(?:_(?P<file>.*))?", re.DOTALL
)
# `lastfirst_LATE_ID_UPLOAD_file`, with no name in anonymous marking. Typed text is
# `lastfirst_ID_text.html`.
CANVAS = re.compile(
    r"(?:(?P<name>[\w-]+?)_)??(?P<late>(?:LATE|late)_)?(?P<id>anon_[A-Za-z0-9]+|\d+)"
    r"_(?:(?P<upload>\d{1,20})_(?P<file>.+)|(?:text|link)\.html)",
    re.DOTALL,
)
# Canvas calls a second `sort.asm` of one student `sort-1.asm`.
REPEAT = re.compile(r"(?P<stem>.+)-\d+(?P<extensions>(?:\.[A-Za-z]\w*)+)", re.DOTALL)
# `gh classroom clone student-repos` makes ASSIGNMENT-submissions/ASSIGNMENT-LOGIN.
CLONES = "-submissions"


class Upload(NamedTuple):
    """`folder` is a name for all that this student handed in, and `file` is the student's for this part."""

    folder: str
    student: str
    id: str | None
    file: str
    is_late: bool = False
    number: int | None = None  # Canvas counts uploads, in the order of time.


def upload_of(name: str) -> Upload | None:
    if found := MOODLE.fullmatch(name):
        folder = name[: name.index("_assignsubmission_")]
        return Upload(folder, found["name"], found["id"], found["file"] or "")
    if found := CANVAS.fullmatch(name):
        folder = "_".join(filter(None, (found["name"], found["id"])))
        file, number = found["file"] or name.rpartition("_")[2], int(found["upload"] or 0)
        return Upload(folder, found["name"] or found["id"], found["id"], file, bool(found["late"]), number)
    return None


def earlier_names(name: str) -> Iterator[str]:
    """What a file may have been called before Canvas numbered it."""
    while found := REPEAT.fullmatch(name):
        name = found["stem"] + found["extensions"]
        yield name


def repository_prefix(folder: str, repositories: list[str], are_clones: bool) -> str:
    """What comes before the login in the names of a class's repositories; "" if these are none."""
    assignment = folder.removesuffix(CLONES) + "-"
    if folder.endswith(CLONES) and any(name.startswith(assignment) for name in repositories):
        return assignment
    if len(repositories) < 2 or not (are_clones or folder.endswith(CLONES)):
        return ""
    shared = shared_start(repositories)
    return shared[: shared.rfind("-") + 1]


def shared_start(names: list[str]) -> str:
    """What all of them begin with. Python 3.15 deprecates `os.path.commonprefix`."""
    start, last = min(names, default=""), max(names, default="")
    while not last.startswith(start):
        start = start[:-1]
    return start
