"""Assemble, run, debug and test programs for small computers."""

from importlib import import_module

TYPE_CHECKING = False  # The command imports `typing` later, when the collector has been slowed down.
if TYPE_CHECKING:
    from isakit.assembler import SourceError
    from isakit.errors import Error
    from isakit.loading import assemble, load
    from isakit.program import Program
    from isakit.running.vm import VM, Stop

__all__ = ["VM", "Error", "Program", "SourceError", "Stop", "assemble", "load"]

# Each name is imported when it is first used, so that a command loads only the rooms that it needs.
_HOMES = {
    "VM": "running.vm",
    "Error": "errors",
    "Program": "program",
    "SourceError": "diagnostics",
    "Stop": "running.vm",
    "assemble": "loading",
    "load": "loading",
}
_ROOMS = ("assembler", "errors", "isa", "loading", "program", "registry")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name in _ROOMS:
            return import_module(f"isakit.{name}")
        if name not in _HOMES:
            raise AttributeError(f"module 'isakit' has no attribute {name!r}")
        found = globals()[name] = getattr(import_module(f"isakit.{_HOMES[name]}"), name)
        return found
