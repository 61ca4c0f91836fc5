"""What the page may open, assemble and save.

A document is a `name` in a `place`: the user's folder, or the examples.
"""

import base64
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from isakit.assembler import Source, SourceError, toolchain_of
from isakit.assembler.disassembler import disassemble
from isakit.assembler.formats import common_format_of, image_format
from isakit.debug.messages import Arguments, Json
from isakit.errors import refuse
from isakit.loading import VSL_EXTENSION, load_source, possible_dialects
from isakit.program import Program
from isakit.web.assistant import Assistant, source_in
from isakit.web.catalogue import Catalogue
from isakit.web.folder import ChangedOnDisk, Folder, version_of
from isakit.web.recoding import recode

if TYPE_CHECKING:
    from isakit.web.cases import Cases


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
        files = self.files, self.read, self.version, self.open, self.save, self.upload, self.download
        questions = Assistant(self.catalogue, self.place).requests
        self.requests: dict[str, Callable[[Arguments], Json]] = {
            request.__name__: request for request in (self.start, *files, *questions, self.grade)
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

    def assemble(self, request: Arguments, *, for_cases: bool = False) -> Program:
        """Cases are run on the machine that the grader would take, whichever the page has chosen."""
        machine = (for_cases and self.catalogue.preferred) or request.need("machine", str)
        return load_source(source_in(self.place(request), request), self.catalogue.find(machine))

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

    def version(self, request: Arguments) -> Json:
        """It is empty for a file that is not there."""
        content = self.place(request).content(request.need("name", str))
        return {"version": "" if content is None else version_of(content)}

    def open(self, request: Arguments) -> Json:
        """Read a file to work on. An image comes as its disassembly, under a name of its own."""
        name, choice = request.need("name", str), self.catalogue.find(request.need("machine", str))
        source = self.place(request).read(name)
        try:
            machine = possible_dialects(source, choice)[0]
            is_image = common_format_of(source) or image_format(machine, source.extension)
            if is_image and ((program := load_source(source, choice)).is_compiled or not program.lines):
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
        return self.cases.check(self.assemble(request, for_cases=True), request.need("name", str))
