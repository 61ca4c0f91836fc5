"""What a teacher adds to a site: files, a machine, and the visible cases of a spec."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from importlib.metadata import entry_points
from pathlib import Path

from isakit import registry
from isakit.assembler import Source, SourceError
from isakit.errors import Error, printable, refuse
from isakit.grading import Spec, read_spec
from isakit.grading.spec_files import beside
from isakit.loading import load
from isakit.registry.lookup import ENTRY_POINTS
from isakit.web.cases import Cases


class Course:
    """`files` are by their names on the site, the first FILE first. `inputs` are the paths that were read.

    `secrets` are the paths of specs with hidden cases, and of the files that only those cases use.
    """

    def __init__(
        self, paths: list[str], machine: str | None, spec_path: str | None, note: Callable[[str], object]
    ) -> None:
        modules_before = set(sys.modules)
        spec = read_spec(spec_path, machine) if spec_path else None
        self.cases = Cases(spec) if spec else None
        self.machine = machine or (spec.machine if spec else None)
        dialects = registry.find_dialects(self.machine) if self.machine else []
        self.machine_name = dialects[0].name if dialects else None
        self.machine_files = registry.files_of(dialects[0]) if dialects else []
        self.description = next(iter(self.machine_files), None)
        self.packages = outside_packages(set(sys.modules) - modules_before)
        if self.machine_name and not self.description and self.machine_name not in registry.BUILT_IN:
            self.packages.add(self.entry_point.partition(":")[0].partition(".")[0])

        specs = [*([spec] if spec else []), *self._specs_among(paths)]
        self.secrets = [path for each in specs for path in secrets_of(each)]
        wanted = list(self._with_includes(paths, note))
        published = [path for path in wanted if not is_among(path, self.secrets)]
        for path in dict.fromkeys(wanted):
            if path not in published:
                note(f"note: {printable(path)} is left out, since it would give hidden cases away")
        self.files = by_name(published)
        self.inputs = [*wanted, *(spec.files if spec else ()), *self.machine_files]

    @property
    def entry_point(self) -> str:
        """Of a machine that another package has installed."""
        points = entry_points(group=ENTRY_POINTS)
        return next((each.value for each in points if each.name.lower() == self.machine_name), "")

    def _specs_among(self, paths: list[str]) -> Iterator[Spec]:
        """A pattern such as `*` easily names a spec too."""
        for path in paths:
            source = Source(path, content_of(path))
            if source.extension == ".toml" and "hidden" in source.text:
                yield read_spec(path, self.machine)

    def _with_includes(self, paths: list[str], note: Callable[[str], object]) -> Iterator[str]:
        for path in paths:
            yield path
            try:
                files = load(path, self.machine).files
            except Error:
                if path == paths[0]:
                    note(f"note: {printable(path)} does not assemble, so name any file that it includes too")
            else:
                yield from (file for file in files if file not in (path, *self.machine_files))


def content_of(path: str) -> bytes:
    if os.path.isdir(path):
        raise SourceError.about(path, "this is a folder; name those of its files that students may see")
    content = Source.read(path).content
    assert isinstance(content, bytes)
    return content


def secrets_of(spec: Spec) -> list[str]:
    def files(*, hidden: bool) -> list[str]:
        cases = [case for case in spec.cases if case.hidden == hidden]
        names = [name for case in cases for name in (case.input_file, case.output_file) if name]
        return [beside(spec.path, name) for name in names]

    shown = files(hidden=False)
    own = [path for path in files(hidden=True) if not is_among(path, shown)]
    return [spec.path, *own] if any(case.hidden for case in spec.cases) else []


def is_among(path: str, others: list[str]) -> bool:
    """Under any name."""
    for other in others:
        with suppress(OSError):
            if os.path.samefile(path, other):
                return True
    return False


def by_name(paths: list[str]) -> dict[str, bytes]:
    """They keep their places within the folder that holds them all, so that includes are found."""
    whole = [Path(os.path.abspath(path)) for path in paths]
    try:
        root = os.path.commonpath([path.parent for path in whole]) if whole else ""
    except ValueError:
        raise refuse("the files must be on one drive") from None
    return {path.relative_to(root).as_posix(): content_of(str(path)) for path in whole}


def outside_packages(modules: set[str]) -> set[str]:
    """Of these modules, the top-level ones that neither Pyodide nor isakit has."""
    names = {module.partition(".")[0] for module in modules} - {"isakit", *sys.stdlib_module_names}
    return {name for name in names if getattr(sys.modules.get(name), "__spec__", None)}
