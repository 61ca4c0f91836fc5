"""The error for a token that is no opcode, number or label."""

import re
from collections.abc import Iterable, Mapping

from isakit.assembler import Mistake, Span, Symbols

# What Forth and other assemblers call it, and what does the same here.
_INSTEAD = {
    "add": "+", "sub": "- +", "mul": "*", "div": "/ drop", "mod": "/ swap drop", "%": "/ swap drop",
    "neg": "-", "negate": "-", "and": "&", "or": "|", "xor": "^", "not": "~", "invert": "~",
    "==": "=", "!=": "= ~", "<>": "= ~", "<=": "> ~", ">=": "< ~", "0=": "false =", "0<": "false <",
    "1+": "1 +", "1-": "-1 +", "2*": "2 *", "2dup": "over over", "2drop": "drop drop", "nip": "swap drop",
    "rot": "push swap pop swap", ">r": "push", "r>": "pop",
    "return": "ret", "exit": "ret", "halt": "ret", "hlt": "ret", "bye": "ret",
    "jump": "true LABEL if", "jmp": "true LABEL if", "goto": "true LABEL if",
    "emit": "-1 >d !", "print": "-2 >d !", "cr": "10 -1 >d !", "key": "-1 >s @",
}  # fmt: skip


def unknown_token(at: Span, opcodes: Iterable[str], symbols: Symbols, used: Mapping[str, Span]) -> Mistake:
    """`used` has the first place of each token with a colon that was taken for a label."""
    text, line = at.text, at.line
    name = text.strip(":")
    if name and (definition := next((used[each] for each in (f"{name}:", f":{name}") if each in used), None)):
        return Mistake(definition, f"a label is defined as `: {name}`, with a space")
    if string := next(
        (each for each in re.finditer(r'\.?"[^"]*"?', line.text) if each.start() < at.end <= each.end()), None
    ):
        return Mistake(
            line.span(*string.span()), "there are no strings; push each character, as in `'H' 'i'`"
        )
    if line.text.startswith("(", at.end) and text[-1] in "+-*/%&|^<>~":
        return Mistake(at, "`(` starts a comment, so an expression has no brackets; let opcodes work it out")
    message = f"`{text}` is no instruction, number or label"
    if instead := _INSTEAD.get(text.lower()):
        return Mistake(at, f"{message}; write `{instead}`")
    if text == ")":
        return Mistake(at, "this `)` closes no comment; one ends at its first `)`, so take this one out")
    if text[0] == "'":
        return Mistake(at, "single quotes hold exactly one character; push each, as in `'H' 'i'`")
    if text[0] in "#$0123456789" or text[-1] == ",":
        return Mistake(at, f"{message}; a number is written `42` or `0x2A`, with only spaces around it")
    known = (each for names in (opcodes, symbols.names()) for each in names)
    return Mistake(at, message, known=known, advice=f"a label is defined as `: {text}`")
