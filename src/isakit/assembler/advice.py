"""What to write instead, for the habits that people bring from other languages."""

from collections.abc import Iterable

from isakit.assembler.report import Mistake
from isakit.diagnostics import Span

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


def no_such_instruction(at: Span, keywords: Iterable[str], advice: str = "") -> Mistake:
    """Names this machine's word for it, or else one that is spelt much like it."""
    own = {keyword.lower(): keyword for keyword in keywords}
    message = f"there is no instruction `{at.text}`"
    for words in map(str.split, _SYNONYMS):
        if at.text.lower() in words and (same := next((own[word] for word in words if word in own), None)):
            return Mistake(at, f"{message}; did you mean `{same}`?")
    return Mistake(at, message, known=own.values(), advice=advice)
