"""The reports of one run: where they may go, and writing them all at once."""

import os
import tempfile
from collections.abc import Callable, Mapping
from contextlib import ExitStack
from functools import partial
from typing import IO, Protocol

from isakit.assembler import SourceError
from isakit.files.writing import Content, Outputs
from isakit.grading.feedback import FeedbackFolder, GradescopeReport
from isakit.grading.reports import CsvReport, JsonReport, JunitReport
from isakit.grading.results import Result
from isakit.grading.spec import BUILT_IN_KINDS, Spec, kind_of
from isakit.grading.submissions import Submission
from isakit.grading.submissions.items import DiskItem


class Report(Protocol):
    def add(self, result: Result) -> None: ...

    def contents(self, path: str) -> dict[str, Content]: ...


class Reports(ExitStack):
    """`paths` are by the options' names. One that could not be written is refused now, not after the work."""

    def __init__(
        self,
        spec: Spec,
        submissions: list[Submission],
        paths: Mapping[str, str],
        listing: str | None,
        classes: list[str],
    ) -> None:
        super().__init__()
        self._paths, self._submissions = paths, submissions
        self._inputs = [*spec.files, listing or "", *classes]
        outputs = self._outputs()
        if "gradescope" in paths and len(submissions) != 1:
            message = f"--gradescope is for one submission, and there are {len(submissions):,}"
            raise SourceError.about(paths["gradescope"], message)
        for name, path in paths.items():
            if name == "feedback":
                check_folder(path, classes)
            else:
                check_file(name, path, spec)
                outputs.claim(path)
        kinds: dict[str, Callable[[Spec, IO[bytes]], Report]] = {
            "json": JsonReport,
            "junit": JunitReport,
            "csv": partial(CsvReport, has_students=any(each.student for each in submissions)),
            "gradescope": GradescopeReport,
            "feedback": FeedbackFolder,
        }
        self._reports = {name: kinds[name](spec, self._spool()) for name in paths}

    def _spool(self) -> IO[bytes]:
        return self.enter_context(tempfile.TemporaryFile())

    def add(self, result: Result) -> None:
        for report in self._reports.values():
            report.add(result)

    def write(self) -> None:
        contents: dict[str, Content] = {}
        for name, report in self._reports.items():
            contents |= report.contents(self._paths[name])
        if "feedback" in self._paths:
            os.makedirs(self._paths["feedback"], exist_ok=True)
        self._outputs().write(contents)

    def _outputs(self) -> Outputs:
        """The inputs grow, as the programs include files."""
        paths = [*self._inputs]
        for submission in self._submissions if self._paths else ():
            paths += [item.path for _, item in submission.items if isinstance(item, DiskItem)]
            paths += submission.paths_read
        return Outputs(dict.fromkeys(paths))


def check_file(option: str, path: str, spec: Spec) -> None:
    if path == "-":
        raise SourceError.about(path, f"--{option} needs a file's name")
    # `--json *.vas` names a submission as the report; and any program may be a student's, or included.
    programs = {".zip", *spec.extensions, *BUILT_IN_KINDS}
    if os.path.exists(path) and {kind_of(path), kind_of(os.path.realpath(path))} & programs:
        raise SourceError.about(path, f"--{option} would overwrite a program")


def check_folder(path: str, classes: list[str]) -> None:
    real = os.path.realpath(path)
    nearest = real
    while not os.path.exists(nearest):
        nearest = os.path.dirname(nearest)
    if not path or not os.path.isdir(nearest) or not os.access(nearest, os.W_OK):
        raise SourceError.about(path, "--feedback needs a folder that can be written")
    if any(os.path.join(real, "").startswith(os.path.join(os.path.realpath(each), "")) for each in classes):
        raise SourceError.about(
            path, "--feedback must be outside the class, or it would be taken for a student"
        )
