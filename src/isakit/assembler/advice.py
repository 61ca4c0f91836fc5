"""What to write instead, for the habits that people bring from other languages and other editors."""

import re
from collections.abc import Iterable, Sequence

from isakit.assembler.report import Mistake, Report
from isakit.diagnostics import Span

_PLAIN = {
    **dict.fromkeys("\u201c\u201d\u201e\u201f\u2033\u00ab\u00bb", ("a curly quote", '"')),
    **dict.fromkeys("\u2018\u2019\u201a\u201b\u2032\u00b4", ("a curly quote", "'")),
    **dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2015\u2212", ("a typographic dash", "-")),
}
_QUOTED = r""""(?:[^"\\]|\\.)*+"|'(?:\\.|.)'"""
# `#` marks a number or a label in many languages, so it counts only where it could be neither.
_ANY_COMMENT = r"//|/\*|;|\\(?!\S)|^\s*+\#|(?<=[^,\s])\s++\#(?=\s++[^\W\d]|[^\W\d]++\s++[^\W\d])"
_LONGEST_EXPLAINED = 1000  # A line is searched once for each of its errors.
_SYNONYMS = (
    "halt hlt stop end exit cob",
    "move mov ldr load lda ld lw li",
    "store sta sti sto str st sw",
    "jump jmp bra goto br b j",
    "call jsr bal jal bl gosub",
    "ret return rts",
    "jzero bze brz joz jz je beq beqz bz",
    "bnze bnz jnz jne bne bnez",
    "jneg bneg jn js bmi bltz",
    "or oor ora orr",
    "read inp in input",
    "write out print output trap",
    "dw dat .data .word word dd",
    "db dat .data .byte byte",
    "db dat .text .ascii .string .asciz",
)


def explain_errors(report: Report, comments: Sequence[str], first_marks: str = "") -> None:
    """Makes all that follows from a word processor's character, or from a foreign comment, one error.

    `first_marks` start a statement in this language, so they are no comment at the start of a line.
    """
    report.explain = lambda mistake: _root_cause(mistake, comments, first_marks)


def _root_cause(mistake: Mistake, comments: Sequence[str], first_marks: str) -> Mistake:
    line = mistake.at.line
    if mistake.fatal or len(line.text) > _LONGEST_EXPLAINED:
        return mistake
    own = "|".join(map(re.escape, comments)) or "(?!)"
    signs = f"[{''.join(_PLAIN)}]"
    closed_by_a_sign = f'"(?:(?!{signs}).)*+(?={signs})'
    pattern = f'{_QUOTED}|{closed_by_a_sign}|(?P<own>{own}|")|(?P<foreign>{_ANY_COMMENT})|(?P<sign>{signs})'
    start = line.whole().start + 1 if line.text.lstrip().startswith(tuple(first_marks)) else 0
    found = next((match for match in re.compile(pattern).finditer(line.text, start) if match.lastgroup), None)
    if found is None or found.lastgroup == "own":
        return mistake
    at = line.span(found.end() - len(found[0].lstrip()), found.end())
    if found.lastgroup == "sign":
        return typographic(at) or mistake
    if mistake.at.end <= at.start or not comments:
        return mistake
    starts = " or ".join(f"`{comment}`" for comment in comments)
    return Mistake(at, f"a comment starts with {starts}, not with `{at.text}`")


def typographic(at: Span) -> Mistake | None:
    """The error for a text that starts with a character which a word processor put for a plain one."""
    if found := _PLAIN.get(at.text[:1]):
        cause = f"`{at.text[0]}` is {found[0]}, as word processors write it; type a plain `{found[1]}`"
        return Mistake(at, cause)
    return None


def no_such_instruction(at: Span, keywords: Iterable[str], advice: str = "") -> Mistake:
    """Names this machine's word for it, or else one that is spelt much like it."""
    own = {keyword.lower(): keyword for keyword in keywords}
    message = f"there is no instruction `{at.text}`"
    for words in map(str.split, _SYNONYMS):
        if at.text.lower() in words and (same := next((own[word] for word in words if word in own), None)):
            return Mistake(at, f"{message}; did you mean `{same}`?")
    return Mistake(at, message, known=own.values(), advice=advice)


def warn_of_register_name(report: Report, definition: Span, use: Span) -> None:
    name = definition.text
    place = f"line {use.line.number}" + (
        f" of {use.line.file}" if use.line.file != definition.line.file else ""
    )
    message = f"`{name}` is also a register, and {place} uses the register; give this another name"
    report.warn(definition, message, name="register-name")
