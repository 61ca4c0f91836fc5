"""Macros with parameters, for any syntax, and names that stand for a text."""

import re
from collections.abc import Iterator

from isakit.assembler import limits
from isakit.assembler.includes import nest
from isakit.assembler.report import Mistake
from isakit.assembler.scopes import Scopes
from isakit.assembler.tokens import Tokens
from isakit.diagnostics import Line, Span
from isakit.files.source import SOURCE_BYTES, SOURCE_MEGABYTES

_QUOTED = r""""(?:[^"\\]|\\.)*+"|'(?:\\.|.)'"""
_LABEL = r"\s*([^\s:,;#\"'\d][^\s:,;#\"']*)\s*:"


class Macro:
    def __init__(self, at: Span, parameters: list[str]) -> None:
        self.at, self.parameters = at, parameters
        self.body: list[Line] = []


class Macros:
    """Several may have one name, if they take different numbers of arguments."""

    def __init__(self, scopes: Scopes) -> None:
        self._scopes = scopes
        self.defined: dict[str, list[Macro]] = {}
        self.texts: dict[str, str] = {}
        self.open: Macro | None = None
        self._sizes: dict[str, int] = {}
        self._lines = self._characters = 0

    def begin(self, name: Span, tokens: Tokens, first: int) -> None:
        self.open = Macro(name, re.findall(r"[^\s,()]+", tokens.rest(first).text))

    def end(self) -> None:
        assert self.open
        macro, self.open = self.open, None
        self._sizes.clear()
        others = self.defined.setdefault(macro.at.text, [])
        for other in others:
            if len(other.parameters) == len(macro.parameters):
                raise Mistake(
                    macro.at,
                    f"the macro `{macro.at.text}` is defined twice",
                    see=(other.at, "it is first defined here"),
                )
        others.append(macro)

    def expand(self, tokens: Tokens, first: int) -> Iterator[Line]:
        at, macros = tokens.span(first), self.defined[tokens.texts[first]]
        readings = list(_readings(tokens, first + 1))
        fits = ((each, given) for given in readings for each in macros if len(given) == len(each.parameters))
        if (found := next(fits, None)) is None:
            wanted = " or ".join(str(len(each.parameters)) for each in macros)
            wanted += " argument" + "s" * (wanted != "1")
            cause = f"the macro `{at.text}` takes {wanted}, not {len(readings[-1])}"
            raise Mistake(at, cause, see=(macros[0].at, "it is defined here"))
        macro, arguments = found
        if not any(parent.kind == "macro" for parent in at.parents()):
            self._lines += self._size(at.text)
        if self._lines > limits.EXPANDED_LINES:
            raise Mistake(
                at, f"macros expand to more than the limit of {limits.EXPANDED_LINES:,} lines", fatal=True
            )
        parent = nest(at, "macro", at.text + f"/{len(arguments)}" * (len(macros) > 1))
        labels = (re.match(_LABEL, line.text) for line in macro.body)
        self._scopes.open_macro(parent, {label[1] for label in labels if label})
        values = dict(zip(macro.parameters, arguments, strict=True))
        if any(f"\\{name}" in line.text for line in macro.body for name in values):  # as GNU writes them
            values = {f"\\{name}": argument for name, argument in values.items()}
        for line in macro.body:
            yield Line(line.file, line.number, self.replaced(line.text, values, at), parent)

    def _size(self, name: str) -> int:
        """At most how many lines a use makes, so that too many are refused before any is made."""
        if name not in self._sizes:
            self._sizes[name] = 0
            bodies = [
                [re.findall(r"[\w.]+", line.text)[:2] for line in each.body] for each in self.defined[name]
            ]
            inner = [word for body in bodies for words in body for word in words if word in self.defined]
            is_shallow = sum(size == 0 for size in self._sizes.values()) <= limits.NESTING
            self._sizes[name] = 1 + max(map(len, bodies)) + (sum(map(self._size, inner)) if is_shallow else 0)
        return self._sizes[name]

    def replaced(self, text: str, values: dict[str, str], at: Span) -> str:
        """Whole words outside quotes; and within them, those that start with a backslash."""

        def value(word: re.Match[str]) -> str:
            if word[0][0] == '"':
                new = re.sub(r"\\\w+", lambda inner: values.get(inner[0], inner[0]), word[0])
            else:
                new = values.get(word[0], word[0])
            self._characters += len(new)
            if self._characters > SOURCE_BYTES:
                raise Mistake(
                    at, f"macros expand to more than the limit of {SOURCE_MEGABYTES} MB", fatal=True
                )
            return new

        return re.sub(rf"{_QUOTED}|[%$\\]?[\w.]+", value, text)


def _readings(tokens: Tokens, first: int) -> Iterator[list[str]]:
    """The arguments between commas or spaces, and then between commas alone. Brackets may surround them."""
    last = len(tokens.texts) - 1
    if (
        tokens.texts[first] == "("
        and tokens.texts[last - 1] == ")"
        and _is_balanced(tokens.texts[first + 1 : last - 1])
    ):
        first, last = first + 1, last - 1
    for by_spaces in (True, False):
        groups: list[list[int]] = [[]]
        for index in range(first, last):
            is_apart = by_spaces and tokens.span(index).start > tokens.span(index - 1).end
            if tokens.texts[index] == "," or is_apart:
                groups.append([])
            if tokens.texts[index] != ",":
                groups[-1].append(index)
        yield [tokens.span(group[0], group[-1]).text for group in groups if group]


def _is_balanced(texts: list[str]) -> bool:
    depth = 0
    for text in texts:
        depth += (text == "(") - (text == ")")
        if depth < 0:
            return False
    return True
