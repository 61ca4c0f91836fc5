"""The open files, and the programs that they are a part of."""

import os
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, islice

from isakit import registry
from isakit.assembler import Source
from isakit.assembler.formats import image_format
from isakit.editors.settings import extensions_of
from isakit.errors import Error
from isakit.language import Analysis, preview
from isakit.loading import VSL_EXTENSION, possible_dialects
from isakit.vsl.targets import TARGETS

_MOST_FOLDERS, _MOST_FILES = 500, 2000  # that are searched for the files which include another


def same_file(first: str, second: str) -> bool:
    return first == second or identity(first) == identity(second)


def identity(path: str) -> str:
    return os.path.normcase(os.path.realpath(path))


class Project:
    def __init__(self, machines: list[str]) -> None:
        self.machines = machines  # that the user named
        self.folders: list[str] = []
        self.texts: dict[str, str] = {}  # of the open files
        self._analyses: dict[str, Analysis] = {}
        self.previews: set[str] = set()  # the main files whose analysis is only that
        self._on_disk: dict[str, list[str]] = {}  # the files that mention each file

    def forget(self) -> None:
        """After a change on the disk."""
        self._analyses.clear()
        self._on_disk.clear()
        self.previews.clear()

    def forget_previews(self) -> None:
        while self.previews:
            del self._analyses[self.previews.pop()]

    def program_of(self, path: str) -> Analysis:
        """A file that is included means little alone, so it is read as a part of a main file."""
        return next(self._including(path), None) or self._analysis(path)

    def programs_with(self, path: str) -> list[Analysis]:
        return list(self._including(path)) or [self._analysis(path)]

    def machine_for(self, path: str) -> str | None:
        """The first of the user's machines that a file can be for."""
        extension, broken = Source(path, "").extension, None
        for name in self.machines:
            try:
                machine = registry.find_machine(name)
            except Error:
                broken = broken or name
                continue
            is_target = extension == VSL_EXTENSION and machine.name in TARGETS
            if is_target or extension in map(str.lower, extensions_of(machine)):
                return name
        # A file that is nobody else's may be that of a machine which does not load, and then shows why not.
        is_known = extension in (VSL_EXTENSION, *chain.from_iterable(registry.BUILT_IN.values()))
        return None if is_known else broken

    def source(self, path: str) -> Source:
        """As the editor has it, or else the disk. A file that is on neither is empty."""
        for name, text in self.texts.items():
            if same_file(name, path):
                return Source(path, text)
        with suppress(Error):
            if os.path.isfile(path):
                return Source.read(path)
        return Source(path, "")

    def _analysis(self, path: str) -> Analysis:
        machine, earlier = self.machine_for(path), self._analyses.get(path)
        source = _whole(self.source(path), machine)
        if not (earlier and earlier.source.content == source.content and self._is_current(earlier)):
            source.drafts = {os.path.realpath(name): text for name, text in self.texts.items()}
            quick = earlier and preview(source, earlier)
            self._analyses[path] = quick or Analysis(source, machine)
            (self.previews.add if quick else self.previews.discard)(path)
        return self._analyses[path]

    def _is_current(self, analysis: Analysis) -> bool:
        included = (
            (self.source(file), text) for file, text in analysis.texts.items() if file != analysis.source.name
        )
        return all(source.is_text and source.text == text for source, text in included)

    def _including(self, path: str) -> Iterator[Analysis]:
        """The programs that include a file: the outermost first, and among those the open ones."""
        levels, seen = [[path]], {identity(path)}
        while levels[-1]:
            found = {identity(each): each for inner in levels[-1] for each in self._mentioning(inner)}
            levels.append([each for key, each in found.items() if key not in seen])
            seen |= found.keys()
        covered: set[str] = set()
        for candidate in (each for level in reversed(levels[1:]) for each in level):
            if identity(candidate) in covered:
                continue
            files = set(map(identity, self._analysis(candidate).texts))
            # Of two files that include each other, each is its own main file.
            if identity(path) in files and identity(candidate) not in map(
                identity, self._analysis(path).texts
            ):
                covered |= files
                yield self._analysis(candidate)

    def _mentioning(self, path: str) -> list[str]:
        name = os.path.basename(path)
        if path not in self._on_disk:
            self._on_disk[path] = [each for each in islice(self._near(path), _MOST_FILES) if _has(each, name)]
        return [each for each, text in self.texts.items() if name in text] + self._on_disk[path]

    def _near(self, path: str) -> Iterator[str]:
        """The files of its kind: those beside it, and the others of its workspace."""
        own = os.path.dirname(path)
        inside = [
            each for each in self.folders if identity(path).startswith(os.path.join(identity(each), ""))
        ]
        for top, most in ((own, 1), *((each, _MOST_FOLDERS) for each in inside[:1])):
            for folder, subfolders, names in islice(os.walk(top), most):
                subfolders[:] = sorted(each for each in subfolders if not each.startswith("."))
                if most == 1 or not same_file(folder, own):
                    kind = os.path.splitext(path)[1].lower()
                    yield from (
                        os.path.join(folder, each)
                        for each in sorted(names)
                        if kind and each.lower().endswith(kind)
                    )


def _has(path: str, name: str) -> bool:
    with suppress(Error):
        return os.path.isfile(path) and name in Source.read(path).text
    return False


def _whole(source: Source, machine: str | None) -> Source:
    """An editor garbles a binary image, so that is taken from the disk."""
    with suppress(Error):
        image = image_format(possible_dialects(Source(source.name, ""), machine)[0], source.extension)
        if image and not image.is_text:
            return Source.read(source.name)
    return source
