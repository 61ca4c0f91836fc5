"""Which machine a file is for: what the user says, or else its comments, its extension and its lines."""

import os
import re
from itertools import islice

from isakit import machines, registry
from isakit.assembler.formats import common_format_of
from isakit.files.source import Source
from isakit.isa import Machine
from isakit.loading.header import header_names, named_in_comment

VSL_EXTENSION = ".vsl"
_VSL_MACHINE = "vam"
_ENOUGH_LINES = 10_000


class Choice:
    """A machine in every dialect that is still open, the default first.

    If it is a guess, `rivals` has the others with that extension, and how many lines speak for each.
    """

    def __init__(self, dialects: list[Machine], rivals: dict[str, int] | None = None) -> None:
        self.dialects, self.rivals = dialects, rivals


def choose_machine(source: Source, machine: str | Machine | None) -> Choice:
    if isinstance(machine, str):
        dialects = registry.find_dialects(machine)
        named = {name.text.lower() for name in header_names(source)} if len(dialects) > 1 else set()
        return Choice([dialect for dialect in dialects if dialect.full_name in named] or dialects)
    if dialects := [machine] if machine else named_in_comment(source):
        return Choice(dialects)
    names = _by_extension(source)
    if len(names) == 1:
        return Choice(registry.find_dialects(names[0]))
    lines = {name: _lines_for(name, source) for name in names}
    likeliest = max(names, key=lines.__getitem__)
    del lines[likeliest]
    return Choice(registry.find_dialects(likeliest), lines)


def _by_extension(source: Source) -> list[str]:
    if source.extension == VSL_EXTENSION:
        return [_VSL_MACHINE]
    names = [] if common_format_of(source) else registry.machines_for_extension(source.extension)
    if len(names) == 1 or (names and set(names) <= registry.BUILT_IN.keys()):
        return names
    cause = f"{' and '.join(names)} share this extension" if names else _why_unknown(source)
    raise source.error(f"{cause}; name a machine with -m, as in `-m {names[0] if names else _VSL_MACHINE}`")


def _why_unknown(source: Source) -> str:
    if common := common_format_of(source):
        return f"an image in this format ({common.title}) does not say which machine it is for"
    if source.extension:
        return f"no machine has files that end in {source.extension}"
    return "with no extension and no `isakit: MACHINE` comment, nothing says which machine this is for"


def _lines_for(name: str, source: Source) -> int:
    """How many lines show a machine's signs. They are a file in its folder, which spares importing it."""
    with open(os.path.join(machines.__path__[0], name, "signs.txt"), encoding="utf-8") as file:
        rows = [row for row in file.read().splitlines() if not row.startswith("#")]
    signs = "|".join(f"(?P<proof>{row[2:]})" if row.startswith("= ") else row for row in rows)
    # A newline is many times quicker to search for than `^`.
    found = re.finditer(rf"(?m)\n[ \t]*+(?:{signs})", f"\n{source.text.lower()}" if source.is_text else "")
    # The row that begins with `= ` is a proof, which outweighs any number of lines.
    return sum(_ENOUGH_LINES + 1 if sign.lastgroup else 1 for sign in islice(found, _ENOUGH_LINES))
