"""The tokens, numbers and names of a `Syntax`."""

import re
from collections.abc import Iterable, Iterator

from isakit.assembler.literals import digits_value, number_value
from isakit.assembler.report import Mistake
from isakit.assembler.syntax import Syntax
from isakit.assembler.tokens import is_name, token_pattern
from isakit.diagnostics import Line, Span

_DIGITS = "0123456789abcdef"


def number_pattern(syntax: Syntax) -> str:
    """Of the numbers that have a prefix. It means the same in JavaScript."""
    forms = []
    for prefix, base in sorted((syntax.numbers or {}).items(), key=lambda form: -len(form[0])):
        start = "".join(
            f"[{each.lower()}{each.upper()}]" if each.isalpha() else re.escape(each) for each in prefix
        )
        sign = "" if prefix[0].isdigit() else "[-+]?"
        forms.append(f"{start}{sign}[{_DIGITS[:base]}{_DIGITS[10:base].upper()}]+".replace("\\#", "#"))
    return "|".join(forms)


def word_pattern(syntax: Syntax) -> str:
    local = f"(?:{re.escape(syntax.local_prefix)})?" * bool(syntax.local_prefix)
    return rf"{local}[\w.{re.escape(syntax.name_marks)}]+"


class Lexical:
    def __init__(self, syntax: Syntax) -> None:
        self._syntax, words = syntax, [word_pattern(syntax)]
        self._number = re.compile(numbers) if (numbers := number_pattern(syntax)) else None
        words = [rf"(?:{numbers})(?![\w.])"] * bool(numbers) + words
        words = [rf"{re.escape(name)}\b" for name in syntax.functions if name[-1].isalnum()] + words
        self.pattern = token_pattern(syntax.comments, "|".join(words))
        is_plain = not (
            numbers or syntax.here or syntax.local_prefix or syntax.name_marks or syntax.functions
        )
        self.is_name = is_name if is_plain else self._is_name

    def _is_name(self, text: str) -> bool:
        syntax = self._syntax
        if is_name(text) or (text and text[0] in syntax.name_marks):
            return text not in syntax.functions and not (self._number and self._number.fullmatch(text))
        return bool(syntax.local_prefix) and is_name(text.removeprefix(syntax.local_prefix))

    def is_term_name(self, text: str) -> bool:
        """In an expression, the statement's own address and `1b` are names too."""
        syntax = self._syntax
        is_numbered = syntax.numbered_labels and text[-1:] in ("b", "f") and text[:-1].isdigit()
        return bool(text) and (is_numbered or text == syntax.here or self.is_name(text))

    def number(self, at: Span) -> int:
        if self._syntax.numbers is None:
            return number_value(at)
        if self._number and self._number.fullmatch(text := at.text.lower()):
            prefix = max((each for each in self._syntax.numbers if text.startswith(each.lower())), key=len)
            digits = text[len(prefix) :]
            value = digits_value(digits.lstrip("+-"), self._syntax.numbers[prefix], at)
            return -value if digits[0] == "-" else value
        if not at.text.isdigit():
            forms = "".join(
                f", or base {base} after `{prefix}`" for prefix, base in self._syntax.numbers.items()
            )
            raise Mistake(at, f"`{at.text}` is not a number; write decimal digits{forms}")
        return digits_value(at.text, 10, at)

    def without_block_comments(self, lines: Iterable[Line]) -> Iterator[Line]:
        """Spaces stand for them, so columns stay as they are."""
        assert self._syntax.block_comment
        opening, closing = self._syntax.block_comment
        begun: Span | None = None
        for line in lines:
            text = line.text
            while begun or opening in text:
                found = None if begun else self._find_opening(opening, text)
                if not (begun or found):
                    break
                start, after = found.span() if found else (0, 0)
                end = text.find(closing, after)
                begun = (begun or line.span(start, after)) if end < 0 else None
                end = len(text) if end < 0 else end + len(closing)
                text = text[:start] + " " * (end - start) + text[end:]
                if begun:
                    break
            yield line if text is line.text else line._replace(text=text)
        if begun:
            raise Mistake(begun, f"this comment is never closed; end it with `{closing}`")

    def _find_opening(self, opening: str, text: str) -> re.Match[str] | None:
        """The first that is not in quotes or in a line's comment."""
        tokens = token_pattern(self._syntax.comments, re.escape(opening)).finditer(text)
        return next((token for token in tokens if token[0] == opening), None)
