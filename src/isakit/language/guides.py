"""A reference that teaches enough for a first program.

A machine's own words are Markdown: `guide.md` beside its tool chain, or `NAME.md` beside `NAME.py`.
What they leave out is worked out from its description. docs/editors.md has the format.
"""

import os
import re
import sys
from collections.abc import Iterable, Iterator
from functools import cache
from typing import NamedTuple

from isakit import registry
from isakit.assembler import Toolchain, toolchain_of
from isakit.assembler.reference import mode_rows
from isakit.assembler.spellings import readable
from isakit.files.text import decode, tidy
from isakit.isa import Machine, Memory

_HEADING = re.compile(r"^## (.+?)(?: \{(.+)\})?$", re.MULTILINE)
_EXAMPLE = re.compile(r"^```.*\n((?s:.*?))^```$", re.MULTILINE)
_TERM = re.compile(r"^- (`.+?`): (.+(?:\n  .+)*)", re.MULTILINE)
_FOLDER = os.path.dirname(__file__)


class Term(NamedTuple):
    """Where a thing is written in several ways, ` | ` stands between them."""

    written: str
    meaning: str


class Section(NamedTuple):
    """`text` has an empty line between its paragraphs, and code in `backticks`."""

    title: str
    text: str = ""
    terms: tuple[Term, ...] = ()
    example: str = ""


@cache
def guide(machine: Machine) -> list[Section]:
    sections = {section.title: section for section in _read(_own_file(machine), machine.dialect)}
    explained = glossary(sections.values())
    for derived in _derived(machine):
        missing = tuple(term for term in derived.terms if term.written.lower() not in explained)
        if own := sections.get(derived.title):
            sections[own.title] = own._replace(terms=own.terms + missing)
        elif missing or not derived.terms:
            sections[derived.title] = derived._replace(terms=missing)
    return list(sections.values())


@cache
def vsl_guide() -> list[Section]:
    return _read(os.path.join(_FOLDER, os.pardir, "vsl", "guide.md"))


def glossary(sections: Iterable[Section]) -> dict[str, Term]:
    """Each way to write a term, by its text and by its first word, in lower case."""
    terms: dict[str, Term] = {}
    for term in (term for section in sections for term in section.terms):
        for written in term.written.split(" | "):
            for key in (written, written.removeprefix("name ").partition(" ")[0]):
                terms.setdefault(key.lower(), Term(written, term.meaning))
    return terms


def _own_file(machine: Machine) -> str:
    if files := registry.files_of(machine):
        return os.path.splitext(files[0])[0] + ".md"
    toolchain_of(machine)
    module = (
        sys.modules.get(machine.toolchain.partition(":")[0]) if isinstance(machine.toolchain, str) else None
    )
    return os.path.join(os.path.dirname(module.__file__), "guide.md") if module and module.__file__ else ""


def _read(path: str, dialect: str = "") -> list[Section]:
    try:
        with open(path, "rb") as file:
            lines = tidy(decode(file.read())).split("\n")
    except OSError:
        return []
    _, *parts = _HEADING.split("\n".join(map(str.rstrip, lines)))
    sections = []
    for title, dialects, body in zip(parts[::3], parts[1::3], parts[2::3], strict=True):
        if not dialects or dialect in dialects.replace(",", " ").split():
            example, rest = "\n".join(_EXAMPLE.findall(body)), _EXAMPLE.sub("", body)
            terms = [
                Term(each[1:-1].replace("`, `", " | "), " ".join(text.split()))
                for each, text in _TERM.findall(rest)
            ]
            paragraphs = (" ".join(each.split()) for each in _TERM.sub("", rest).split("\n\n"))
            sections.append(Section(title.strip(), "\n\n".join(filter(None, paragraphs)), (*terms,), example))
    return sections


def _derived(machine: Machine) -> Iterator[Section]:
    lexicon = toolchain_of(machine).lexicon
    if lexicon.line_comments:
        marks = " or ".join(f"`{mark}`" for mark in lexicon.line_comments)
        yield Section("Comments", f"A comment starts with {marks}, and runs to the end of its line.")
    if lexicon.directives == Toolchain.lexicon.directives:
        yield from _read(os.path.join(_FOLDER, "generic.md"))
    if registers := tuple(_registers(machine)):
        yield Section("Registers", terms=registers)
    if modes := tuple(dict.fromkeys(Term(written, meaning) for written, _, meaning in mode_rows(machine))):
        yield Section("Operands", "An operand is written in one of these ways.", modes)
    if machine.toolchain is None or not os.path.exists(_own_file(machine)):
        yield from _input_and_output(machine)


def _registers(machine: Machine) -> Iterator[Term]:
    for register in machine.registers:
        if register is machine.pc:
            yield Term(register.name, "The program counter: where the next instruction is.")
        elif isinstance(register, Memory):
            yield Term(register.name, f"Up to {register.size:,} values of {register.bits} bits.")
        elif not getattr(register, "hidden", False):
            yield Term(register.name, f"A register of {register.bits} bit{'s' * (register.bits > 1)}.")


def _input_and_output(machine: Machine) -> Iterator[Section]:
    """The instructions that are seen to use the console when they are tried."""
    from isakit.checks.effects import INPUT, OUTPUT, Observer

    found: dict[str, list[Term]] = {OUTPUT: [], INPUT: []}
    observer = Observer(machine)
    for each in machine.instructions:
        words = machine.instructions.encode(each, dict.fromkeys(each.operands, 0))
        effects = observer.observe([*words, *[0] * len(each.operands)]) or {}
        for effect in found.keys() & effects.keys():
            found[str(effect)].append(Term(readable(each.spelling, each.operands), each.summary))
    for title, terms in (("Printing", found[OUTPUT]), ("Reading input", found[INPUT])):
        if terms:
            yield Section(title, terms=tuple(terms))
