"""The one option that the stand-ins add to the originals' arguments."""

from isakit import registry
from isakit.errors import printable, refuse
from isakit.isa import Machine

HELP = "the dialect, as in `-m {}:manual`; by default the file shows it"


def take_dialect(arguments: list[str], machine: str) -> tuple[Machine | None, list[str]]:
    """The dialect that `-m` names, if any, and the other arguments."""
    flags = [index for index, argument in enumerate(arguments) if argument in ("-m", "--machine")]
    if not flags:
        return None, arguments
    before, (_, *value), after = arguments[: flags[0]], arguments[flags[0] :][:2], arguments[flags[0] + 2 :]
    if not value:
        raise refuse(f"-m needs a dialect, such as {machine}:manual")
    if (name := value[0].lower()) == machine:
        return None, before + after
    family, _, dialect = name.rpartition(":")
    if family not in ("", machine):
        raise refuse(f"this command is for {machine}; `isakit` takes `{printable(name)}`")
    return registry.find_machine(f"{machine}:{dialect}"), before + after
