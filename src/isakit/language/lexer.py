"""Cuts any source into comments, strings, numbers, words and marks, by its lexicon alone."""

import re
from collections.abc import Iterator
from functools import cache

from isakit.assembler import Lexicon

Lexeme = tuple[str, int, int]  # its kind, and its start and end in the line, counted from 0


def lex(text: str, lexicon: Lexicon) -> Iterator[list[Lexeme]]:
    """The lexemes of each line."""
    pattern, is_in_comment = _pattern(lexicon), False
    closing = lexicon.block_comment[1] if lexicon.block_comment else ""
    for line in text.split("\n"):
        lexemes, start = [], 0
        if is_in_comment:
            before, found, _ = line.partition(closing)
            start, is_in_comment = len(before + found), not found
            lexemes += [("comment", 0, start)] if start else []
        for match in pattern.finditer(line, start):
            kind = str(match.lastgroup)
            is_in_comment = kind == "unclosed"
            lexemes.append(("comment" if is_in_comment else kind, *match.span()))
        yield lexemes


@cache
def _pattern(lexicon: Lexicon) -> re.Pattern[str]:
    comments, unclosed = [f"{re.escape(mark)}.*" for mark in lexicon.line_comments], "(?!)"
    if lexicon.block_comment:
        opening, closing = map(re.escape, lexicon.block_comment)
        comments, unclosed = [*comments, f"{opening}.*?{closing}"], f"{opening}.*"
    kinds = {
        "comment": "|".join(comments) or "(?!)",
        "unclosed": unclosed,
        "string": r""""(?:[^"\\]|\\.?)*+"?|'(?:\\\w+|\\.|.)'""",
        "number": rf"-?(?:{lexicon.number})(?!\w)",
        "word": lexicon.word,
        "mark": r"\S",
    }
    return re.compile("|".join(f"(?P<{kind}>{pattern})" for kind, pattern in kinds.items()))
