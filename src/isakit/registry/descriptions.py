"""Runs a description from outside isakit, and blames its mistakes on its own lines."""

import os
import sys
from _thread import RLock
from importlib import import_module
from types import ModuleType

from isakit.diagnostics import Diagnostic, Line, SourceError
from isakit.errors import Error, cause_of
from isakit.files.source import Source
from isakit.isa import DescriptionError, Machine
from isakit.isa.mistakes import PACKAGE

FILES: dict[Machine, list[str]] = {}  # of the machines that were read from one
MODULE_PREFIX = "isakit_machine_"
_CHECKED: set[Machine] = set()
# In a module that has not run to its end, the last machine may be one that it only imports.
_LOADING = RLock()


def machines_in_file(path: str) -> list[Machine]:
    with _LOADING:
        machines = checked(machines_in(module_in_file(path), path), path)
        for machine in machines:
            beside = FILES[machine][1:] if machine in FILES else _find_toolchain(machine, path)
            # A machine lasts as long as the process, which may change its folder.
            FILES[machine] = [os.path.abspath(file) for file in (path, *beside)]
    return machines


def _find_toolchain(machine: Machine, path: str) -> list[str]:
    """Its module may lie beside the description. If so, give that file."""
    if not isinstance(machine.toolchain, str):
        return []
    name, _, attribute = machine.toolchain.partition(":")
    beside = [file for file in [os.path.join(os.path.dirname(path), f"{name}.py")] if os.path.isfile(file)]
    try:
        module = module_in_file(beside[0]) if beside else import_module(name)
        getattr(module, attribute)
    except (ImportError, AttributeError, ValueError):
        cause = f"its toolchain `{machine.toolchain}` is neither installed nor in a file beside it"
        raise SourceError.about(path, f'{cause}; write "module:NAME"') from None
    machine.toolchain = f"{module.__name__}:{attribute}"
    return beside


def module_in_file(path: str) -> ModuleType:
    from importlib.machinery import ModuleSpec, SourceFileLoader

    source = Source.read(path)
    # The same text gives the same module, and so the same machines, for as long as the process lives.
    name = f"{MODULE_PREFIX}{hash((os.path.realpath(path), source.text)) & sys.maxsize:x}"
    if name not in sys.modules:
        module = sys.modules[name] = ModuleType(name)
        # Python warns when a traceback passes through a module that names no loader.
        module.__file__, module.__spec__ = path, ModuleSpec(name, SourceFileLoader(name, path), origin=path)
        try:
            exec(compile(source.text, path, "exec"), vars(module))
        except BaseException as error:
            del sys.modules[name]
            if isinstance(error, Exception | SystemExit):
                raise blame(error, path) from error
            raise
    return sys.modules[name]


def checked(machines: list[Machine], place: str) -> list[Machine]:
    """Try each instruction of a description from outside, once."""
    from isakit.isa.checking import check

    for machine in machines:
        if machine not in _CHECKED:
            try:
                check(machine)
            except Exception as error:
                raise blame(error, place) from error
            _CHECKED.add(machine)
    return machines


def machines_in(described: object, place: str) -> list[Machine]:
    """The machines at the top level of a module, or the one that an entry point names."""
    # A copy, since a package gains a name when another thread imports a part of it.
    values = vars(described).copy().values() if isinstance(described, ModuleType) else [described]
    machines = list({id(value): value for value in values if isinstance(value, Machine)}.values())
    if not machines:
        raise SourceError.about(place, "it describes no machine: it needs a `Machine` at its top level")
    # A file may import a machine in order to build on it: its own is the last.
    return [machine for machine in machines if machine.name == machines[-1].name]


def blame(error: BaseException, place: str) -> Error:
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


def blame_if_described(error: Exception) -> Error | None:
    """The same, if the exception came through a description that was read from a file."""
    import traceback

    for frame, _ in traceback.walk_tb(error.__traceback__):
        if frame.f_globals.get("__name__", "").startswith(MODULE_PREFIX):
            return blame(error, frame.f_code.co_filename)
    return None


def _is_outside(file: str) -> bool:
    """Whether a file is neither isakit's nor the standard library's, whose folder may hold site-packages."""
    if file.startswith((PACKAGE + os.sep, "<")):
        return False
    return "site-packages" in file or not file.startswith(os.path.dirname(os.__file__) + os.sep)
