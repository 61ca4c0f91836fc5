"""Problems, as the protocol's diagnostics."""

import os
from collections.abc import Iterable, Iterator

from lsprotocol import types

from isakit.diagnostics import Diagnostic
from isakit.editors.lsp.positions import Positions
from isakit.errors import printable
from isakit.language import Analysis, Place

_SEVERITIES = {
    "error": types.DiagnosticSeverity.Error,
    "warning": types.DiagnosticSeverity.Warning,
    "note": types.DiagnosticSeverity.Information,
}


def by_uri(programs: Iterable[Analysis], positions: Positions) -> dict[str, list[types.Diagnostic]]:
    """A problem that several programs share is given once."""
    found: dict[str, list[types.Diagnostic]] = {}
    for problem in dict.fromkeys(each for program in programs for each in _shown(program)):
        found.setdefault(positions.uri(problem.file), []).append(diagnostic(problem, positions))
    return found


def diagnostic(problem: Diagnostic, positions: Positions) -> types.Diagnostic:
    notes = [
        types.DiagnosticRelatedInformation(positions.location(_place(note)), printable(note.message))
        for note in problem.notes
    ]
    return types.Diagnostic(
        range=positions.range(_place(problem)),
        message=printable(problem.message),
        severity=_SEVERITIES[problem.severity],
        code=problem.name or None,
        source="isakit",
        related_information=notes or None,
    )


def _shown(program: Analysis) -> Iterator[Diagnostic]:
    """An error in another file is also shown in the main one, which would otherwise look right."""
    main = program.source.name
    for problem in program.problems:
        yield problem
        if problem.severity == "error" and problem.file != main:
            entry = next(
                (note for note in reversed(problem.notes) if note.file == main), Diagnostic("", "", main)
            )
            message = f"{os.path.basename(problem.file)}:{problem.line}: {problem.message}"
            yield entry._replace(severity="error", message=message, notes=(problem,))


def _place(problem: Diagnostic) -> Place:
    return Place(problem.file, problem.line, problem.column, problem.end_column)
