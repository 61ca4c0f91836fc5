"""One text, and the answers to an editor's questions about it."""

import os
import re
from contextlib import suppress
from functools import cached_property

from isakit.assembler import Lexicon, toolchain_of
from isakit.assembler.formats import common_format_of, image_format
from isakit.assembler.signs import choose
from isakit.diagnostics import Diagnostic, SourceError
from isakit.errors import Error, cause_of, printable, refuse
from isakit.files.source import Source
from isakit.isa import Machine
from isakit.language.assembly_names import find_names
from isakit.language.completion import Completions, complete
from isakit.language.fixes import fix_for
from isakit.language.hover import Explainer, Hover
from isakit.language.index import Heading, Index, Token
from isakit.language.names import Edit, Findings, Name, Place
from isakit.language.vocabulary import Vocabulary, vocabulary_of, vsl_vocabulary
from isakit.loading import VSL_EXTENSION, load_source, possible_dialects
from isakit.program import Program


class Analysis:
    """A program's main file, with all that it includes. Only `rename` raises an error, whatever the text.

    The problems are found at once, and all else when it is first asked for.
    """

    def __init__(self, source: Source, machine: str | Machine | None = None) -> None:
        self.source, self._choice = source, machine
        self.program: Program | None = None
        try:
            self.problems = self._load()
        except SourceError as error:
            self.problems = [*error.diagnostics, *error.remarks]
        except Error as error:
            self.problems = [Diagnostic("error", cause_of(error), source.name)]

    def _load(self) -> list[Diagnostic]:
        self.program = load_source(self.source, self._choice)
        return [*self.program.notes, *self.program.warnings]

    @cached_property
    def machine(self) -> Machine | None:
        """The likeliest one, even if the text has errors."""
        if self.program:
            return self.program.description
        dialects = []
        with suppress(Error):
            dialects = possible_dialects(self.source, self._choice)
            if len(dialects) > 1 and self.source.extension != VSL_EXTENSION:
                return choose(dialects, list(toolchain_of(dialects[0]).source_signs(self.source, dialects)))
        return dialects[0] if dialects else None

    @property
    def texts(self) -> dict[str, str]:
        """Those of the main file and of all that it includes, by their names."""
        return (self.program and self.program.sources) or self._index.findings.texts

    @property
    def line_comment(self) -> str:
        return next(iter(self._vocabulary.lexicon.line_comments), "")

    def fix(self, problem: Diagnostic) -> Edit | None:
        # The columns of an error in a macro are those of its expansion.
        lines = self._index.lines.get(problem.file, [])[problem.line - 1 : problem.line]
        return (
            fix_for(problem)
            if lines and lines[0].startswith(problem.text[: problem.end_column - 1])
            else None
        )

    def completions(self, file: str, line: int, column: int) -> Completions:
        return complete(self._index, file, line, column)

    def hover(self, file: str, line: int, column: int) -> Hover | None:
        token = self._index.at(file, line, column)
        return token and self._explainer.hover(token)

    def token(self, file: str, line: int, column: int) -> Token | None:
        return self._index.at(file, line, column)

    def tokens(self, file: str) -> list[Token]:
        return [token for line in self._index.tokens(file) for token in line]

    def outline(self, file: str) -> list[Heading]:
        return self._index.outline(file)

    def definition(self, file: str, line: int, column: int) -> Place | None:
        """Of a name, or of a file that is included there."""
        for place, included in self._index.findings.includes.items():
            if place[:2] == (file, line) and place.column <= column <= place.end_column:
                return Place(included, 1, 1, 1)
        token = self._index.at(file, line, column)
        return token.name.place if token and token.name else None

    def references(self, file: str, line: int, column: int) -> list[Place]:
        """Every place where the name at this one stands, its definition among them."""
        token = self._index.at(file, line, column)
        return [each.place for each in self._occurrences(token.name)] if token and token.name else []

    def rename(self, file: str, line: int, column: int, new: str) -> list[Edit]:
        """The edits are tried out, and refused if they would change anything but the name."""
        token = self._index.at(file, line, column)
        if not (token and token.name):
            raise refuse("there is no name here that the program defines")
        old = token.name.text
        if not re.fullmatch(self._vocabulary.lexicon.word, new):
            raise refuse(f"`{printable(new)}` is not a name")
        if word := self._vocabulary.find(new):
            raise refuse(f"`{new}` is taken: the {word.kind} `{word.text}` is so called")
        edits = [Edit(_last_part(each, old), new) for each in self._occurrences(token.name)]
        if change := self._change_by(edits):
            raise refuse(f"`{old}` cannot become `{new}`: {change}")
        return edits

    def _occurrences(self, name: Name) -> list[Token]:
        return [token for token in self._index.occurrences() if token.name == name]

    def _change_by(self, edits: list[Edit]) -> str | None:
        files = {file: list(lines) for file, lines in self._index.lines.items()}
        for (file, line, column, end_column), text in sorted(edits, reverse=True):
            old = files[file][line - 1]
            files[file][line - 1] = old[: column - 1] + text + old[end_column - 1 :]
        texts = {file: "\n".join(lines) for file, lines in files.items()}
        after = Analysis(_with_texts(self.source, texts), self._choice)
        known = {(each.file, each.line) for each in self.problems if each.severity == "error"}
        for each in after.problems:
            if each.severity == "error" and (each.file, each.line) not in known:
                return each.message
        if after._meanings() != self._meanings():
            return "that would change what some name stands for"
        if self.program and after.program and self.program.image != after.program.image:
            return f"in {self.program.machine}, that would change the addresses in the program"
        return None

    def _meanings(self) -> list[tuple[object, ...]]:
        """Which definition each occurrence leads to, in terms that a renaming leaves alone."""
        order = {
            name: number
            for number, name in enumerate(sorted(self._index.findings.names, key=lambda name: name.place))
        }
        return [(*token.place[:2], order[token.name]) for token in self._index.occurrences() if token.name]

    @cached_property
    def _is_source(self) -> bool:
        source, machine = self.source, self.machine
        return bool(
            machine
            and source.is_text
            and not (common_format_of(source) or image_format(machine, source.extension))
        )

    @cached_property
    def _vocabulary(self) -> Vocabulary:
        if self.source.extension == VSL_EXTENSION:
            return vsl_vocabulary()
        if self.machine and self._is_source:
            return vocabulary_of(self.machine)
        return Vocabulary(toolchain_of(self.machine).lexicon if self.machine else Lexicon(), {})

    @cached_property
    def _index(self) -> Index:
        source = self.source
        findings = Findings({source.name: source.text if source.is_text else ""}, [], {}, {})
        if source.extension == VSL_EXTENSION and source.is_text:
            from isakit.language import vsl_names

            findings = vsl_names.find_names(source)
        elif self.machine and self._is_source:
            findings = find_names(source, self.machine)
        return Index(findings, self._vocabulary)

    @cached_property
    def _explainer(self) -> Explainer:
        return Explainer(self._index, self.program)


def _with_texts(main: Source, texts: dict[str, str]) -> Source:
    edited = Source(main.name, texts[main.name], main.root)
    edited.bundle = main.bundle
    edited.drafts = {os.path.realpath(file): text for file, text in texts.items()}
    return edited


def _last_part(token: Token, name: str) -> Place:
    """Of `file.name`, only the name is renamed."""
    place = token.place
    return place._replace(column=place.end_column - len(name)) if token.text.endswith(f".{name}") else place
