"""What to write instead, for the habits that people bring from other languages."""

import re
from collections.abc import Iterable

from isakit.assembler.assembly import Assembly
from isakit.assembler.report import Mistake
from isakit.assembler.syntax import Syntax
from isakit.assembler.tokens import is_name
from isakit.diagnostics import Span
from isakit.isa import Machine
from isakit.registry import BUILT_IN, find_dialects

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


def unknown_word(at: Span, machine: Machine, syntax: Syntax, keywords: Iterable[str], data: str) -> Mistake:
    """A statement begins with it. `data` is the directive to advise for data."""
    if at.text[0].isdigit() or at.text[0] in "\"'":
        return Mistake(at, f"expected an instruction, but found `{at.text}`; data stands after `{data}`")
    if not is_name(at.text):
        return Mistake(at, f"expected an instruction, but found `{at.text}`")
    for other in find_dialects(machine.name) if machine.name in BUILT_IN else ():
        if any(each.mnemonic.lower() == at.text.lower() for each in other.instructions):
            cause = f"`{at.text}` is an instruction of {other.full_name}, not of {machine.full_name}"
            return Mistake(
                at, f"{cause}; the comment `{syntax.comments[0]} isakit: {other.full_name}` chooses that"
            )
    for pattern, kind in syntax.lacks.items():
        if re.fullmatch(pattern, at.text.lower()):
            return Mistake(at, f"`{at.text}` is for {kind}, which {machine.name} lacks")
    rest = at.line.text[at.end :].strip()
    if at.text[0] == ".":
        advice = ""
    elif rest[:1].isdigit() or rest[:1] == '"':
        advice = f"if it names data, write `{at.text}: {data} {rest}`"
    else:
        advice = f"if it is a label, write `{at.text}:`" if at.start == 0 else ""
    return no_such_instruction(at, keywords, advice)


def warn_of_preprocessor_lines(assembly: Assembly) -> None:
    """For a `.S` file, which gcc would preprocess."""
    cause = "this line is a comment, since isakit has no C preprocessor; run `gcc -E` first"
    for line in assembly.source.lines():
        if re.match(r"\s*#(if|ifn?def|define|include)\b", line.text):
            assembly.report.warn(line.whole(), cause, name="preprocessor")


def no_such_instruction(at: Span, keywords: Iterable[str], advice: str = "") -> Mistake:
    """Names this machine's word for it, or else one that is spelt much like it."""
    own = {keyword.lower(): keyword for keyword in keywords}
    message = f"there is no instruction `{at.text}`"
    for words in map(str.split, _SYNONYMS):
        if at.text.lower() in words and (same := next((own[word] for word in words if word in own), None)):
            return Mistake(at, f"{message}; did you mean `{same}`?")
    return Mistake(at, message, known=own.values(), advice=advice)
