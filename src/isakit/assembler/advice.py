"""What to write instead, for the habits that people bring from other languages."""

import re
from collections.abc import Container, Iterable, Sequence
from difflib import SequenceMatcher, get_close_matches

from isakit.assembler.assembly import Assembly
from isakit.assembler.lexical import number_pattern
from isakit.assembler.report import Mistake, Report
from isakit.assembler.syntax import Syntax
from isakit.assembler.tokens import is_name
from isakit.diagnostics import Span
from isakit.isa import Machine
from isakit.registry import BUILT_IN, find_dialects

_FOR_NUMBERS, _FOR_TEXT = "dw dat .word .fill", "db dat .string .asciz .stringz"
_SYNONYMS = (
    "halt hlt stop end exit cob",
    "move mov mv ldr load lda ld lw li",
    "store sta sti sto str st sw",
    "jump jmp bra goto br b j",
    "call jsr bal jal bl gosub",
    "sys syscall ecall svc",
    "ret return rts rtn",
    "jzero bze brz joz jz je beq beqz bz",
    "bnze bnz jnz jne bne bnez brnp",
    "jneg bneg jn js bmi bltz brn",
    "or oor ora orr",
    "read inp in input",
    "write out print output trap",
    f"{_FOR_NUMBERS} .data word dd",
    "db dat .byte .data byte",
    f"{_FOR_TEXT} .ascii .text",
)
# Of difflib's ratios: `HLAT` is so like `HALT`, and `MAIN` is not so like `IN`.
_ALIKE = 0.75


def unknown_word(
    at: Span, machine: Machine, syntax: Syntax, keywords: Sequence[str], without_operands: Container[str]
) -> Mistake:
    """A statement begins with it."""
    if not is_name(at.text):
        data = _directive_for(at.text, keywords)
        advice = f"data stands after `{data}`" if data else ""
        return Mistake(at, f"expected an instruction, but found `{at.text}`", advice=advice)
    if re.fullmatch(number_pattern(syntax), at.text):
        return Mistake(at, f"`{at.text}` is a number, so it can be neither a label nor an instruction")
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
    is_alone = not rest or rest.startswith(syntax.comments)
    if at.text[0] == ".":
        advice = ""
    elif data := _directive_for(rest, keywords):
        advice = f"if it names data, write `{at.text}: {data} {rest}`"
    else:
        advice = f"if it is a label, write `{at.text}:`" if is_alone and at.start == 0 else ""
    return no_such_instruction(at, keywords, advice, unlikely=() if is_alone else without_operands)


def _directive_for(text: str, keywords: Iterable[str]) -> str | None:
    """The one that places such data, if the text is data."""
    own = {keyword.lower(): keyword for keyword in keywords}
    usual = _FOR_TEXT if text[:1] == '"' else _FOR_NUMBERS if re.match(r"[\d']", text) else ""
    return next((own[word] for word in usual.split() if word in own), None)


def warn_of_lone_label(at: Span, statements: Iterable[str], report: Report) -> None:
    """It has no colon and no use, so it may be meant as one of these statements of a single word."""
    own, typed = {each.lower(): each for each in statements}, at.text.lower()
    dotted = [f".{typed}"] if f".{typed}" in own else []
    if meant := dotted or _synonyms_of(typed, own) or get_close_matches(typed, own, 1, _ALIKE):
        cause = f"`{at.text}` is taken as a label, which nothing uses; did you mean `{own[meant[0]]}`?"
        report.warn(at, cause, name="lone-label")


def warn_of_preprocessor_lines(assembly: Assembly) -> None:
    """For a `.S` file, which gcc would preprocess."""
    cause = "this line is a comment, since isakit has no C preprocessor; run `gcc -E` first"
    for line in assembly.source.lines():
        if re.match(r"\s*#(if|ifn?def|define|include)\b", line.text):
            assembly.report.warn(line.whole(), cause, name="preprocessor")


def no_such_instruction(
    at: Span, keywords: Iterable[str], advice: str = "", unlikely: Container[str] = ()
) -> Mistake:
    """Names this machine's word for it, or else one that is spelt much like it and is not `unlikely`."""
    own, typed = {keyword.lower(): keyword for keyword in keywords}, at.text.lower()
    message = f"there is no instruction `{at.text}`"
    if same := _synonyms_of(typed, own):
        return Mistake(at, f"{message}; did you mean `{own[same[0]]}`?")
    # Another machine's word is no slip of the pen, and one that is spelt like it may mean the opposite.
    is_foreign = any(typed in words.split() for words in _SYNONYMS)
    known = [] if is_foreign else [each for each in own.values() if each not in unlikely]
    return Mistake(at, message, known=known, advice=advice)


def _synonyms_of(word: str, known: Container[str]) -> list[str]:
    """The one that is spelt most like it comes first."""
    groups = (words for words in map(str.split, _SYNONYMS) if word in words)
    same = [each for words in groups for each in words if each in known]
    return sorted(same, key=lambda each: -SequenceMatcher(None, word, each).ratio())
