"""What a source tells isakit in its comments: `isakit: vam:original`, and `isakit: allow NAME`."""

import re
from collections.abc import Iterator
from itertools import takewhile

from isakit import registry
from isakit.diagnostics import Diagnostic, SourceError, Span
from isakit.errors import Error, cause_of
from isakit.files.source import Source
from isakit.isa import Machine
from isakit.program import Program

_HEADER_LINES = 5
_ALLOWANCE = r"isakit:[ \t]*allow[ \t]+([a-z-]+(?:[ \t]*,[ \t]*[a-z-]+)*)"


def header_names(source: Source) -> Iterator[Span]:
    """What follows `isakit:` in the comments of the first lines."""
    lines = source.lines() if source.is_text and "isakit:" in source.text else ()
    for line in takewhile(lambda line: line.number <= _HEADER_LINES, lines):
        before, marker, _ = line.text.partition("isakit:")
        in_comment = marker and before.count('"') % 2 == 0
        if in_comment and (found := re.search(r"isakit:\s*([\w./\\:-]*\w)", line.text)):
            yield line.span(*found.span(1))


def named_in_comment(source: Source) -> list[Machine]:
    for name in header_names(source):
        if registry.is_installed(name.text):
            try:
                return registry.find_dialects(name.text)
            except SourceError:
                raise
            except Error as error:
                raise SourceError([Diagnostic.at(name, "error", cause_of(error))]) from None
        # With nothing before it, this may be a label; with more words after it, a sentence about isakit.
        text = name.line.text
        if not text.lstrip().startswith("isakit:") and not text[name.end :].strip(" \t)*/"):
            cause = registry.no_such_machine(name.text.partition(":")[0])
            raise SourceError(
                [Diagnostic.at(name, "error", f"{cause} (a machine in a file is chosen with -m)")]
            )
    return []


def allowed_everywhere(program: Program) -> set[str]:
    """The kinds of warning that comments on lines of their own silence."""
    texts = (text for text in program.sources.values() if "isakit:" in text)
    return {name for text in texts for name in allowed_in(text, r"(?m)^[^\w\n]*")}


def allowed_in(text: str, after: str = "") -> list[str]:
    found = re.findall(after + _ALLOWANCE, text) if "isakit:" in text else ()
    return [name.strip() for names in found for name in names.split(",")]
