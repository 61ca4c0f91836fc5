"""The page's modules as one script, since fetching forty of them takes as long as all the rest of a start.

A real bundler would need Node at the teacher's. This one knows just what the page uses: named imports with no
circle among them, and exports that are never assigned again.
"""

import posixpath
import re
from collections.abc import Mapping

IMPORT = re.compile(r'^(import|export) (\{[^}]*\}|\* as \w+) from "(.+?)";', re.MULTILINE)
EXPORT = re.compile(r"^export (?=(?:async )?(?:function\*?|class|const) (\w+))", re.MULTILINE)


class Bundle:
    """`texts` has the script's parts by the names of their modules. What is under `vendor` stays apart."""

    def __init__(self, files: Mapping[str, bytes], first: str) -> None:
        self._files = files
        self.texts: dict[str, str] = {}
        self._add(first)

    def script(self) -> bytes:
        return "\n".join(self.texts.values()).encode()

    def _add(self, name: str) -> str:
        """Give the constant that holds the module's exports."""
        constant = "$" + re.sub(r"\W", "_", name)
        if name.startswith("vendor/"):
            self.texts[name] = f'import * as {constant} from "./{name}";'
        elif name not in self.texts:
            self.texts[name] = f"const {constant} = await (async () => {{\n{self._body(name)}\n}})();"
        return constant

    def _body(self, name: str) -> str:
        text = self._files[name].decode()
        exported = EXPORT.findall(text)

        def binding(statement: re.Match[str]) -> str:
            kind, names, path = statement.groups()
            exported.extend(re.findall(r"\w+", names) if kind == "export" else ())
            module = self._add(posixpath.normpath(posixpath.join(name, "..", path)))
            return f"const {names.removeprefix('* as ').replace(' as ', ': ')} = {module};"

        body = EXPORT.sub("", IMPORT.sub(binding, text))
        return f"{body}return {{ {', '.join(exported)} }};"
