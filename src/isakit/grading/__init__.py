"""Runs the cases of a spec against programs, and gives points. docs/teachers.md describes the spec.

reader.py        TOML -> a Spec (spec.py), or every slip in it (slips.py)
submissions/     a download -> each student's own files
grader.py        sends them to be marked, in a process that containment.py can end
marking.py       one student's files -> a program -> a Result (results.py)
running.py       one case, with calls.py for a routine alone
reports.py       results -> files for the teacher; feedback.py, for students; text.py, for the terminal
"""

from isakit.grading.grader import grade, grade_each
from isakit.grading.marking import vm_for_case
from isakit.grading.reader import read_spec
from isakit.grading.results import CaseResult, Failure, Result
from isakit.grading.spec import Case, Spec
from isakit.grading.submissions import read_class

__all__ = [
    "Case",
    "CaseResult",
    "Failure",
    "Result",
    "Spec",
    "grade",
    "grade_each",
    "read_class",
    "read_spec",
    "vm_for_case",
]
