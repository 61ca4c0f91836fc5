"""The names of a VSL source, as the compiler's checker resolves them."""

from contextlib import suppress
from typing import TypeVar

from isakit.assembler import Report, Source, Span
from isakit.errors import Error
from isakit.language.names import Findings, Name, Place
from isakit.vsl import tree
from isakit.vsl.checker import Checker
from isakit.vsl.parser import parse
from isakit.vsl.scanner import Token, scan, with_keywords_apart

AnyChecker = TypeVar("AnyChecker", bound=Checker)

_BITS = 32  # Only a warning depends on it.


class _Notebook(Checker):
    def __init__(self, functions: list[tree.Function], report: Report) -> None:
        super().__init__(functions, report)
        self.declared: list[Token] = []
        self.uses: dict[Span, Span] = {}

    def declare(self, names: list[Token]) -> None:
        self.declared += names
        super().declare(names)

    def variable(self, name: Token, is_needed: bool) -> None:
        if declared := self.variables.get(name.text):
            self.uses[name.span] = declared.span
        super().variable(name, is_needed)

    def call(self, name: Token, given: int) -> None:
        if function := self.functions.get(name.text):
            self.uses[name.span] = function.name.span
        super().call(name, given)


def find_names(source: Source) -> Findings:
    names: dict[Span, Name] = {}
    uses: dict[Place, Name] = {}
    with suppress(Error):
        tokens, notebook = check(source, _BITS, _Notebook)
        names = _names(tokens, notebook, source.text.count("\n") + 1)
        uses = {Place.of(use): names[at] for use, at in notebook.uses.items() if at in names}
    return Findings({source.name: source.text}, list(names.values()), uses, {})


def check(source: Source, bits: int, kind: type[AnyChecker]) -> tuple[list[Token], AnyChecker]:
    """The compiler's first three stages. Where `IFx` may be `IF x`, the reading with fewer errors counts."""
    readings = [(scan(source, report := Report()), report)]
    if apart := with_keywords_apart(readings[0][0]):
        scan(source, report := Report())
        readings.insert(0, (apart, report))
    checked = [(tokens, kind(parse(tokens, report, bits), report)) for tokens, report in readings]
    for _, checker in checked:
        checker.program()
    return min(checked, key=lambda reading: reading[1].report.errors)


def _names(tokens: list[Token], notebook: _Notebook, last_line: int) -> dict[Span, Name]:
    kinds = {token.span: "variable" for token in notebook.declared}
    for function in notebook.definitions:
        kinds |= {token.span: "parameter" for token in function.parameters}
        kinds[function.name.span] = "function"
    names: dict[Span, Name] = {}
    scopes: list[list[Span]] = [[]]  # the function's, and that of each open block
    owner = None

    def close(depth: int, line: int) -> None:
        for at in (at for scope in scopes[depth:] for at in scope):
            names[at] = names[at]._replace(last_line=line)
        scopes[depth:] = [] if depth else [[]]

    for token in tokens:
        at = token.span
        if token.kind == "{":
            scopes.append([])
        elif token.kind == "}" and len(scopes) > 1:
            close(len(scopes) - 1, at.line.number)
        elif kinds.get(at) == "function":
            close(0, at.line.number - 1)
            owner = Place.of(at)
            names[at] = Name(at.text, "function", owner)
        elif at in kinds:
            names[at] = Name(at.text, kinds[at], Place.of(at), owner=owner, last_line=last_line)
            scopes[-1].append(at)
    return names
