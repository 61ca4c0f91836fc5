"""Opening a file in the debugger, as the terminal and an editor both do."""

from collections.abc import Callable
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
    input: bytes | None,
    memory_size: int | None,
    spec: str | None,
    case: str | None,
    note: Note,
) -> Debugger:
    """With a spec and a case, the program is set up as the grader would. `note` takes warnings."""

    def warn(text: str) -> None:
        note(f"warning: {text}")

    if spec is None and case is None:
        debugger = Debugger(load(file, machine), input, memory_size=memory_size, on_warning=warn)
    elif spec is None or case is None:
        raise refuse("a spec and the name of one of its cases go together")
    else:
        given = {"input": input, "memory_size": memory_size}
        overrides = {name: value for name, value in given.items() if value is not None}
        debugger = debug_case(file, spec, case, machine, overrides, note, on_warning=warn)
    for notice in debugger.program.notices:
        note(notice)
    return debugger


def debug_case(
    file: str,
    path: str,
    name: str,
    machine: str | None,
    overrides: dict[str, Any],
    note: Note,
    **options: Any,
) -> Debugger:
    from isakit.grading import read_spec
    from isakit.grading.marking import open_case

    spec, calls = read_spec(path, machine=machine), []

    def make_vm(**options: Any) -> VM:
        vm, call = open_case(spec, name, file, **overrides | options)
        calls.append(call)
        return vm

    debugger = Debugger(make_vm, max_steps=spec.case(name).max_steps, **options)
    debugger.program.files += spec.files
    # A machine that returns to just past its code halts there by itself.
    if (call := calls[0]) and call.return_address < debugger.vm.inspector.code.size:
        point = debugger.break_at(call.return_address)
        note(f"note: `{spec.case(name).call}` is called alone, and returns to breakpoint {point.number}")
    return debugger


def read_input(path: str) -> bytes:
    try:
        with open(path, "rb") as file:
            return file.read()
    except (OSError, ValueError) as error:
        raise SourceError.about(
            path, f"the input cannot be read: {getattr(error, 'strerror', error)}"
        ) from None
