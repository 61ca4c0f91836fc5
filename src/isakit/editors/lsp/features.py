"""The requests about a document. Each is a question to the `language` room, and its answer recoded."""

import re
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any, NamedTuple, TypeVar

from lsprotocol import types

from isakit.editors.lsp.positions import Positions
from isakit.editors.lsp.problems import diagnostic
from isakit.editors.lsp.project import Project, same_file
from isakit.errors import refuse
from isakit.language import Analysis, Edit, Name, Place

_Item, _Symbol = types.CompletionItemKind, types.SymbolKind
# Only the standard types of token, for which every theme has a colour.
_KINDS = {
    "instruction": ("keyword", _Item.Keyword, None),
    "keyword": ("keyword", _Item.Keyword, None),
    "directive": ("macro", _Item.Keyword, None),
    "register": ("type", _Item.Field, None),
    "macro": ("macro", _Item.Snippet, _Symbol.Method),
    "label": ("function", _Item.Function, _Symbol.Function),
    "function": ("function", _Item.Function, _Symbol.Function),
    "variable": ("variable", _Item.Variable, _Symbol.Variable),
    "parameter": ("parameter", _Item.Variable, _Symbol.Variable),
    "constant": ("enumMember", _Item.Constant, _Symbol.Constant),
    **{kind: (kind, None, None) for kind in ("comment", "string", "number")},
}
_TOKEN_TYPES = list(dict.fromkeys(token for token, _, _ in _KINDS.values()))


class Document(NamedTuple):
    """`file` is its name within `program`."""

    project: Project
    program: Analysis
    file: str
    positions: Positions

    def cursor(self, position: types.Position) -> tuple[str, int, int]:
        return self.positions.cursor(self.file, position)


Answer = TypeVar("Answer", bound=Callable[[Document, Any], object])
FEATURES: dict[str, tuple[Callable[[Document, Any], object], object]] = {}


def answers(method: str, options: object = None) -> Callable[[Answer], Answer]:
    def register(answer: Answer) -> Answer:
        FEATURES[method] = answer, options
        return answer

    return register


def name_within(program: Analysis, path: str) -> str:
    if same_file(program.source.name, path):
        return program.source.name
    return next((file for file in program.texts if same_file(file, path)), path)


@answers(types.TEXT_DOCUMENT_COMPLETION, types.CompletionOptions(trigger_characters=["."]))
def completion(document: Document, params: types.CompletionParams) -> list[types.CompletionItem]:
    file, line, column = document.cursor(params.position)
    start, items = document.program.completions(file, line, column)
    typed = document.positions.range(Place(file, line, start, column))
    return [
        types.CompletionItem(
            label, kind=_KINDS[kind][1], detail=detail, text_edit=types.TextEdit(typed, label)
        )
        for label, kind, detail in items
    ]


@answers(types.TEXT_DOCUMENT_HOVER)
def hover(document: Document, params: types.HoverParams) -> types.Hover | None:
    found = document.program.hover(*document.cursor(params.position))
    if found is None:
        return None
    # Whatever is not code stays text: `a * b * c` has no emphasis, and a source's words make no link.
    text = re.sub(r"(`[^`\n]+`)|[\\`*_\[\]<>&#|~]", lambda each: each[1] or f"\\{each[0]}", found.text)
    return types.Hover(
        types.MarkupContent(types.MarkupKind.Markdown, text), document.positions.range(found.place)
    )


@answers(types.TEXT_DOCUMENT_DEFINITION)
def definition(document: Document, params: types.DefinitionParams) -> types.Location | None:
    place = document.program.definition(*document.cursor(params.position))
    return place and document.positions.location(place)


@answers(types.TEXT_DOCUMENT_REFERENCES)
def references(document: Document, params: types.ReferenceParams) -> list[types.Location]:
    places = {
        place: None
        for program, at in _in_every_program(document, params.position)
        for place in program.references(*at[:3])
        if params.context.include_declaration or place != at
    }
    return list(map(document.positions.location, places))


@answers(types.TEXT_DOCUMENT_DOCUMENT_HIGHLIGHT)
def highlights(document: Document, params: types.DocumentHighlightParams) -> list[types.DocumentHighlight]:
    places = document.program.references(*document.cursor(params.position))
    return [
        types.DocumentHighlight(document.positions.range(each))
        for each in places
        if each.file == document.file
    ]


@answers(types.TEXT_DOCUMENT_PREPARE_RENAME)
def prepare_rename(
    document: Document, params: types.PrepareRenameParams
) -> types.PrepareRenamePlaceholder | None:
    token = document.program.token(*document.cursor(params.position))
    if not (token and token.name):
        return None
    return types.PrepareRenamePlaceholder(document.positions.range(token.place), token.name.text)


@answers(types.TEXT_DOCUMENT_RENAME)
def rename(document: Document, params: types.RenameParams) -> types.WorkspaceEdit:
    programs = _in_every_program(document, params.position)
    if not (edits := [edit for program, at in programs for edit in program.rename(*at[:3], params.new_name)]):
        raise refuse("there is no name here that the program defines")
    return _workspace_edit(edits, document.positions)


@answers(types.TEXT_DOCUMENT_CODE_ACTION, types.CodeActionOptions([types.CodeActionKind.QuickFix]))
def quick_fixes(document: Document, params: types.CodeActionParams) -> list[types.CodeAction]:
    program, positions = document.program, document.positions
    lines = range(params.range.start.line + 1, params.range.end.line + 2)
    near = (each for each in program.problems if each.file == document.file and each.line in lines)
    return [
        types.CodeAction(
            f"Change to {edit.text}",
            kind=types.CodeActionKind.QuickFix,
            diagnostics=[diagnostic(problem, positions)],
            is_preferred=True,
            edit=_workspace_edit([edit], positions),
        )
        for problem in near
        if (edit := program.fix(problem))
    ]


@answers(types.TEXT_DOCUMENT_DOCUMENT_SYMBOL)
def outline(document: Document, params: types.DocumentSymbolParams) -> list[types.DocumentSymbol]:
    positions = document.positions

    def symbol(name: Name, last_line: int, children: list[Name]) -> types.DocumentSymbol:
        own = positions.range(name.place)
        end = positions.character(document.file, last_line, len(positions.line(document.file, last_line)) + 1)
        whole = types.Range(types.Position(own.start.line, 0), types.Position(last_line - 1, end))
        inner = [symbol(each, each.place.line, []) for each in children]
        return types.DocumentSymbol(
            name.text, _KINDS[name.kind][2] or _Symbol.Key, whole, own, children=inner
        )

    return [symbol(*heading) for heading in document.program.outline(document.file)]


@answers(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, types.SemanticTokensLegend(_TOKEN_TYPES, ["declaration"]))
def semantic_tokens(document: Document, params: types.SemanticTokensParams) -> types.SemanticTokens:
    data: list[int] = []
    last_line, last_start = 1, 0
    for token in document.program.tokens(document.file):
        if token.kind in _KINDS:
            file, line, *columns = token.place
            start, end = (document.positions.character(file, line, column) for column in columns)
            offset = start - last_start if line == last_line else start
            data += (
                line - last_line,
                offset,
                end - start,
                _TOKEN_TYPES.index(_KINDS[token.kind][0]),
                int(token.is_definition),
            )
            last_line, last_start = line, start
    return types.SemanticTokens(data)


def _in_every_program(document: Document, position: types.Position) -> Iterator[tuple[Analysis, Place]]:
    """Where the name at a position is defined, in each program that shares a file in which it stands."""
    waiting = [(document.program, document.cursor(position))]
    seen: set[tuple[Analysis, Place]] = set()
    programs_with = cache(document.project.programs_with)
    while waiting:
        program, (file, line, column) = waiting.pop()
        token = program.token(name_within(program, file), line, column)
        if token and token.name and (found := (program, token.name.place)) not in seen:
            seen.add(found)
            yield found
            for place in {each.file: each for each in program.references(*token.place[:3])}.values():
                waiting += ((other, place[:3]) for other in programs_with(place.file))


def _workspace_edit(edits: list[Edit], positions: Positions) -> types.WorkspaceEdit:
    changes: dict[str, list[types.TextEdit]] = {}
    for (uri, _), edit in {(positions.uri(each.place.file), each.place[1:]): each for each in edits}.items():
        changes.setdefault(uri, []).append(types.TextEdit(positions.range(edit.place), edit.text))
    return types.WorkspaceEdit(changes)
