"""Operands in a language that separates them by white space."""

import re

from isakit.diagnostics import Span

CHARACTER = r"'(?:\\.|[^\\])'"
_OPERATORS = "+-*/%&|^<>~"


def join_expressions(fields: list[Span]) -> list[Span]:
    """Makes one operand of `a + 1` and of `(a +1)`. A comma starts a new one, and so does `a -1`'s sign."""
    if len(fields) < 2:
        return fields
    text = fields[0].line.text
    if not re.search(r"[-+*/%&|^<>~(\[]", text[fields[0].start : fields[-1].end]):
        return fields
    joined: list[Span] = []
    depth, is_unfinished = 0, False
    for field in fields:
        word = re.sub(CHARACTER, "0", field.text) if "'" in field.text else field.text
        continues = is_unfinished or depth > 0 or word in ("+", "-") or word[0] in "*/%&|^<>"
        if joined and continues and "," not in text[joined[-1].end : field.start]:
            joined[-1] = joined[-1].through(field)
        else:
            joined.append(field)
            depth = 0
        depth += word.count("(") + word.count("[") - word.count(")") - word.count("]")
        is_unfinished = word[-1] in _OPERATORS and not word.endswith("]+")
    return joined
