"""`$macro name N` ... `$endmacro`: definitions, and their expansion within the limits."""

import re
from collections.abc import Iterator

from isakit.assembler import Line, Mistake, Report, Span, limits
from isakit.assembler.fields import join_expressions
from isakit.assembler.includes import nest
from isakit.diagnostics import Parent
from isakit.files.source import SOURCE_BYTES, SOURCE_MEGABYTES
from isakit.machines.vm16.statements import Statement, parse

_PARAMETER = "(%[1-9])"


class Macro:
    """`length` counts the comments and blank lines too, which `body` may leave out."""

    def __init__(
        self, at: Span, parameters: int, body: list[Statement], length: int, places_words: bool
    ) -> None:
        self.at, self.parameters, self.body = at, parameters, body
        self.length, self.places_words = length, places_words


class Use:
    """`arguments` are by their parameters, such as `%1`."""

    def __init__(self, parent: Parent, macro: Macro, arguments: dict[str, Span]) -> None:
        self.parent, self.macro, self.arguments = parent, macro, arguments

    def source_of(self, line: Line, column: int) -> int | None:
        """If a column of an expanded line came from an argument, its column in the line of the use."""
        from bisect import bisect_left

        body = self.macro.body
        model = body[bisect_left(body, line.number, key=lambda statement: statement.line.number)]
        for piece in re.split(_PARAMETER, model.line.text):
            argument = self.arguments.get(piece)
            length = len(argument.text if argument else piece)
            if column < length:
                return argument.start + column if argument else None
            column -= length
        return None


class Macros:
    def __init__(self, report: Report) -> None:
        self.defined: dict[str, Macro] = {}
        self._report = report
        self.uses: dict[int, Use] = {}  # by the `id` of the parent of their lines
        self._sizes: dict[str, int] = {}
        self._lines = self._characters = 0

    def define(self, macro: Macro) -> None:
        self.defined[macro.at.text] = macro
        self._sizes.clear()

    def used_by(self, statement: Statement) -> Macro | None:
        if not self.defined or statement.keyword in ("", "="):
            return None
        return self.defined.get(statement.fields[0].text)

    def reserve(self, macro: Macro, at: Span) -> None:
        """Count the lines that a use will expand to, so that too many are refused before any is made."""
        self._lines += self._size(macro, at)
        if self._lines > limits.EXPANDED_LINES:
            cause = f"macros expand to more than the limit of {limits.EXPANDED_LINES:,} lines"
            raise Mistake(at, f"with this use of `{at.text}`, {cause}", fatal=True)

    def expand(self, macro: Macro, use: Statement) -> Iterator[Statement]:
        at, *arguments = use.fields
        if use.labels:
            yield use.labels_alone()
        if len(arguments) > macro.parameters:
            arguments = join_expressions(arguments)
        if len(arguments) != macro.parameters:
            wanted = f"{macro.parameters} argument{'s' * (macro.parameters != 1)}"
            cause = f"the macro `{at.text}` takes {wanted}, not {len(arguments)}"
            self._report.add(Mistake(use.at, cause, see=(macro.at, "it is defined here")))
            return
        parent = nest(at, "macro", at.text)
        places = {f"%{number}": argument for number, argument in enumerate(arguments, 1)}
        self.uses[id(parent)] = Use(parent, macro, places)
        values = {parameter: argument.text for parameter, argument in places.items()}
        for model in macro.body:
            text = self._substitute(model, values, at)
            statement = parse(Line(model.line.file, model.line.number, text, parent), use.scope)
            if inner := self.used_by(model):
                yield from self.expand(inner, statement)
            else:
                yield statement

    def _size(self, macro: Macro, at: Span) -> int:
        name = at.text
        if name not in self._sizes:
            parent, size = nest(at, "macro", name), macro.length
            for statement in macro.body:
                if inner := self.used_by(statement):
                    line = statement.line._replace(parent=parent)
                    size += self._size(inner, statement.fields[0]._replace(line=line))
            self._sizes[name] = size
        return self._sizes[name]

    def _substitute(self, model: Statement, values: dict[str, str], at: Span) -> str:
        pieces = [values.get(piece, piece) for piece in re.split(_PARAMETER, model.line.text)]
        self._characters += sum(map(len, pieces))
        if self._characters > SOURCE_BYTES:
            raise Mistake(at, f"macros expand to more than the limit of {SOURCE_MEGABYTES} MB", fatal=True)
        return "".join(pieces)
