"""What the page may open, assemble and save.

A document is a `name` in a `place`: the user's folder, or the examples.
"""

from pathlib import Path

from isakit.assembler import Diagnostic, Source, SourceError, toolchain_of
from isakit.assembler.disassembler import disassemble
from isakit.assembler.formats import common_format_of, image_format
from isakit.debug.messages import Arguments, Json
from isakit.errors import Error, cause_of, refuse
from isakit.loading import VSL_EXTENSION, load_source, possible_dialects
from isakit.program import Program
from isakit.web.catalogue import Catalogue
from isakit.web.folder import ChangedOnDisk, Folder, version_of

MOST_PROBLEMS = 200


def examples_folder() -> Path:
    """A wheel carries the examples inside the package; a checkout has them at its top."""
    package = Path(__file__).parents[1]
    return package / "examples" if (package / "examples").is_dir() else package.parents[1] / "examples"


class Workspace:
    def __init__(self, path: str | None, machine: str | None) -> None:
        self.catalogue = Catalogue(machine)
        opened = Path(path or ".")
        if not opened.is_dir():
            Source.read(str(opened))  # Refuses a missing file here, where the user is still looking.
        opened = opened.resolve()
        self.first_file = None if opened.is_dir() else opened.name
        self.folder = Folder(opened.parent if self.first_file else opened)
        self.places = {"folder": self.folder, "examples": Folder(examples_folder())}

    def place(self, request: Arguments) -> Folder:
        name = request.need("place", str)
        if name not in self.places:
            raise refuse(f"there is no place {name!r}")
        return self.places[name]

    def assemble(self, request: Arguments) -> Program:
        return load_source(self._source(request), self.catalogue.find(request.need("machine", str)))

    def _source(self, request: Arguments) -> Source:
        folder = self.place(request)
        path = folder.path(request.need("name", str))
        return Source(str(path), request.need("text", str), str(folder.root))

    # The page's requests

    def start(self, request: Arguments) -> Json:
        return {"folder": str(self.folder.root), "file": self.first_file, **self.catalogue.describe()}

    def files(self, request: Arguments) -> Json:
        extensions = {extension for machine in self.catalogue.machines for extension in machine.extensions}
        return {name: folder.names({*extensions, VSL_EXTENSION}) for name, folder in self.places.items()}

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
        name, text, version = (request.need(key, str) for key in ("name", "text", "version"))
        try:
            version = self.folder.save(name, text, version)
        except ChangedOnDisk as newer:
            return {"saved": False, "version": str(newer)}
        return {"saved": True, "version": version, "name": self.folder.name_of(self.folder.path(name))}

    def check(self, request: Arguments) -> Json:
        """The problems in a text, and the machine that it is for, if that can be told."""
        folder = self.place(request)
        try:
            program = self.assemble(request)
            machine, diagnostics = program.machine, [*program.notes, *program.warnings]
        except SourceError as error:
            machine, diagnostics = self._likely_machine(request), [*error.diagnostics, *error.remarks]
        except Error as error:
            machine, diagnostics = "", [Diagnostic("error", cause_of(error), self._source(request).name)]
        return {
            "machine": machine,
            "assembles": all(each.severity != "error" for each in diagnostics),
            "problems": [describe_problem(each, folder) for each in diagnostics[:MOST_PROBLEMS]],
        }

    def _likely_machine(self, request: Arguments) -> str:
        try:
            choice = self.catalogue.find(request.need("machine", str))
            return possible_dialects(self._source(request), choice)[0].full_name
        except Error:
            return ""


def describe_problem(diagnostic: Diagnostic, folder: Folder) -> Json:
    return {
        "severity": diagnostic.severity,
        "message": diagnostic.message,
        "file": folder.name_of(diagnostic.file),
        "line": diagnostic.line,
        "column": diagnostic.column,
        "endColumn": diagnostic.end_column,
        "notes": [describe_problem(note, folder) for note in diagnostic.notes],
    }
