"""The names of an assembly source, as its own assembler resolves them."""

from collections import Counter
from collections.abc import Callable
from contextlib import suppress

from isakit.assembler import Assembly, Line, Source, Span, Symbols, toolchain_of
from isakit.errors import Error
from isakit.isa import Machine
from isakit.language.lexer import lex
from isakit.language.names import Findings, Name, Place
from isakit.program import Program


class _Notebook(Symbols):
    def __init__(self) -> None:
        super().__init__()
        self.uses: list[tuple[str, Span]] = []
        self.others: dict[str, tuple[Span, str]] = {}

    def note_use(self, name: str, at: Span) -> None:
        self.uses.append((name, at))

    def note_definition(self, name: str, at: Span, kind: str) -> None:
        self.others[name] = at, kind


def find_names(source: Source, machine: Machine) -> Findings:
    toolchain, symbols, draft = toolchain_of(machine), _Notebook(), None
    assembly = Assembly(source, machine, toolchain.capacity(machine))
    assembly.symbols = symbols
    with suppress(Error):
        with assembly.report:
            toolchain.assemble(assembly)
        draft = assembly.draft()
    sources = assembly.includes.sources
    texts = {name: each.text for name, each in sources.items()}
    lines = {name: text.split("\n") for name, text in texts.items()}

    def words(line: Line) -> list[Span]:
        typed = line._replace(text=lines[line.file][line.number - 1])
        return [typed.span(start, end) for _, start, end in next(lex(typed.text, toolchain.lexicon))]

    defined = {each.name: (each.at, _kind(each.value, each.is_label, draft)) for each in symbols}
    defined |= symbols.others
    places = {key: place for key, (at, _) in defined.items() if (place := _written(at, words))}
    values = {(places.get(each.name), each.value) for each in symbols}
    values_at = Counter(place for place, _ in values)  # A macro's label has one for each use.
    names: dict[Place, Name] = {}
    for key, place in places.items():
        (at, kind), symbol = defined[key], symbols.get(key)
        if at.text != key and at.text.split()[0].lower() in toolchain.lexicon.directives:
            continue  # The directive implies this name, and nobody wrote it.
        value = symbol.value if symbol and values_at[place] == 1 else None
        names.setdefault(place, Name(at.text, kind, place, value, key * key.endswith(f".{at.text}")))
    uses = {
        place: names[places[key]]
        for key, at in symbols.uses
        if places.get(key) in names and (place := _written(at, words))
    }
    includes = {Place.of(each.parent.at): name for name, each in sources.items() if each.parent}
    return Findings(texts, list(names.values()), uses, includes, draft)


def _kind(value: int, is_label: bool, draft: Program | None) -> str:
    if not is_label:
        return "constant"
    is_data = draft and (value > draft.end or value * draft.description.slots in draft.data)
    return "variable" if is_data else "label"


def _written(at: Span, words: Callable[[Line], list[Span]]) -> Place | None:
    """Where a name was typed. One in a macro's expansion stands in the macro, or among its arguments."""
    if not (at.line.parent and at.line.parent.kind == "macro"):
        return Place.of(at)
    for line in (at.line, *(parent.at.line for parent in at.parents() if parent.kind == "macro")):
        if same := [word for word in words(line) if word.text == at.text]:
            return Place.of(min(same, key=lambda word: abs(word.start - at.start)))
    return None
