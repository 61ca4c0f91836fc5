"""Finds machines: the built-in ones, those of installed packages, and one described in a file."""

from isakit.registry.lookup import (
    BUILT_IN,
    all_machines,
    files_of,
    find_dialects,
    find_machine,
    is_installed,
    machines_for_extension,
    no_such_machine,
)

__all__ = [
    "BUILT_IN",
    "all_machines",
    "files_of",
    "find_dialects",
    "find_machine",
    "is_installed",
    "machines_for_extension",
    "no_such_machine",
]
