"""Grades many submissions, in this process or on an executor."""

import os
from collections import deque
from collections.abc import Callable, Iterable
from concurrent.futures import Executor, Future

from isakit.assembler import Diagnostic, SourceError
from isakit.errors import Error
from isakit.grading.results import CaseResult, Result
from isakit.grading.running import load_submission, run_case
from isakit.grading.spec import Spec

Files = Iterable[str | os.PathLike[str]]

IN_FLIGHT = 256  # enough to keep the workers busy behind a slow submission
ERRORS_SHOWN = 5


def grade(spec: Spec, files: Files, executor: Executor | None = None) -> list[Result]:
    """A result for each file, in their order. The results do not depend on the executor."""
    results: list[Result] = []
    grade_each(spec, files, results.append, executor)
    return results


def grade_each(
    spec: Spec, files: Files, deliver: Callable[[Result], object], executor: Executor | None = None
) -> None:
    """Deliver each file's result in order, and keep none. On Ctrl-C, what is finished comes first."""
    names = (os.fspath(file) for file in files)
    if executor is None:
        for name in names:
            deliver(grade_file(spec, name))
        return
    pending: deque[Future[Result]] = deque()
    try:
        for name in names:
            pending.append(executor.submit(grade_file, spec, name))
            while pending and (len(pending) >= IN_FLIGHT or pending[0].done()):
                deliver(take_first(pending))
        while pending:
            deliver(take_first(pending))
    except KeyboardInterrupt:
        for future in pending:
            if future.done() and future.exception() is None:
                deliver(future.result())
        raise
    finally:
        for future in pending:
            future.cancel()


def take_first(pending: deque[Future[Result]]) -> Result:
    result = pending[0].result()
    pending.popleft()
    return result


def grade_file(spec: Spec, file: str) -> Result:
    try:
        program = load_submission(spec, file)
        return Result(file, tuple(run_case(program, case) for case in spec.cases))
    except Error as error:
        message = shortened(error)
    except Exception as error:
        # Even a submission that finds a defect in isakit must not cost the others their marks.
        message = str(SourceError.about(file, f"isakit failed on this file, with {error!r}"))
    return Result(file, tuple(CaseResult(case.name, False, case.points) for case in spec.cases), message)


def shortened(error: Error) -> str:
    if not isinstance(error, SourceError) or len(error.diagnostics) <= ERRORS_SHOWN:
        return str(error)
    shown, rest = error.diagnostics[:ERRORS_SHOWN], error.diagnostics[ERRORS_SHOWN:]
    more = Diagnostic("note", f"and {len(rest):,} more", rest[0].file)
    return "\n".join(diagnostic.render() for diagnostic in (*shown, more))
