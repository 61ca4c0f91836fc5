"""A first answer about a long text that was just edited, where the whole answer takes several times as long.

The slow parts are weighing a dialect that the file does not name, and generating the code for VSL.
An edit seldom changes what they find, so a preview takes that over from the analysis before it.
"""

from collections.abc import Iterator

from isakit.checks.guesses import NAME as DIALECT_WARNING
from isakit.diagnostics import Diagnostic
from isakit.files.source import Source
from isakit.language.analysis import Analysis
from isakit.loading import VSL_EXTENSION, without_allowed
from isakit.program import Program

_LONG = 300  # lines


class _Uncompiled(Analysis):
    def _load(self) -> list[Diagnostic]:
        from isakit.language.vsl_names import check
        from isakit.vsl.checker import Checker
        from isakit.vsl.targets import target_for

        assert self.machine
        _, checker = check(self.source, target_for(self.machine, self.source).bits, Checker)
        empty = Program(self.machine, [])
        empty.sources, empty.warnings = {self.source.name: self.source.text}, checker.report.diagnostics
        return without_allowed(empty).warnings


def preview(source: Source, earlier: Analysis) -> Analysis | None:
    """None if an `Analysis` is about as quick. Otherwise make one too, when the typing pauses."""
    if not (source.is_text and earlier.source.is_text and source.text.count("\n") > _LONG):
        return None
    is_vsl = source.extension == VSL_EXTENSION
    if not (is_vsl or any(map(_is_slow, earlier.problems))) or not earlier.machine:
        return None
    analysis = (_Uncompiled if is_vsl else Analysis)(source, earlier.machine)
    analysis.problems = list(dict.fromkeys([*analysis.problems, *_taken_over(earlier, source)]))
    return analysis


def _is_slow(problem: Diagnostic) -> bool:
    return not problem.line or problem.name == DIALECT_WARNING


def _taken_over(earlier: Analysis, source: Source) -> Iterator[Diagnostic]:
    lines = source.text.split("\n")
    added = len(lines) - 1 - earlier.source.text.count("\n")
    for problem in filter(_is_slow, earlier.problems):
        if not problem.line or problem.file != source.name:
            yield problem
            continue
        for line in (problem.line, problem.line + added):
            if 0 < line <= len(lines) and lines[line - 1].rstrip() == problem.text:
                yield problem._replace(line=line)
                break
