"""Between the protocol's URIs and positions, and files with their lines and columns."""

import re
from itertools import accumulate
from urllib.parse import unquote

from lsprotocol import types
from pygls.uris import from_fs_path, to_fs_path
from pygls.workspace import PositionCodec

from isakit.editors.lsp.project import Project, identity
from isakit.files.text import decode
from isakit.language import Place

_MARK = "\ufeff"  # An assembler's columns do not count it.


def path_of(uri: str, language: str = "") -> str:
    """A text that is in no file gets the extension of its language, such as `isakit-vas`."""
    if path := to_fs_path(uri):
        return path
    return unquote(uri) + (f".{language.removeprefix('isakit-')}" if language.startswith("isakit-") else "")


class Positions:
    """For one request: it reads each file's lines once."""

    def __init__(self, project: Project, uris: dict[str, str], codec: PositionCodec) -> None:
        self._project, self._codec = project, codec
        self._open = {identity(path): uri for path, uri in uris.items()}
        self._lines: dict[str, list[str]] = {}
        self._uris: dict[str, str] = {}

    def uri(self, file: str) -> str:
        """As the editor spells it, if it has the file open."""
        if file not in self._uris:
            self._uris[file] = self._open.get(identity(file)) or from_fs_path(file) or file
        return self._uris[file]

    def cursor(self, file: str, position: types.Position) -> tuple[str, int, int]:
        text = self.line(file, position.line + 1)
        ends = accumulate(map(self._codec.client_num_units, text))
        before = text[: sum(end <= position.character for end in ends)]
        return file, position.line + 1, len(before.replace(_MARK, "")) + 1

    def character(self, file: str, line: int, column: int) -> int:
        text = self.line(file, line)
        if text.isascii():
            return min(max(column - 1, 0), len(text))
        starts = [index for index, each in enumerate(text) if each != _MARK] + [len(text)]
        return int(self._codec.client_num_units(text[: starts[min(max(column, 1), len(starts)) - 1]]))

    def range(self, place: Place) -> types.Range:
        file, line, *columns = place
        start, end = (types.Position(max(line - 1, 0), self.character(file, line, each)) for each in columns)
        return types.Range(start, end)

    def location(self, place: Place) -> types.Location:
        return types.Location(self.uri(place.file), self.range(place))

    def line(self, file: str, number: int) -> str:
        if file not in self._lines:
            content = self._project.source(file).content
            text = content if isinstance(content, str) else decode(content).removeprefix(_MARK)
            self._lines[file] = re.split(r"\r\n|\r|\n", text)
        lines = self._lines[file]
        return lines[number - 1] if 0 < number <= len(lines) else ""
