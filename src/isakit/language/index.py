"""Every word of a program's files, and what it stands for."""

from collections import defaultdict
from typing import NamedTuple

from isakit.language.lexer import lex
from isakit.language.names import Findings, Name, Place
from isakit.language.vocabulary import Vocabulary


class Token(NamedTuple):
    """`kind` is that of its name or of its word, or else comment, string, number, word or mark."""

    place: Place
    kind: str
    text: str
    name: Name | None = None

    @property
    def is_definition(self) -> bool:
        return self.name is not None and self.name.place == self.place


class Heading(NamedTuple):
    """A name in an outline. It covers the lines from its own to `last_line`."""

    name: Name
    last_line: int
    children: list[Name]


class Index:
    def __init__(self, findings: Findings, vocabulary: Vocabulary) -> None:
        self.findings, self.vocabulary = findings, vocabulary
        self.lines = {file: text.split("\n") for file, text in findings.texts.items()}
        self._tokens: dict[str, list[list[Token]]] = {}
        self._named: dict[tuple[str, int], dict[Place, Name]] = defaultdict(dict)
        for place, name in (*findings.uses.items(), *((name.place, name) for name in findings.names)):
            self._named[place.file, place.line][place] = name
        self._by_text: dict[str, list[Name]] = defaultdict(list)
        for name in findings.names:
            for text in filter(None, (name.text, name.qualified)):
                self._by_text[text].append(name)

    def tokens(self, file: str) -> list[list[Token]]:
        """Those of each line."""
        if file not in self._tokens and file in self.lines:
            lexed = lex(self.findings.texts[file], self.vocabulary.lexicon)
            self._tokens[file] = [self._line(file, number, each) for number, each in enumerate(lexed, 1)]
        return self._tokens.get(file, [])

    def on_line(self, file: str, line: int) -> list[Token]:
        lines = self.tokens(file)
        return lines[line - 1] if 0 < line <= len(lines) else []

    def at(self, file: str, line: int, column: int) -> Token | None:
        """A cursor just after a word is on it too, unless another word starts there."""
        near = [
            each for each in self.on_line(file, line) if each.place.column <= column <= each.place.end_column
        ]
        return max(reversed(near), key=lambda token: token.kind not in ("mark", "comment"), default=None)

    def occurrences(self) -> list[Token]:
        """Of all names, in all files."""
        return [token for file in self.lines for line in self.tokens(file) for token in line if token.name]

    def visible(self, file: str, line: int) -> list[Name]:
        """The innermost come first."""
        local = [name for name in reversed(self.findings.names) if name.owner and _reaches(name, line)]
        others = [name for name in self.findings.names if not name.owner]
        return local + sorted(others, key=lambda name: name.place.file != file)

    def outline(self, file: str) -> list[Heading]:
        names = sorted((name for name in self.findings.names if name.place.file == file), key=_place_of)
        children: dict[Place | None, list[Name]] = defaultdict(list)
        for name in names:
            children[name.owner].append(name)
        headings, end = [], len(self.lines.get(file, ()))
        for name in reversed(children[None]):
            last_line = max(end, name.place.line) if name.kind in ("label", "function") else name.place.line
            inner = children[name.place]
            headings.append(Heading(name, max([last_line, *(each.place.line for each in inner)]), inner))
            end = name.place.line - 1
        return headings[::-1]

    def _line(self, file: str, number: int, lexemes: list[tuple[str, int, int]]) -> list[Token]:
        text, named = self.lines[file][number - 1], self._named.get((file, number), {})
        tokens = [
            Token(place, name.kind, text[place.column - 1 : place.end_column - 1], name)
            for place, name in named.items()
        ]
        taken = {column for place in named for column in range(place.column - 1, place.end_column - 1)}
        is_operand = False
        for kind, start, end in lexemes:
            if taken and not taken.isdisjoint(range(start, end)):
                continue
            word, name = text[start:end], None
            if kind == "word":
                known = self.vocabulary.find(word)
                if not known or (is_operand and known.kind != "register"):
                    name = self._guess(word, file, number)
                kind = name.kind if name else known.kind if known else kind
                is_operand = self.vocabulary.one_statement_a_line and (is_operand or kind == "instruction")
            tokens.append(Token(Place(file, number, start + 1, end + 1), kind, word, name))
        return sorted(tokens, key=_place_of) if named else tokens

    def _guess(self, text: str, file: str, line: int) -> Name | None:
        """For a word that the assembler did not get to, such as one on a line with an error."""
        names = [name for name in self._by_text.get(text, ()) if not name.owner or _reaches(name, line)]
        own = [name for name in names if name.place.file == file]
        before = [name for name in own if name.place.line <= line]
        return max(before, key=_place_of) if before else next(iter(own or names), None)


def _reaches(name: Name, line: int) -> bool:
    return name.place.line <= line <= name.last_line


def _place_of(thing: Name | Token) -> Place:
    return thing.place
