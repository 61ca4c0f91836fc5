"""What grading finds. Every text here is short, whatever a submission printed."""

from collections.abc import Iterable
from typing import NamedTuple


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
    """One submission. If it could not be loaded, `error` says why, and every case has failed."""

    file: str
    cases: tuple[CaseResult, ...]
    error: str | None = None

    @property
    def passed(self) -> bool:
        return all(case.passed for case in self.cases)

    @property
    def points(self) -> float:
        return total(case.points for case in self.cases)

    @property
    def max_points(self) -> float:
        return total(case.max_points for case in self.cases)


def total(points: Iterable[float]) -> float:
    """A sum in which 0.1 and 0.2 make 0.3."""
    return round(sum(points), 9)
