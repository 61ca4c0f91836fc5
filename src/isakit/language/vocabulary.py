"""The words that a language has before a source defines any, and what each means."""

from functools import cache
from typing import NamedTuple

from isakit.assembler import Lexicon, toolchain_of
from isakit.assembler.spellings import forms_of, pieces, readable
from isakit.isa import Choice, Instruction, Machine
from isakit.isa.modes import ModeOperand
from isakit.language.guides import glossary, guide, vsl_guide

VSL_LEXICON = Lexicon(line_comments=("//",), label=r"[A-Za-z_]\w*(?=\()", number=r"\d+", word=r"\w+")


class Word(NamedTuple):
    """An instruction, a directive, a register or a keyword. Each of its `forms` is a way to write it."""

    text: str
    kind: str
    forms: list[tuple[str, str, str]]  # how it is written, its meaning, and its encoding if it has one


class Vocabulary(NamedTuple):
    lexicon: Lexicon
    words: dict[str, Word]
    minds_case: bool = False
    one_statement_a_line: bool = False

    def find(self, text: str) -> Word | None:
        return self.words.get(text if self.minds_case else text.lower())


@cache
def vocabulary_of(machine: Machine) -> Vocabulary:
    lexicon, terms = toolchain_of(machine).lexicon, glossary(guide(machine))
    words: dict[str, Word] = {}
    for instruction in (*machine.instructions, *machine.instructions.pseudos):
        encoding = instruction.pattern.text if isinstance(instruction, Instruction) else ""
        for form in forms_of(instruction):
            text = form.spelling.partition(" ")[0].partition("{")[0]
            written = readable(form.spelling, instruction.operands)
            word = words.setdefault(text.lower(), Word(text, "instruction", []))
            word.forms.append((written, instruction.summary, encoding))
    for text in lexicon.directives:
        written, meaning = terms.get(text.lower(), (text, ""))
        words.setdefault(text.lower(), Word(text, "directive", [(written, meaning, "")]))
    for text, register in _registers(machine).items():
        _, meaning = terms.get(text.lower()) or terms.get(register.lower()) or ("", "")
        words.setdefault(text.lower(), Word(text, "register", [(text, meaning, "")]))
    return Vocabulary(lexicon, words, one_statement_a_line=machine.slots == 1)


@cache
def vsl_vocabulary() -> Vocabulary:
    from isakit.vsl.scanner import KEYWORDS

    terms = [term for section in vsl_guide() for term in section.terms]
    words = {
        text: Word(text, "keyword", [(*term, "") for term in terms if text in term.written.split()])
        for text in KEYWORDS
    }
    return Vocabulary(VSL_LEXICON, words, minds_case=True)


def _registers(machine: Machine) -> dict[str, str]:
    """The words that an operand may be, each with the name of the register that it stands for."""
    names: dict[str, str] = {}
    spellings = [instruction.spelling.partition(" ")[2] for instruction in machine.instructions]
    for kind in dict.fromkeys(kind for each in machine.instructions for kind in each.operands.values()):
        if isinstance(kind, Choice):
            pairs = ((name, kind.by_code[code][1]) for name, code in kind.codes.items())
            names |= {name: getattr(thing, "name", name) for name, thing in pairs if name}
        elif isinstance(kind, ModeOperand):
            spellings += (mode.spelling for mode in kind.modes)
    words = (word for spelling in spellings for word in pieces(spelling) if word[0].isalpha())
    return {word: word for word in words} | names
