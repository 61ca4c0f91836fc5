"""The places in a source that only one dialect's assembler would take."""

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from isakit.assembler import Assembly, Mistake, Source, SourceError, Span
from isakit.machines.vm16 import MANUAL
from isakit.machines.vm16.dialects import ORIGINAL_MNEMONIC, written_modes
from isakit.machines.vm16.encoding import NeedsOriginal
from isakit.machines.vm16.statements import SCOPE_DIRECTIVES, SECTIONS, Statement, parse
from isakit.machines.vm16.syntax import Syntax

_TWO_OPERANDS = {each.mnemonic for each in MANUAL.instructions if len(each.operands) == 2}
_WITHOUT_A_WORD = {mode.spelling for mode in written_modes("manual") if not mode.takes_word}
_ORIGINAL_KEYWORDS = {ORIGINAL_MNEMONIC, *SCOPE_DIRECTIVES}
_ORIGINAL_MODES = ("[x+", "[x-", "[y+", "[y-", "sp+", "sp-")


class Sign(NamedTuple):
    """A weak sign is a habit of one dialect that the other accepts too, with the same meaning."""

    dialect: str
    at: Span
    reason: str
    is_weak: bool = False


def signs(source: Source) -> Iterator[Sign]:
    """Those of `manual`, then those of `original`, then the weak ones; each kind in the source's order."""
    for statement in _statements_with(source, r"\$(?i:include|macro)"):
        if statement.keyword in ("$include", "$macro"):
            yield Sign("manual", statement.fields[0], f"uses `{statement.keyword}`")
    if _may_need_original(source.text):
        yield from _what_manual_lacks(source)
    for _, at in _in_code(source, "@"):
        yield Sign("original", at, "has `@` in a name", is_weak=True)
    for statement, at in _in_code(source, r"0(?<![\w$@.]0)[0-7]*+[89]\d*+\b"):
        if statement.keyword not in ("sys", "brk"):  # Their number is never octal.
            yield Sign("original", at, f"has the decimal `{at.text}`, with a leading 0", is_weak=True)


def _statements_with(source: Source, pattern: str) -> Iterator[Statement]:
    search = re.compile(pattern).search
    return (parse(line, "") for line in (source.lines() if search(source.text) else ()) if search(line.text))


def _in_code(source: Source, pattern: str) -> Iterator[tuple[Statement, Span]]:
    """The first match in each statement, outside its comment and its quotes."""
    for statement in _statements_with(source, pattern):
        for line, start, end in (*statement.labels, *statement.fields):
            found = re.compile(pattern).search(line.text, start, end)
            if found and {'"', "'"}.isdisjoint(line.text[start:end]):
                yield statement, line.span(*found.span())
                break


def _may_need_original(text: str) -> bool:
    """A glance that errs only towards yes, and spares most sources a second reading."""
    defined: set[str] = set()
    small_registers: set[str] = set()  # Each is a name instead, and takes a word, if the source defines it.
    for row in set(text.split("\n")):
        if "'" in row:
            row = re.sub(r"'\\?.'", "2", row)
        *labels, code = row.partition('"')[0].partition(";")[0].replace("=", ":").split(":")
        if labels:
            defined.update(" ".join(labels).replace(",", " ").split())
        words = code.replace(",", " ").split()
        if words and words[0].lower() in SECTIONS:
            del words[0]
        if not words:
            continue
        if words[0].lower() in _ORIGINAL_KEYWORDS:
            return True
        if "+" in code or "-" in code:
            packed = "".join(words).lower().replace("[sp", "")
            if any(mode in packed for mode in _ORIGINAL_MODES):
                return True
        if len(words) > 2 and words[0].lower() in _TWO_OPERANDS and _WITHOUT_A_WORD.isdisjoint(words):
            short = [word for word in words if word.upper() in _WITHOUT_A_WORD]
            if not short:
                return True
            small_registers.update(short)
    return not small_registers.isdisjoint(defined)


def _what_manual_lacks(source: Source) -> list[Sign]:
    """Only the assembler knows an instruction's length, since constants and labels decide it."""
    found = []
    syntax = Syntax(Assembly(source, MANUAL, MANUAL.code.sizes[-1]))
    with suppress(SourceError):  # The run that assembles the source reports what is wrong with it.
        for statement in syntax.declare():
            try:
                syntax.check_dialect(statement)
            except NeedsOriginal as mistake:
                found.append(Sign("original", mistake.at, f"uses {mistake.feature}"))
            except Mistake:
                continue
    return found
