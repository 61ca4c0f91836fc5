"""Finds machines: the built-in ones, those of installed packages, and one described in a file."""

import os
import sys
from importlib import import_module
from types import ModuleType

from isakit.assembler.diagnostics import Diagnostic, SourceError, cause_of, did_you_mean
from isakit.assembler.positions import Line
from isakit.assembler.source import Source
from isakit.errors import Error, printable, refuse
from isakit.isa import DescriptionError, Machine
from isakit.quick_typing import TYPE_CHECKING

if TYPE_CHECKING:
    from importlib.metadata import EntryPoint


__all__ = ["all_machines", "find_dialects", "find_machine", "is_installed", "machines_for_extension"]

ENTRY_POINTS = "isakit.machines"

# The built-in machines are entry points too. This index of them and of their `Machine.extensions` spares
# a run importlib.metadata, and the machines that its file cannot be for.
BUILT_IN = {
    "vam": (".vas", ".vam"),
    "avm": (".avm", ".rom"),
    "vm16": (".asm", ".h16", ".com"),
    "vsm": (".vsa", ".vsml", ".hex"),
    "fml": (".asm", ".fml"),
}
_CHECKED: set[Machine] = set()


def find_machine(name: str) -> Machine:
    """The machine called `vam`, `vam:original` or `path/to/machine.py`.

    A path is run as Python. Check a name that does not come from the user with `is_installed` first.
    """
    return find_dialects(name)[0]


def find_dialects(name: str) -> list[Machine]:
    """The dialects that a name allows: the one that it names, or else all of them, the default first."""
    family, dialect = _split(name)
    machines = _in_file(family) if family.lower().endswith(".py") else _installed(family.lower())
    if dialect is None:
        return machines
    if chosen := [machine for machine in machines if machine.dialect == dialect.lower()]:
        return chosen
    dialects = [machine.dialect for machine in machines]
    hint = did_you_mean(dialect, dialects) or f"; it has {' and '.join(dialects)}"
    raise refuse(printable(f"{machines[0].name} has no dialect `{dialect}`{hint}"))


def is_installed(name: str) -> bool:
    """Whether a name, with or without a dialect, is a built-in or installed machine's. A path is not."""
    family = _split(name)[0].lower()
    return not family.endswith(".py") and (family in BUILT_IN or family in _entry_points())


def all_machines(broken: list[Error] | None = None) -> list[Machine]:
    """Every dialect of every built-in and installed machine. One that fails to load only adds to `broken`."""
    return _working(_names(), [] if broken is None else broken)


def machines_for_extension(extension: str) -> list[str]:
    """The names of the machines whose files end so. Built-in machines keep their extensions to themselves."""
    if names := [name for name, extensions in BUILT_IN.items() if extension in extensions]:
        return names
    broken: list[Error] = []
    names = [
        name
        for name in _entry_points()
        if any(extension in machine.extensions for machine in _working([name], broken))
    ]
    if broken and not names:
        raise broken[0]  # It may well be the one that is meant.
    return names


def no_such_machine(name: str) -> str:
    names = _names()
    hint = did_you_mean(name, names) or f"; there are {', '.join(names)}"
    return f"there is no machine `{name}`{hint}"


def _split(name: str) -> tuple[str, str | None]:
    family, colon, dialect = name.rpartition(":")
    return (family, dialect) if colon and not name.lower().endswith(".py") else (name, None)


def _names() -> list[str]:
    return list(dict.fromkeys([*BUILT_IN, *_entry_points()]))


def _working(names: list[str], broken: list[Error]) -> list[Machine]:
    machines = []
    for name in names:
        try:
            machines += _installed(name)
        except Error as error:
            broken.append(error)
    return machines


def _entry_points() -> dict[str, "EntryPoint"]:
    from importlib.metadata import entry_points

    return {entry.name.lower(): entry for entry in entry_points(group=ENTRY_POINTS)}


def _installed(name: str) -> list[Machine]:
    if name in BUILT_IN:
        return _machines_in(import_module(f"isakit.machines.{name}"), name)
    entry = _entry_points().get(name)
    if entry is None:
        raise refuse(printable(no_such_machine(name)))
    try:
        described = entry.load()
    except Exception as error:
        raise _blame(error, entry.value) from error
    return _checked(_machines_in(described, entry.value), entry.value)


def _in_file(path: str) -> list[Machine]:
    source = Source.read(path)
    # The same text gives the same module, and so the same machines, for as long as the process lives.
    name = f"isakit_machine_{hash((os.path.realpath(path), source.text)) & sys.maxsize:x}"
    if name not in sys.modules:
        module = sys.modules[name] = ModuleType(name)
        module.__file__ = path
        try:
            exec(compile(source.text, path, "exec"), vars(module))
        except (Exception, SystemExit) as error:
            del sys.modules[name]
            raise _blame(error, path) from error
    return _checked(_machines_in(sys.modules[name], path), path)


def _checked(machines: list[Machine], place: str) -> list[Machine]:
    """Try each instruction of a description from outside, once."""
    from isakit.isa.checking import check

    for machine in machines:
        if machine not in _CHECKED:
            try:
                check(machine)
            except Exception as error:
                raise _blame(error, place) from error
            _CHECKED.add(machine)
    return machines


def _machines_in(described: object, place: str) -> list[Machine]:
    """The machines at the top level of a module, or the one that an entry point names."""
    values = vars(described).values() if isinstance(described, ModuleType) else [described]
    machines = list({id(value): value for value in values if isinstance(value, Machine)}.values())
    if not machines:
        raise SourceError.about(place, "it describes no machine: it needs a `Machine` at its top level")
    # A file may import a machine in order to build on it: its own is the last.
    return [machine for machine in machines if machine.name == machines[-1].name]


def _blame(error: BaseException, place: str) -> Error:
    """An exception in a machine's description, as an error at the last line of it that ran."""
    import linecache
    import traceback

    if isinstance(error, SourceError):
        return error
    cause = cause_of(error) if isinstance(error, Error) else f"{type(error).__name__}: {error}"
    if isinstance(error, DescriptionError):
        cause = error.cause
    lines = [(frame.filename, frame.lineno) for frame in traceback.extract_tb(error.__traceback__)]
    if isinstance(error, SyntaxError) and error.filename:
        cause = f"{type(error).__name__}: {error.msg}"
        lines.append((error.filename, error.lineno))
    own = [line for line in lines if line[0] == place] or [line for line in lines if _is_outside(line[0])]
    if not own or own[-1][1] is None:
        return SourceError.about(place, cause)
    file, number = own[-1][0], own[-1][1]
    linecache.checkcache(file)
    return SourceError(
        [Diagnostic.at(Line(file, number, linecache.getline(file, number).rstrip()).whole(), "error", cause)]
    )


def _is_outside(file: str) -> bool:
    """Whether a file is neither isakit's nor the standard library's, whose folder may hold site-packages."""
    if file.startswith((os.path.dirname(__file__) + os.sep, "<")):
        return False
    return "site-packages" in file or not file.startswith(os.path.dirname(os.__file__) + os.sep)
