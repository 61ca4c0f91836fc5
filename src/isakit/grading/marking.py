"""From one submission's files to its marks, in this process."""

import gc
import os
import time
from collections.abc import Callable
from typing import Any, NamedTuple

from isakit import registry
from isakit.assembler import Diagnostic, SourceError
from isakit.errors import Error
from isakit.files.bundle import Bundle, BundledFile
from isakit.grading.calls import Call
from isakit.grading.results import CaseResult, Result, no_points, not_graded
from isakit.grading.running import Examiner, Loaded, prepare
from isakit.grading.spec import Spec, kind_of
from isakit.grading.submissions import Contents, OffLimits, Parcel, submissions_of
from isakit.grading.submissions.contents import several
from isakit.grading.submissions.items import MOST_FILES
from isakit.isa import DescriptionError
from isakit.loading import VSL_EXTENSION, load_source
from isakit.running.vm import VM

DIAGNOSTICS_SHOWN = 5
# When a submission's time has run out, the cases that are left share this much of it again.
RESERVE = 0.5
GRACE_SECONDS = 2  # for imports, and the last slice of each run
BRIEF_SECONDS = 0.003
QUICK_COLLECTIONS = 100  # between two full ones, which they keep Python from making by itself


class Wanted(NamedTuple):
    """The files that a parcel lacks. Asking spares reading, and sending, all that no program includes."""

    names: list[str]
    seconds: float  # that it took to find out


def mark(spec: Spec, parcel: Parcel) -> Result | Wanted:
    """A MemoryError is left to the caller, whose limit it is."""
    wanted: dict[str, None] = {}

    def find(name: str) -> BundledFile | None:
        if name not in parcel.files and len(parcel.files) + len(wanted) > MOST_FILES:
            return BundledFile(name, refusal=f"a submission may include {MOST_FILES:,} files at most")
        return parcel.files[name] if name in parcel.files else wanted.setdefault(name)

    try:
        if spec.machine:  # If it is not on this computer, no student is to blame.
            registry.find_dialects(spec.machine)
        started = time.process_time()
        loaded = load_parcel(spec, parcel, find)
        if wanted:
            return Wanted(list(wanted), time.process_time() - started)
        if isinstance(loaded, Error):
            return no_points(spec, parcel.path, shortened(loaded))
        cases, program = run_cases(spec, loaded, started), loaded.program
        warnings = tuple(each.render() for each in first_few([*program.notes, *program.warnings]))
        return Result(parcel.path, cases, program=loaded.name, machine=program.machine, warnings=warnings)
    except MemoryError:
        raise
    except Exception as error:
        return not_graded(spec, parcel.path, error)


def run_cases(spec: Spec, loaded: Loaded, started: float) -> tuple[CaseResult, ...]:
    """The submission's time counts from `started`, by the processor's clock."""
    limit, examiner, cases = spec.seconds, Examiner(loaded), []
    deadline = started + limit
    for case in spec.cases:
        now = time.process_time()
        seconds = case.max_seconds or max(deadline - now, RESERVE * limit / len(spec.cases))
        cases.append(examiner.result(case, seconds))
        spent = time.process_time() - now
        if case.max_seconds:
            deadline += spent
        if spent > BRIEF_SECONDS:
            gc.collect(1)  # A VM that has run native code is a cycle of few objects and much address space.
    if examiner.forget() or gc.get_count()[2] > QUICK_COLLECTIONS:
        gc.collect()  # Programs, and a run that was kept, have outlived the quick collections.
    return tuple(cases)


def load_parcel(spec: Spec, parcel: Parcel, find: Callable[[str], BundledFile | None]) -> Loaded | Error:
    """The program is the candidate that no other includes. An Error is the student's."""
    bundle = Bundle(parcel.folder, find)
    built: dict[str, Loaded | Error] = {}
    includes: dict[str, set[str]] = {}
    for path, name in parcel.candidates.items():
        bundle.included = includes[path] = set()
        try:
            program = load_source(bundle.read(path), spec.machine)
            built[path] = Loaded(program, name, kind_of(name) == VSL_EXTENSION)
        except DescriptionError:
            raise
        except Error as error:
            built[path] = error
    others = {path: [found for other, found in includes.items() if other != path] for path in built}
    tops = [path for path in built if not any(bundle.identity(path) in found for found in others[path])]
    # A zip is often handed in beside its own contents.
    copies = {(parcel.files[parcel.candidates[path]] or ())[1:] for path in tops}
    if len(copies) != 1 or (len(tops) > 1 and any(includes[path] for path in tops)):
        return SourceError.about(parcel.path, several(tops or built))
    return built[tops[0]]


def first_few(diagnostics: list[Diagnostic]) -> list[Diagnostic]:
    shown, rest = diagnostics[:DIAGNOSTICS_SHOWN], diagnostics[DIAGNOSTICS_SHOWN:]
    return [*shown, Diagnostic("note", f"and {len(rest):,} more", rest[0].file)] if rest else shown


def shortened(error: Error) -> str:
    if not isinstance(error, SourceError) or len(error.diagnostics) <= DIAGNOSTICS_SHOWN:
        return str(error)
    return "\n".join(diagnostic.render() for diagnostic in first_few(list(error.diagnostics)))


def open_case(spec: Spec, name: str, file: str | os.PathLike[str], **options: Any) -> tuple[VM, Call | None]:
    case, [submission] = spec.case(name), submissions_of(spec, [file])
    contents = Contents(submission, spec, OffLimits(spec, []))
    try:
        parcel = contents.parcel()
        if os.path.isdir(parcel.path):  # An editor must be able to open the files that the program names.
            paths = {os.path.join(parcel.path, own): own for own in parcel.candidates}
            parcel = parcel._replace(folder=parcel.path, candidates=paths)
        loaded = load_parcel(spec, parcel, lambda own: parcel.files.get(own) or contents.find(own))
    except OSError as error:
        raise SourceError.about(submission.path, f"cannot read it: {error.strerror or error}") from None
    if isinstance(loaded, Error):
        raise loaded
    return prepare(loaded, case, **options)


def vm_for_case(spec: Spec, name: str, file: str | os.PathLike[str], **options: Any) -> VM:
    """A submission as the named case sets it up, before its first step. `options` go to the VM."""
    return open_case(spec, name, file, **options)[0]
