"""What every editor must be told: which files are isakit's, and how to start it."""

import os
import sys
from collections.abc import Sequence
from typing import NamedTuple

from isakit import registry
from isakit.assembler import Lexicon, toolchain_of
from isakit.assembler.formats import image_format
from isakit.isa import Machine
from isakit.language import VSL_LEXICON
from isakit.loading import VSL_EXTENSION


class FileKind(NamedTuple):
    """`lexicon` is that of the first machine whose files end so."""

    extension: str
    machines: list[str]
    lexicon: Lexicon
    is_text: bool


def file_kinds(named: Sequence[str] = ()) -> list[FileKind]:
    """Those of the named machines, of every installed one, and of VSL."""
    kinds: dict[str, FileKind] = {}
    for machine in (*map(registry.find_machine, named), *registry.all_machines()):
        for extension in extensions_of(machine):
            image = image_format(machine, extension)
            new = FileKind(extension, [], toolchain_of(machine).lexicon, not image or image.is_text)
            if machine.name not in kinds.setdefault(extension, new).machines:
                kinds[extension].machines.append(machine.name)
    return [*kinds.values(), FileKind(VSL_EXTENSION, ["vsl"], VSL_LEXICON, True)]


def extensions_of(machine: Machine) -> tuple[str, ...]:
    return machine.extensions or (toolchain_of(machine).source_extension(machine),)


def command() -> list[str]:
    """This isakit, whatever an editor's PATH is. `-P` keeps Python from importing a workspace's files."""
    return [sys.executable, "-P", "-m", "isakit"]


def machine_options(named: Sequence[str]) -> list[str]:
    return [word for name in named for word in ("-m", anchored(name, os.curdir))]


def anchored(name: str, folder: str) -> str:
    """A machine's name that means the same in any folder."""
    return os.path.abspath(os.path.join(folder, name)) if is_path(name) else name


def is_path(name: str) -> bool:
    return ".py" in name.lower()
