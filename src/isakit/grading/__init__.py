"""Runs the cases of a spec against programs, and gives points. docs/teachers.md describes the spec."""

from isakit.grading.grader import grade, grade_each
from isakit.grading.reader import read_spec
from isakit.grading.results import CaseResult, Failure, Result
from isakit.grading.running import vm_for_case
from isakit.grading.spec import Case, Spec

__all__ = [
    "Case",
    "CaseResult",
    "Failure",
    "Result",
    "Spec",
    "grade",
    "grade_each",
    "read_spec",
    "vm_for_case",
]
