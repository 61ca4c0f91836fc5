"""Rewrite the tables in docs/machines/ from the machines' descriptions.

A table stands between `<!-- table: instructions -->` or `<!-- table: modes -->` and `<!-- end -->`.
"""

import re
from pathlib import Path

from isakit.assembler.reference import Row, instruction_rows, mode_rows
from isakit.registry import BUILT_IN, find_dialects

PAGES = Path(__file__).parent.parent / "docs" / "machines"
TABLES = {"instructions": instruction_rows, "modes": mode_rows}


def table(name: str, kind: str) -> str:
    """All rows of the default dialect, then those that each later dialect adds or changes."""
    default, *others = find_dialects(name)
    common = TABLES[kind](default)
    parts = [markdown(common)]
    for dialect in others:
        if changed := [row for row in TABLES[kind](dialect) if row not in common]:
            parts += [f"In `{dialect.dialect}`, these are added or replaced:", markdown(changed)]
            common += changed
    return "\n\n".join(parts)


def markdown(rows: list[Row]) -> str:
    cells = [(f"`{written}`", f"`{encoding}`", meaning) for written, encoding, meaning in rows]
    lines = [" | ".join(cell.replace("|", r"\|") for cell in row) for row in cells]
    return "\n".join(
        ["| written | encoding | meaning |", "|---|---|---|", *(f"| {line} |" for line in lines)]
    )


def current(name: str) -> str:
    """A machine's page, with its tables brought up to date."""
    return re.sub(
        r"(<!-- table: (\w+) -->).*?(<!-- end -->)",
        lambda found: f"{found[1]}\n{table(name, found[2])}\n{found[3]}",
        (PAGES / f"{name}.md").read_text(encoding="utf-8"),
        flags=re.DOTALL,
    )


if __name__ == "__main__":
    for name in BUILT_IN:
        if (page := PAGES / f"{name}.md").exists():
            page.write_text(current(name), encoding="utf-8")
