"""The places in a source that only one dialect's assembler would take."""

import re
from collections.abc import Iterator
from contextlib import suppress

from isakit.assembler import Assembly, Mistake, Sign, Source, SourceError, Span
from isakit.machines.vm16 import MANUAL
from isakit.machines.vm16.dialects import ORIGINAL_MNEMONIC, written_modes
from isakit.machines.vm16.encoding import NeedsOriginal
from isakit.machines.vm16.statements import SCOPE_DIRECTIVES, SECTIONS, Statement, parse
from isakit.machines.vm16.syntax import Syntax

_TWO_OPERANDS = {each.mnemonic for each in MANUAL.instructions if len(each.operands) == 2}
_WITHOUT_A_WORD = {mode.spelling for mode in written_modes("manual") if not mode.takes_word}
_ORIGINAL_KEYWORDS = {ORIGINAL_MNEMONIC, *SCOPE_DIRECTIVES}
_ORIGINAL_MODES = ("[x+", "[x-", "[y+", "[y-", "sp+", "sp-")


def signs(source: Source) -> Iterator[Sign]:
    """A hint is a habit of `original` that `manual` accepts too, with the same meaning."""
    for statement in _statements_with(source, r"\$(?i:include|macro)"):
        if statement.keyword in ("$include", "$macro"):
            yield Sign.on(statement.fields[0], f"uses `{statement.keyword}`", "manual")
    if _may_need_original(source.text) and (lacks := _what_manual_lacks(source)):
        yield from lacks
        if not any(sign.is_plain for sign in lacks):
            yield from _registers_as_names(source)
    for _, at in _in_code(source, "@"):
        yield Sign.on(at, "has `@` in a name", "original", is_hint=True)
    for statement, at in _in_code(source, r"0(?<![\w$@.]0)[0-7]*+[89]\d*+\b"):
        if statement.keyword not in ("sys", "brk"):  # Their number is never octal.
            yield Sign.on(at, f"has the decimal `{at.text}`, with a leading 0", "original", is_hint=True)


def _registers_as_names(source: Source) -> Iterator[Sign]:
    """Only `manual` lets a label `x` hide the register."""
    statements = [parse(line, "") for line in source.lines()]
    names = {label.text for statement in statements for label in statement.labels}
    names |= {statement.fields[0].text for statement in statements if statement.keyword == "="}
    hiding = {name for name in names if name.upper() in _WITHOUT_A_WORD and not name.isupper()}
    for statement in statements if hiding else ():
        for at in statement.fields[1:]:
            if at.text in hiding:
                yield Sign.on(at, f"takes `{at.text}` as a name, not as the register", "manual")
                return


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
                is_plain = statement.keyword in SCOPE_DIRECTIVES
                found.append(Sign.on(mistake.at, f"uses {mistake.feature}", "original", is_plain=is_plain))
            except Mistake:
                continue
    return found
