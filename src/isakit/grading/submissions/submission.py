"""What one student handed in, and what is sent to be marked."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from isakit.files.bundle import BundledFile
from isakit.grading.spec import Spec
from isakit.grading.submissions.items import Item, identity_of


@dataclass
class Submission:
    """What one student handed in. `path` names it in reports, and opens it again."""

    path: str
    student: str | None = None
    id: str | None = None
    is_late: bool = False
    # By the student's own names for them, oldest first. A folder called "" stands for what it holds.
    items: list[tuple[str, Item]] = field(default_factory=list)
    # The teacher named the file, so it is the program whatever it is called.
    is_one_file: bool = False
    is_renumbered: bool = False
    paths_read: list[str] = field(default_factory=list)  # on disk, so far


class Parcel(NamedTuple):
    """All that marking needs of a submission, as plain data. A file of None does not exist."""

    path: str
    folder: str
    candidates: dict[str, str]  # the name of each by its path
    files: dict[str, BundledFile | None]


class OffLimits:
    """The identities of the files that no program may include."""

    def __init__(self, spec: Spec, submissions: list[Submission]) -> None:
        self.of_spec = set(map(identity_of, spec.files))
        self._submissions = submissions

    @cached_property
    def of_submissions(self) -> set[Hashable]:
        return {identity_of(each.path) for each in self._submissions if not each.items[0][1].refusal}
