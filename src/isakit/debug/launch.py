"""Opening a file in the debugger, as the terminal and an editor both do, and again once it changes."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from isakit.debug.debugger import Debugger
from isakit.diagnostics import SourceError
from isakit.errors import refuse
from isakit.loading import load
from isakit.running.vm import VM

Note = Callable[[str], object]


def launch(
    file: str,
    *,
    machine: str | None,
    input: bytes | None = None,
    input_file: str | None = None,
    memory_size: int | None,
    spec: str | None,
    case: str | None,
    note: Note,
) -> Debugger:
    """With a spec and a case, the program is set up as the grader would. `note` takes warnings."""
    if (spec is None) != (case is None):
        raise refuse("a spec and the name of one of its cases go together")
    options: dict[str, Any] = {"on_warning": lambda text: note(f"warning: {text}")}
    options |= {} if memory_size is None else {"memory_size": memory_size}

    def given() -> bytes | None:
        return read_input(input_file) if input_file else input

    opener = None if spec is None or case is None else CaseOpener(file, spec, case, machine, given)
    if opener:
        debugger = Debugger(opener.make_vm, max_steps=opener.max_steps, **options)
        opener.break_at_return(debugger, note)
    else:
        debugger = Debugger(load(file, machine), given(), **options)

    def opened() -> dict[str, bytes]:
        debugger.program.files += [input_file] if input_file else []
        return contents_of(debugger.program.files)

    seen = opened()

    def reload() -> list[str]:
        nonlocal seen
        if contents_of(seen) == seen:
            return []
        lost = debugger.restart(opener.make_vm) if opener else debugger.restart(load(file, machine), given())
        seen = opened()
        return ["the program has changed, so it is read again", *debugger.program.notices, *lost]

    debugger.reload = reload
    for notice in debugger.program.notices:
        note(notice)
    return debugger


class CaseOpener:
    def __init__(
        self, file: str, path: str, name: str, machine: str | None, given: Callable[[], bytes | None]
    ) -> None:
        from isakit.grading import read_spec

        self._file, self._name, self._given = file, name, given
        self._read_spec = partial(read_spec, path, machine=machine)
        self._case = self._read_spec().case(name)
        self.max_steps = self._case.max_steps
        self._return_address: int | None = None

    def make_vm(self, **options: Any) -> VM:
        from isakit.grading.marking import open_case

        spec, input = self._read_spec(), self._given()
        vm, call = open_case(
            spec, self._name, self._file, **options | ({} if input is None else {"input": input})
        )
        vm.program.files += spec.files
        self._return_address = call.return_address if call else None
        return vm

    def break_at_return(self, debugger: Debugger, note: Note) -> None:
        # A machine that returns to just past its code halts there by itself.
        if self._return_address is not None and self._return_address < debugger.vm.inspector.code.size:
            point = debugger.break_at(self._return_address)
            note(f"note: `{self._case.call}` is called alone, and returns to breakpoint {point.number}")


def contents_of(paths: Iterable[str]) -> dict[str, bytes]:
    """Of the ordinary files among these. A time stamp would miss a quick edit."""
    contents = {}
    for path in paths:
        with suppress(OSError):
            contents[path] = Path(path).read_bytes() if Path(path).is_file() else b""
    return contents


def read_input(path: str) -> bytes:
    try:
        with open(path, "rb") as file:
            return file.read()
    except (OSError, ValueError) as error:
        raise SourceError.about(
            path, f"the input cannot be read: {getattr(error, 'strerror', error)}"
        ) from None
