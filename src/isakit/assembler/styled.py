"""Disassembly in a `Syntax`: with its directives and sections, and with its pseudo-instructions."""

import re
from collections.abc import Iterator, Sequence
from functools import cache

from isakit.assembler import directives
from isakit.assembler.disassembly import INDENT, Disassembler, Names
from isakit.assembler.pseudos import STAND_IN, expansions_of
from isakit.assembler.spellings import Form, forms_of
from isakit.assembler.syntax import Directive, Syntax
from isakit.errors import refuse
from isakit.isa import Decoded, Instruction, Machine, Number
from isakit.isa.flow import Flow, follow
from isakit.isa.instructions import Pseudo
from isakit.program import Program

# A pseudo-instruction's spelling, the fields that it fixes, and for each of the others its own letter.
Alias = tuple[str, dict[str, int], dict[str, str]]


class StyledDisassembler(Disassembler):
    def __init__(self, machine: Machine, syntax: Syntax) -> None:
        super().__init__(machine)
        self.syntax, self.comment = syntax, next(iter(syntax.comments), "")
        self._directives = directives.GENERIC if syntax.directives is None else syntax.directives
        self._block_end = self._name_of(
            *(each for each in self._directives.values() if isinstance(each, directives.EndUntil))
        )
        if any(isinstance(each, directives.data) and each.single for each in self._directives.values()):
            self.words_in_a_row = 1

    def _name_of(self, *wanted: Directive) -> str | None:
        hidden = {instruction.mnemonic.lower() for instruction in self.machine.instructions}
        names = [
            name for name, each in self._directives.items() if each in wanted and name.lower() not in hidden
        ]
        return names[0] if names else None

    def instruction(self, decoded: Decoded, address: int, names: Names) -> str:
        fields = decoded.fields
        for spelling, fixed, letters in _aliases(self.machine, self.syntax).get(
            decoded.instruction.spelling, ()
        ):
            own = {theirs: letter for letter, theirs in letters.items()}
            if fixed.items() <= fields.items() and all(
                fields[a] == fields[own[b]] for a, b in letters.items()
            ):
                return spelling.format_map(
                    {a: self.operand(decoded, b, address, names) for a, b in own.items()}
                )
        return super().instruction(decoded, address, names)

    def is_exact(self, decoded: Decoded, words: Sequence[int]) -> bool:
        """Nor is one that an earlier spelling would take, as a short address in a long field."""
        for rival in _rivals(self.machine).get(decoded.instruction.spelling, ()):
            pairs = zip(decoded.instruction.operands, rival.fields, strict=True)
            if all(0 <= decoded.fields[letter] < field.size for letter, (_, field) in pairs):
                return False
        return super().is_exact(decoded, words)

    def data(self, words: Sequence[int]) -> Iterator[tuple[str, int]]:
        lists = [each for each in self._directives.values() if isinstance(each, directives.data)]
        if name := self._name_of(*(each for each in lists if each.bits in (0, self.machine.word_bits))):
            return self.rows(name, words)
        raise refuse(f"the syntax of {self.machine.name} has no directive for words of data")

    def follow(self, program: Program) -> Flow:
        """Code that only a table leads to is found by its label, if it has one."""
        code = [address for address in program.labels.values() if address not in program.data]
        starts = code if program.is_compiled or not program.lines else ()
        return follow(self.machine, program.image, program.origin, starts, entry=program.entry)

    def preamble(self, program: Program) -> list[str]:
        export = self.syntax.entries and program.entry != program.origin and self._name_of(directives.export)
        rows = [f"{INDENT}{export} {self.syntax.entries[0]}"] if export else []
        if self.syntax.starts_at_first_origin and program.entry != program.origin:
            rows += self.origin_rows(program.entry, is_code=True)
            rows += [f"{INDENT}{self._block_end}"] if self._block_end else []
        return rows + self.origin_rows(program.origin, is_code=True)

    def skip_to(self, address: int) -> list[str]:
        """Where a source is made of blocks, each with its origin and its end."""
        if not self._block_end:
            return []
        return [self._block_end, *map(str.strip, self.origin_rows(address, is_code=False))]

    def origin_rows(self, address: int, is_code: bool) -> list[str]:
        if is_code and address == self.syntax.origin and not self.machine.code.regions:
            name = self._name_of(directives.origin) if address else None
        else:
            sections = [name for name in self.syntax.sections if name in self._directives]
            name = sections[0 if is_code else -1] if sections else self._name_of(directives.origin)
        hexadecimal = [prefix for prefix, base in (self.syntax.numbers or {}).items() if base == 16]
        name = ".org" if name and self._directives is directives.GENERIC else name
        return (
            [f"{INDENT}{name} {f'{hexadecimal[0]}{address:x}' if hexadecimal else address}"] if name else []
        )

    def names_in(self, program: Program, flow: Flow, code: dict[int, Decoded]) -> dict[int, str]:
        names = super().names_in(program, flow, code)
        if self.syntax.entries and program.entry != program.origin:
            names[program.entry] = self.syntax.entries[0]
        return names

    def closing(self, program: Program) -> list[str]:
        """The other segments, and what is reserved."""
        rows: list[str] = []
        for origin, words in program.other_segments:
            rows += self.origin_rows(origin, is_code=False)
            for text, count in self.data(words):
                rows.append(self.row(text, origin))
                origin += count * self.machine.word_cells
        for span in program.reserved if (space := self._name_of(directives.space)) else ():
            start = span.start + -span.start % self.machine.word_cells
            rows += [*self.origin_rows(start, is_code=False), f"{INDENT}{space} {max(span.stop - start, 0)}"]
        return rows + [f"{INDENT}{end}" for end in [self._name_of(directives.end) or self._block_end] if end]


@cache
def _aliases(machine: Machine, syntax: Syntax) -> dict[str, list[Alias]]:
    """By an instruction's spelling, those with the fewest operands first."""
    found: dict[str, list[Alias]] = {}
    pseudos = [each for each in machine.instructions.pseudos if each.shown and len(each.lines) == 1]
    for pseudo in sorted(pseudos, key=lambda each: len(each.operands)):
        for form in forms_of(pseudo):
            [(meant, _)] = expansions_of(machine, syntax).of(form)
            if len(pseudo.operands) < len(meant.instruction.operands) and (
                alias := _alias(machine, syntax, pseudo, form)
            ):
                found.setdefault(meant.instruction.spelling, []).append(alias)
    return found


def _alias(machine: Machine, syntax: Syntax, pseudo: Pseudo, form: Form) -> Alias | None:
    """None if it computes with an operand."""
    [(meant, arguments)] = expansions_of(machine, syntax).of(form)
    assert isinstance(meant.instruction, Instruction)
    fixed, letters = dict(meant.implied), {}
    for letter, choice, mode, expression in arguments:
        if mode or (
            expression and expression.names and not re.fullmatch(rf"{STAND_IN}\w", expression.at.text)
        ):
            return None
        if expression and expression.names:
            letters[letter] = expression.at.text[-1]
        else:
            number = expression.evaluate(lambda _: (0, False))[0] if expression else choice or 0
            fixed[letter] = number % meant.instruction.pattern.fields[letter].size
    is_whole = {*letters.values(), *form.implied} == pseudo.operands.keys()
    return (form.spelling, fixed, letters) if is_whole else None


@cache
def _rivals(machine: Machine) -> dict[str, list[Instruction]]:
    """By an instruction's spelling, the earlier ones that differ from it only in the widths of numbers."""
    by_shape: dict[str, list[Instruction]] = {}
    rivals = {}
    for each in machine.instructions:
        kinds = {
            letter: id(kind) if not isinstance(kind, Number) else "n"
            for letter, kind in each.operands.items()
        }
        earlier = by_shape.setdefault(each.spelling.format_map(kinds).lower(), [])
        rivals[each.spelling] = list(earlier)
        earlier.append(each)
    return rivals
