"""What grading finds. Every text here is short, whatever a submission printed."""

from collections.abc import Iterable
from typing import NamedTuple

from isakit.diagnostics import SourceError
from isakit.errors import Error
from isakit.grading.spec import Spec

NOT_GRADED = "not graded"
MESSAGE_SHOWN = 400


class Misfit(Error):
    """The program lacks what a case needs of it. Unlike other errors in a run, this is the student's."""

    def __str__(self) -> str:
        return f"error: {self.args[0]}"


class Failure(NamedTuple):
    """One check that a run did not meet."""

    what: str
    expected: str
    actual: str


class CaseResult(NamedTuple):
    """`steps` and `ticks` are None where the case could not run, or the machine counts no ticks."""

    name: str
    passed: bool
    max_points: float
    failures: tuple[Failure, ...] = ()
    steps: int | None = None
    ticks: int | None = None

    @property
    def points(self) -> float:
        return self.max_points if self.passed else 0


class Result(NamedTuple):
    """One submission. If it could not be loaded or graded, `error` says why, and no case has passed."""

    file: str
    cases: tuple[CaseResult, ...]
    error: str | None = None
    is_graded: bool = True
    student: str | None = None
    id: str | None = None
    is_late: bool = False
    program: str | None = None
    machine: str | None = None
    warnings: tuple[str, ...] = ()

    @property
    def passed(self) -> bool:
        return all(case.passed for case in self.cases)

    @property
    def points(self) -> float | None:
        """None if it is not graded."""
        return total(case.points for case in self.cases) if self.is_graded else None

    @property
    def max_points(self) -> float:
        return total(case.max_points for case in self.cases)


def no_points(spec: Spec, file: str, error: str) -> Result:
    return Result(file, tuple(CaseResult(case.name, False, case.points) for case in spec.cases), error)


def past_limit(spec: Spec, file: str, limit: str | None = None) -> Result:
    """By default, the limit is that on time."""
    limit = limit or f"time limit of {spec.seconds:.3g} seconds, assembling included"
    return no_points(spec, file, str(SourceError.about(file, f"it is past the {limit}")))


def not_graded(spec: Spec, file: str, cause: str | BaseException) -> Result:
    """For a failure of isakit's own, or of the computer, which is never a mark."""
    if not isinstance(cause, str):
        cause = str(cause) if isinstance(cause, Error | OSError) else f"isakit failed, with {cause!r}"
    return no_points(spec, file, f"{NOT_GRADED}: {one_line(cause)}")._replace(is_graded=False)


def one_line(message: str) -> str:
    line = " ".join(message.removeprefix("error: ").split())
    return line if len(line) <= MESSAGE_SHOWN else line[:MESSAGE_SHOWN] + "..."


def total(points: Iterable[float]) -> float:
    """A sum in which 0.1 and 0.2 make 0.3."""
    return round(sum(points), 9)
