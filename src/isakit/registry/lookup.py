"""Machines by their names and by the extensions of their files."""

from importlib import import_module
from typing import TYPE_CHECKING

from isakit.errors import Error, did_you_mean, printable, refuse
from isakit.isa import Machine
from isakit.registry.descriptions import FILES, blame, checked, machines_in, machines_in_file

if TYPE_CHECKING:
    from importlib.metadata import EntryPoint


ENTRY_POINTS = "isakit.machines"

# The built-in machines are entry points too. This index of them and of their `Machine.extensions` spares
# a run importlib.metadata, and the machines that its file cannot be for.
BUILT_IN = {
    "vam": (".vas", ".vam"),
    "avm": (".avm", ".rom"),
    "vm16": (".asm", ".h16", ".com"),
    "vsm": (".vsa", ".vsml", ".hex"),
    "fml": (".asm", ".fml"),
    "rv32": (".s", ".asm", ".elf"),
    "lc3": (".asm", ".obj"),
}


def find_machine(name: str) -> Machine:
    """The machine called `vam`, `vam:original` or `path/to/machine.py`.

    A path is run as Python. Check a name that does not come from the user with `is_installed` first.
    """
    return find_dialects(name)[0]


def find_dialects(name: str) -> list[Machine]:
    """The dialects that a name allows: the one that it names, or else all of them, the default first."""
    family, dialect = _split(name)
    machines = machines_in_file(family) if family.lower().endswith(".py") else _installed(family.lower())
    if dialect is None:
        return machines
    if chosen := [machine for machine in machines if machine.dialect == dialect.lower()]:
        return chosen
    dialects = [machine.dialect for machine in machines]
    hint = did_you_mean(dialect, dialects) or f"; it has {' and '.join(dialects)}"
    raise refuse(printable(f"{machines[0].name} has no dialect `{dialect}`{hint}"))


def files_of(machine: Machine) -> list[str]:
    """The files that describe a machine, if the user named one."""
    return list(FILES.get(machine, ()))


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
        return machines_in(import_module(f"isakit.machines.{name}"), name)
    entry = _entry_points().get(name)
    if entry is None:
        raise refuse(printable(no_such_machine(name)))
    try:
        described = entry.load()
    except Exception as error:
        raise blame(error, entry.value) from error
    return checked(machines_in(described, entry.value), entry.value)
