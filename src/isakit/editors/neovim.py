"""A configuration for Neovim: neovim.lua, after the values that it needs."""

import os
from collections.abc import Iterable, Sequence
from importlib.resources import files
from string import Template

from isakit.editors.settings import command, file_kinds, machine_options


def configuration(machines: Sequence[str]) -> str:
    values = {
        "COMMAND": _list(command()),
        "MACHINES": _list(machine_options(machines)),
        "EXTENSIONS": _list(kind.extension.removeprefix(".") for kind in file_kinds(machines)),
    }
    template = files(__package__).joinpath("neovim.lua").read_text(encoding="utf-8")
    return Template(template).substitute(values)


def _list(texts: Iterable[str]) -> str:
    return "{" + ",".join(f' "{_escaped(text)}"' for text in texts) + " }"


def _escaped(text: str) -> str:
    """In ASCII, so that no shell's redirection can recode it."""
    data = os.fsencode(text).replace(b"\\", b"\\\\").replace(b'"', b'\\"')
    return "".join(chr(byte) if 32 <= byte < 127 else f"\\{byte:03}" for byte in data)
