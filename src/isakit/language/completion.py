"""What could be typed at a place."""

from typing import NamedTuple

from isakit.language.index import Index, Token
from isakit.language.names import Name
from isakit.language.vocabulary import Word

_STATEMENTS = ("instruction", "directive", "keyword", "macro")


class Completion(NamedTuple):
    label: str
    kind: str
    detail: str


class Completions(NamedTuple):
    """An item replaces the text from `column` to the cursor. The likeliest kinds come first."""

    column: int
    items: list[Completion]


def complete(index: Index, file: str, line: int, column: int) -> Completions:
    before = [token for token in index.on_line(file, line) if token.place.column < column]
    typed = before.pop() if before and before[-1].place.end_column >= column else None
    if file not in index.lines or (typed and typed.kind in ("comment", "string", "number")):
        return Completions(column, [])
    if before and before[-1].kind == "comment" and not index.vocabulary.lexicon.block_comment:
        return Completions(column, [])
    start = typed.place.column if typed and typed.kind != "mark" else column
    items = [_of_word(word, typed, index) for word in index.vocabulary.words.values()]
    items += [_of_name(name, file, index) for name in index.visible(file, line) if not _is_at(name, typed)]
    if index.vocabulary.one_statement_a_line:
        is_operand = any(token.kind in _STATEMENTS and not token.is_definition for token in before)
        unwanted = _STATEMENTS if is_operand else ("register",)
        items = [item for item in items if item.kind not in unwanted]
    unique: dict[str, Completion] = {}
    for item in items:
        unique.setdefault(item.label, item)
    return Completions(start, list(unique.values()))


def _of_word(word: Word, typed: Token | None, index: Index) -> Completion:
    """In the letter case that is being typed, where that is free."""
    written, meaning, _ = word.forms[0]
    is_lower = typed and typed.text.islower() and not index.vocabulary.minds_case
    detail = meaning if written == word.text else f"{written}: {meaning}"
    return Completion(word.text.lower() if is_lower else word.text, word.kind, detail)


def _of_name(name: Name, file: str, index: Index) -> Completion:
    place = name.place
    label = name.text if place.file == file else name.qualified or name.text
    return Completion(label, name.kind, " ".join(index.lines[place.file][place.line - 1][:200].split()))


def _is_at(name: Name, typed: Token | None) -> bool:
    return typed is not None and name.place == typed.place
