"""Small sources, in which `‸` marks the cursor."""

from pathlib import Path

from isakit.assembler import Source
from isakit.language import Analysis

EXAMPLES = Path(__file__).parents[2] / "examples"
LMC = str(EXAMPLES / "lmc" / "lmc.py")


def at_cursor(name, text, machine=None):
    """The analysis, and the cursor's file, line and column."""
    before, _, after = text.partition("‸")
    cursor = str(name), before.count("\n") + 1, len(before) - before.rfind("\n")
    return Analysis(Source(str(name), before + after), machine), cursor


def edited(text, edits):
    lines = text.replace("‸", "").split("\n")
    for (_, line, column, end_column), new in sorted(edits, reverse=True):
        lines[line - 1] = lines[line - 1][: column - 1] + new + lines[line - 1][end_column - 1 :]
    return "\n".join(lines)
