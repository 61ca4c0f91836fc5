"""Opening a file in the debugger, as the terminal and an editor both do."""

from collections.abc import Callable
from functools import partial

from isakit.debug.debugger import Debugger
from isakit.diagnostics import SourceError
from isakit.errors import refuse
from isakit.loading import load


def launch(
    file: str,
    *,
    machine: str | None,
    input: bytes | None,
    memory_size: int | None,
    spec: str | None,
    case: str | None,
    note: Callable[[str], object],
) -> Debugger:
    """With a spec and a case, the program is set up as the grader would. `note` takes warnings."""

    def warn(text: str) -> None:
        note(f"warning: {text}")

    if spec is None and case is None:
        debugger = Debugger(load(file, machine), input, memory_size=memory_size, on_warning=warn)
    elif spec is None or case is None:
        raise refuse("a spec and the name of one of its cases go together")
    else:
        from isakit.grading import read_spec, vm_for_case

        given = {"input": input, "memory_size": memory_size}
        overrides = {name: value for name, value in given.items() if value is not None}
        cases = read_spec(spec, machine=machine)
        make_vm = partial(vm_for_case, cases, case, file, **overrides)
        debugger = Debugger(make_vm, max_steps=cases.case(case).max_steps, on_warning=warn)
    for notice in debugger.program.notices:
        note(notice)
    return debugger


def read_input(path: str) -> bytes:
    try:
        with open(path, "rb") as file:
            return file.read()
    except (OSError, ValueError) as error:
        raise SourceError.about(
            path, f"the input cannot be read: {getattr(error, 'strerror', error)}"
        ) from None
