"""The cases behind the Check button. A hidden case never gets this far."""

import time
from dataclasses import asdict
from typing import Any

from isakit.debug.messages import Json
from isakit.errors import printable, refuse
from isakit.files.source import extension_of
from isakit.grading import Case, CaseResult, Spec, read_spec
from isakit.grading.feedback import about_case
from isakit.grading.marking import run_cases
from isakit.grading.results import total
from isakit.grading.running import Loaded, prepare
from isakit.loading import VSL_EXTENSION
from isakit.program import Program
from isakit.running.vm import VM

OUT_OF_TIME = "That is the time on this computer. The grader's may differ."


class Cases:
    """`machine` is the one that the cases are for, as -m takes it, or ""."""

    def __init__(self, spec: Spec) -> None:
        visible = tuple(case for case in spec.cases if not case.hidden)
        self._spec = Spec("the spec", visible, accept=spec.accept, max_seconds=spec.max_seconds)
        self.names = [case.name for case in visible]
        self.machine = spec.machine or ""

    @classmethod
    def read(cls, path: str, machine: str | None) -> "Cases":
        return cls(read_spec(path, machine))

    def to_json(self) -> Json:
        return asdict(self._spec)

    @classmethod
    def from_json(cls, fields: Json, machine: str) -> "Cases":
        cases = tuple(Case(**case) for case in fields["cases"])
        spec = Spec("", cases, machine, accept=tuple(fields["accept"]), max_seconds=fields["max_seconds"])
        return cls(spec)

    def check(self, program: Program, name: str) -> Json:
        """`name` is the program's file."""
        spec, loaded = self._spec, loaded_as(program, name)
        if spec.accept and extension_of(name) not in ("", *spec.accept):
            raise refuse(f"`{printable(name)}` would not count: hand in a {' or '.join(spec.accept)} file")
        results = run_cases(spec, loaded, time.process_time())
        return {
            "points": total(result.points for result in results),
            "outOf": total(result.max_points for result in results),
            "cases": [describe(*pair) for pair in zip(spec.cases, results, strict=True)],
        }

    def vm_maker(self, program: Program, name: str, case: str) -> "SetUp":
        return SetUp(loaded_as(program, name), self._spec.case(case))


class SetUp:
    """What a Debugger takes in place of a program. A routine called alone must stop at `returns_to`."""

    def __init__(self, loaded: Loaded, case: Case) -> None:
        self._loaded, self.case = loaded, case
        self.returns_to: int | None = None

    def __call__(self, **options: Any) -> VM:
        vm, call = prepare(self._loaded, self.case, **options)
        if call and call.return_address < vm.inspector.code.size:  # Past its code, a machine halts by itself.
            self.returns_to = call.return_address
        return vm


def loaded_as(program: Program, name: str) -> Loaded:
    return Loaded(program, name, extension_of(name) == VSL_EXTENSION)


def describe(case: Case, result: CaseResult) -> Json:
    remarks = [OUT_OF_TIME for failure in result.failures if failure.what == "time"]
    return {
        "name": case.name,
        "passed": result.passed,
        "points": result.points,
        "outOf": result.max_points,
        "why": "\n".join([*about_case(case, result), *remarks]),
    }
