"""The extension for VS Code, as a .vsix: a zip of its code, and of manifests made from the registry."""

import io
import json
import zipfile
from collections.abc import Sequence
from importlib.metadata import version
from importlib.resources import files
from string import Template
from typing import Any

from isakit.editors.settings import FileKind, command, file_kinds, machine_options

_CODE = ("extension.js", "vendor/languageclient.js", "vendor/LICENSES.txt")
_TYPES = {
    "js": "application/javascript",
    "json": "application/json",
    "txt": "text/plain",
    "vsixmanifest": "text/xml",
}


def extension(machines: Sequence[str]) -> bytes:
    kinds = list({_language(kind): kind for kind in file_kinds(machines) if kind.is_text}.values())
    package = _package(kinds)
    documents = {
        "package.json": package,
        "isakit.json": {"command": command(), "machines": machine_options(machines)},
        **{f"{_language(kind)}.json": _language_configuration(kind) for kind in kinds},
    }
    types = "".join(f'<Default Extension=".{each}" ContentType="{name}"/>' for each, name in _TYPES.items())
    contents = {
        "[Content_Types].xml": f'<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">{types}</Types>',
        "extension.vsixmanifest": Template(_read("manifest.xml")).substitute(
            package, engine=package["engines"]["vscode"]
        ),
        **{f"extension/{name}": json.dumps(document, indent=2) for name, document in documents.items()},
        **{f"extension/{name}": _read(name) for name in _CODE},
    }
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in contents.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def _read(name: str) -> str:
    return files(__name__).joinpath(name).read_text(encoding="utf-8")


def _language(kind: FileKind) -> str:
    return "isakit-" + kind.extension.removeprefix(".").lower()


def _package(kinds: list[FileKind]) -> dict[str, Any]:
    package: dict[str, Any] = json.loads(_read("package.json"))
    contributes, languages = package["contributes"], list(map(_language, kinds))
    package["version"] = version("isakit")
    package["activationEvents"] += [f"onLanguage:{language}" for language in languages]
    contributes["languages"] = [
        {
            "id": _language(kind),
            "aliases": [f"{', '.join(kind.machines).upper()} ({kind.extension})"],
            "extensions": [kind.extension, f"{kind.extension}.txt"],
            "configuration": f"./{_language(kind)}.json",
        }
        for kind in kinds
    ]
    contributes["breakpoints"] = [{"language": language} for language in languages]
    contributes["debuggers"][0]["languages"] = languages
    contributes["configurationDefaults"] = {
        f"[{language}]": {"editor.semanticHighlighting.enabled": True, "editor.wordBasedSuggestions": "off"}
        for language in languages
    }
    return package


def _language_configuration(kind: FileKind) -> dict[str, Any]:
    lexicon = kind.lexicon
    comments = {"lineComment": next(iter(lexicon.line_comments), None), "blockComment": lexicon.block_comment}
    return {
        "comments": {key: marks for key, marks in comments.items() if marks},
        "brackets": [list(pair) for pair in ("()", "[]", "{}")],
        "wordPattern": lexicon.word,
    }
