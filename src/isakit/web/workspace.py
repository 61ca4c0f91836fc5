"""What the page may open, assemble and save.

A document is a `name` in a `place`: the user's folder, or the examples.
"""

import base64
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from isakit.assembler import Diagnostic, Source, SourceError, toolchain_of
from isakit.assembler.disassembler import disassemble
from isakit.assembler.formats import common_format_of, image_format
from isakit.debug.messages import Arguments, Json
from isakit.errors import Error, cause_of, refuse
from isakit.files.bundle import BundledSource
from isakit.loading import VSL_EXTENSION, load_source, possible_dialects
from isakit.program import Program
from isakit.web.catalogue import Catalogue
from isakit.web.folder import ChangedOnDisk, Folder, version_of
from isakit.web.recoding import recode

if TYPE_CHECKING:
    from isakit.web.cases import Cases

MOST_PROBLEMS = 200


def examples_folder() -> Path:
    """A wheel carries the examples inside the package; a checkout has them at its top."""
    package = Path(__file__).parents[1]
    return package / "examples" if (package / "examples").is_dir() else package.parents[1] / "examples"


class Workspace:
    def __init__(self, path: str | None, machine: str | None, cases: "Cases | None" = None) -> None:
        self.catalogue, self._cases = Catalogue(machine or (cases.machine if cases else None)), cases
        opened = Path(path or ".")
        if not opened.is_dir():
            Source.read(str(opened))  # Refuses a missing file here, where the user is still looking.
        opened = opened.resolve()
        self.first_file = None if opened.is_dir() else opened.name
        self.folder = Folder(opened.parent if self.first_file else opened)
        self.places = {"folder": self.folder, "examples": Folder(examples_folder())}
        files = self.files, self.read, self.open, self.save, self.upload, self.download
        self.requests: dict[str, Callable[[Arguments], Json]] = {
            request.__name__: request for request in (self.start, *files, self.check, self.grade)
        }

    @property
    def cases(self) -> "Cases":
        if self._cases is None:
            raise refuse("there are no cases to check: start the workbench with --spec")
        return self._cases

    def place(self, request: Arguments) -> Folder:
        name = request.need("place", str)
        if name not in self.places:
            raise refuse(f"there is no place {name!r}")
        return self.places[name]

    def assemble(self, request: Arguments) -> Program:
        return load_source(self._source(request), self.catalogue.find(request.need("machine", str)))

    def _source(self, request: Arguments) -> BundledSource:
        given = request.get("drafts", dict, {})
        drafts = {name: Arguments(given).need(name, str) for name in given}
        return self.place(request).source(request.need("name", str), request.need("text", str), drafts)

    # The page's requests

    def start(self, request: Arguments) -> Json:
        return {
            "host": {"name": "local"},
            "folder": str(self.folder.root),
            "file": self.first_file,
            "cases": self._cases.names if self._cases else [],
            **self.catalogue.describe(),
        }

    def files(self, request: Arguments) -> Json:
        """The programs in each place; and the folder's other files, which may be programs too."""
        machines = self.catalogue.machines
        extensions = {VSL_EXTENSION, *(extension for each in machines for extension in each.extensions)}
        own, examples = self.folder.names(), self.places["examples"].names()
        programs = {name for name in own if Source(name, "").extension in {"", *extensions}}
        return {
            "folder": sorted(programs),
            "examples": [name for name in examples if Source(name, "").extension in extensions],
            "others": [name for name in own if name not in programs],
        }

    def read(self, request: Arguments) -> Json:
        folder = self.place(request)
        source = folder.read(request.need("name", str))
        return {
            "name": folder.name_of(source.name),
            "text": source.text,
            "version": version_of(source.content),
        }

    def open(self, request: Arguments) -> Json:
        """Read a file to work on. An image comes as its disassembly, under a name of its own."""
        name, choice = request.need("name", str), self.catalogue.find(request.need("machine", str))
        source = self.place(request).read(name)
        try:
            machine = possible_dialects(source, choice)[0]
            is_image = common_format_of(source) or image_format(machine, source.extension)
            if is_image and not (program := load_source(source, choice)).lines:
                name += toolchain_of(machine).source_extension(machine)
                return {"name": name, "text": disassemble(program), "version": "", "machine": program.machine}
        except SourceError:
            if not source.is_text:  # A text will show the same errors in the editor.
                raise
        return self.read(request)

    def save(self, request: Arguments) -> Json:
        return self._store(request, self._encoded(request))

    def upload(self, request: Arguments) -> Json:
        try:
            content = base64.b64decode(request.need("content", str), validate=True)
        except ValueError:
            raise refuse("`content` must be base64") from None
        return self._store(request, content)

    def download(self, request: Arguments) -> Json:
        return {"content": base64.b64encode(self._encoded(request)).decode()}

    def _encoded(self, request: Arguments) -> bytes:
        """The text, with the bytes of the file that it came `from`, or else of the one that it replaces."""
        origin = Arguments(request.get("from", dict, {"place": "folder", "name": request.need("name", str)}))
        old = self.place(origin).content(origin.need("name", str)) or b""
        return recode(request.need("text", str), old if Source("", old).is_text else b"")

    def _store(self, request: Arguments, content: bytes) -> Json:
        name = request.need("name", str)
        try:
            version = self.folder.save(name, content, request.need("version", str))
        except ChangedOnDisk as newer:
            return {"saved": False, "version": str(newer)}
        return {"saved": True, "version": version, "name": self.folder.name_of(self.folder.path(name))}

    def grade(self, request: Arguments) -> Json:
        return self.cases.check(self.assemble(request), request.need("name", str))

    def check(self, request: Arguments) -> Json:
        """The problems in a text, and the machine that it is for, if that can be told."""
        folder, source, digest = self.place(request), self._source(request), ""
        try:
            program = load_source(source, self.catalogue.find(request.need("machine", str)))
            machine, diagnostics = program.machine, [*program.notes, *program.warnings]
            digest = digest_of(program)
        except SourceError as error:
            machine, diagnostics = self._likely_machine(request), [*error.diagnostics, *error.remarks]
        except Error as error:
            machine, diagnostics = "", [Diagnostic("error", cause_of(error), source.name)]
        included = [path for path in source.bundle.included if Path(path).is_relative_to(folder.root)]
        return {
            "machine": machine,
            "assembles": all(each.severity != "error" for each in diagnostics),
            "problems": [describe_problem(each, folder) for each in diagnostics[:MOST_PROBLEMS]],
            "includes": sorted(map(folder.name_of, included)),
            "digest": digest,
        }

    def _likely_machine(self, request: Arguments) -> str:
        try:
            choice = self.catalogue.find(request.need("machine", str))
            return possible_dialects(self._source(request), choice)[0].full_name
        except Error:
            return ""


def digest_of(program: Program) -> str:
    """Equal for two programs that are made of the same texts."""
    return version_of(ascii((program.machine, program.sources)))


def describe_problem(diagnostic: Diagnostic, folder: Folder) -> Json:
    return {
        "severity": diagnostic.severity,
        "name": diagnostic.name,
        "message": diagnostic.message,
        "file": folder.name_of(diagnostic.file),
        "line": diagnostic.line,
        "column": diagnostic.column,
        "endColumn": diagnostic.end_column,
        "notes": [describe_problem(note, folder) for note in diagnostic.notes],
    }
