"""The page's questions about a text, which `language` answers."""

from collections.abc import Callable

from isakit.debug.messages import Arguments, Json
from isakit.diagnostics import Diagnostic
from isakit.errors import refuse
from isakit.files.source import Source
from isakit.language import Analysis, Place, fields, guide, listing, vsl_guide
from isakit.program import Program
from isakit.web.catalogue import Catalogue
from isakit.web.folder import Folder, version_of

MOST_PROBLEMS = 200
MOST_LISTED = 20_000  # statements; a longer listing would hold up every check
FIRST_PROGRAM = "A first program"


def digest_of(program: Program) -> str:
    """Equal for two programs that are made of the same texts."""
    return version_of(ascii((program.machine, program.sources)))


def source_in(folder: Folder, request: Arguments) -> Source:
    given = request.get("drafts", dict, {})
    drafts = {name: Arguments(given).need(name, str) for name in given}
    return folder.source(request.need("name", str), request.need("text", str), drafts)


class Assistant:
    """`place` gives the folder of a request's document."""

    def __init__(self, catalogue: Catalogue, place: Callable[[Arguments], Folder]) -> None:
        self._catalogue, self._place = catalogue, place
        self._last: tuple[object, Analysis] | None = None
        self.requests = self.check, self.complete, self.hover, self.definition, self.fields, self.guide

    def _analysis(self, request: Arguments, *, is_fresh: bool = False) -> Analysis:
        source, machine = source_in(self._place(request), request), request.need("machine", str)
        key, last = (source.name, source.content, source.drafts, machine), self._last
        if is_fresh or last is None or last[0] != key:
            self._last = last = key, Analysis(source, self._catalogue.find(machine))
        return last[1]

    def _cursor(self, request: Arguments) -> tuple[Analysis, tuple[str, int, int]]:
        analysis, folder, name = self._analysis(request), self._place(request), request.need("file", str)
        file = next((each for each in analysis.texts if folder.name_of(each) == name), name)
        return analysis, (file, request.need("line", int), request.need("column", int))

    def check(self, request: Arguments) -> Json:
        """The problems in a text, and the machine that it is for, if that can be told."""
        folder = self._place(request)
        analysis = self._analysis(request, is_fresh=True)  # An include may have changed on disk.
        program, problems = analysis.program, analysis.problems[:MOST_PROBLEMS]
        return {
            "machine": analysis.machine.full_name if analysis.machine else "",
            "assembles": program is not None,
            "problems": [with_fix(each, analysis, folder) for each in problems],
            "includes": [folder.name_of(file) for file in analysis.texts if file != analysis.source.name],
            "digest": digest_of(program) if program else "",
            "listing": describe_listing(program, folder) if program else None,
        }

    def complete(self, request: Arguments) -> Json:
        analysis, cursor = self._cursor(request)
        column, items = analysis.completions(*cursor)
        return {"column": column, "items": [item._asdict() for item in items]}

    def hover(self, request: Arguments) -> Json:
        analysis, cursor = self._cursor(request)
        hover = analysis.hover(*cursor)
        return describe_place(hover.place, self._place(request)) | {"text": hover.text} if hover else {}

    def definition(self, request: Arguments) -> Json:
        analysis, cursor = self._cursor(request)
        place = analysis.definition(*cursor)
        return describe_place(place, self._place(request)) if place else {}

    def fields(self, request: Arguments) -> Json:
        program, positions = self._analysis(request).program, request.need("positions", list)
        if program is None or not all(isinstance(position, int) for position in positions):
            raise refuse("these are not the positions of a program that assembles")
        return {"fields": [fields(program, position) for position in positions]}

    def guide(self, request: Arguments) -> Json:
        machine = self._catalogue.named(request.need("machine", str))
        sections = vsl_guide() if request.get("isVsl", bool) else guide(machine)
        return {
            "sections": [each._asdict() | {"isProgram": each.title == FIRST_PROGRAM} for each in sections]
        }


def describe_place(place: Place | Diagnostic, folder: Folder) -> Json:
    file, line, column, end = folder.name_of(place.file), place.line, place.column, place.end_column
    return {"file": file, "line": line, "column": column, "endColumn": end}


def describe_problem(problem: Diagnostic, folder: Folder) -> Json:
    return describe_place(problem, folder) | {
        "severity": problem.severity,
        "name": problem.name,
        "message": problem.message,
        "notes": [describe_problem(note, folder) for note in problem.notes],
    }


def with_fix(problem: Diagnostic, analysis: Analysis, folder: Folder) -> Json:
    edit = analysis.fix(problem)
    fix = describe_place(edit.place, folder) | {"text": edit.text} if edit and edit.text else None
    return describe_problem(problem, folder) | {"fix": fix}


def describe_listing(program: Program, folder: Folder) -> list[Json]:
    """By address."""
    lines = listing(program) if len(program.lines) <= MOST_LISTED else {}
    names = {file: folder.name_of(file) for file in program.sources}
    rows = sorted((row, names[file], line) for (file, line), each in lines.items() for row in each)
    return [
        {"file": file, "line": line, "position": row.position, "words": row.words, "text": row.text}
        | {"address": row.position // program.description.slots}
        for row, file, line in rows
    ]
