"""The lines of a program that another dialect would read or run differently."""

import re
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from itertools import islice, pairwise
from typing import NamedTuple

from isakit.assembler.disassembler import disassemble_at
from isakit.assembler.signs import Sign
from isakit.checks.effects import SAMPLERS, TARGET, Observer
from isakit.isa import Decoded, Machine, Register
from isakit.isa.modes import ModeOperand
from isakit.isa.values import Known
from isakit.program import Program

MOST_COMPARED = 1000
_TELLING_BITS = 16  # at an instruction's start, which hold its opcode and its registers
_LOOK_AHEAD = 16  # instructions, for one that reads a register


class Difference(NamedTuple):
    """What the instruction at a position does `here`, and `there` in the other dialect."""

    position: int
    mnemonic: str
    here: str
    there: str


def differences(
    program: Program, other: Machine, other_reading: Program | None, hints: Sequence[Sign] = ()
) -> Iterator[Difference]:
    """`other_reading` is as much of the same source as assembles in the other dialect.

    Of an image, only the instructions that give `hints` and those nearest to its start are compared.
    """
    suspects = [hint.position for hint in hints if hint.position is not None]
    others = 0 if any(hint.is_alone for hint in hints) else MOST_COMPARED
    positions = program.lines or {*suspects, *islice(_reached(program), others)}
    return _Comparison(program, other, other_reading).differences(positions)


def differing_mnemonics(program: Program, other: Machine) -> tuple[list[str], bool]:
    """And whether that is all: of an image, only the instructions nearest to its start are compared."""
    reached = _reached(program)
    comparison, found = _Comparison(program, other, None), []
    for difference in comparison.differences(program.lines or islice(reached, MOST_COMPARED)):
        found.append(difference.mnemonic)
        comparison.passed_over.add(difference.mnemonic)
    return found, bool(program.lines) or next(reached, None) is None


def _reached(program: Program) -> Iterator[int]:
    from isakit.isa.flow import nearest_first

    yield from nearest_first(program.description, program.held, program.origin)


class _Comparison:
    def __init__(self, program: Program, other: Machine, other_reading: Program | None) -> None:
        self.program, self.machine, self.other, self.reading = (
            program,
            program.description,
            other,
            other_reading,
        )
        self.here, self.there = Observer(self.machine), Observer(other)
        self.names = {name.rpartition(".")[2] for name in program.labels}
        self.by_spelling = {instruction.spelling: instruction for instruction in other.instructions}
        self.twins = _positions_by_line(other_reading) if other_reading else {}
        self.passed_over: set[str] = set()
        self.alike: set[Hashable] = set()
        self.unlike: dict[Hashable, set[Hashable]] = {}

    def differences(self, positions: Iterable[int]) -> Iterator[Difference]:
        program = self.program
        firsts = {position: line for line, position in _positions_by_line(program).items()}
        for position, following in pairwise([*sorted(positions), program.end]):
            twin = self.twins.get(firsts.get(position))
            if position in program.data:
                yield from self._of_data(position, following, twin)
            elif not self._is_known_alike(position, twin) and (mine := _instruction_at(program, position)):
                yield from self._of_instruction(position, mine, twin)

    def _is_known_alike(self, position: int, twin: int | None) -> bool:
        """Spares most lines their decoding: an instruction with the same first words did the same in both."""
        return twin is None and self._start_of(position) in self.alike

    def _start_of(self, position: int) -> Hashable:
        if self.machine.slots > 1:
            return position
        cells = max(_TELLING_BITS // self.machine.word_bits, 1) * self.machine.word_cells
        return tuple(_words_at(self.program, position, position + cells))

    def _names_label(self, position: int) -> bool:
        """Each dialect's assembler finds its own number for a label, so such numbers are not compared."""
        line = self.program.lines.get(position)
        words = re.findall(r"[\w@]+(?![\w@]*:)", line.text) if line else []
        return any(word in self.names or word.replace("_", "") in self.names for word in words)

    def _of_data(self, position: int, following: int, twin: int | None) -> Iterator[Difference]:
        if self.reading and twin is not None and not self._names_label(position):
            mine = _words_at(self.program, position, following)
            theirs = _words_at(self.reading, twin, twin + following - position)
            if mine != theirs and len(mine) == len(theirs):
                word, other_word = next(pair for pair in zip(mine, theirs, strict=True) if pair[0] != pair[1])
                yield Difference(position, "data", f"holds {word}", f"holds {other_word}")

    def _of_instruction(self, position: int, mine: Decoded, twin: int | None) -> Iterator[Difference]:
        if (mnemonic := mine.instruction.mnemonic) in self.passed_over:
            return
        theirs = _instruction_at(self.reading, twin) if self.reading and twin is not None else None
        names_label = self._names_label(position)
        if theirs and _text(mine) != _text(theirs):
            if not names_label or _text(mine, "n") != _text(theirs, "n"):
                yield Difference(position, mnemonic, f"is `{_text(mine)}`", f"is `{_text(theirs)}`")
                return
            theirs = None
        if theirs is None or names_label:
            if mine.instruction.spelling not in self.by_spelling:
                return
            theirs = mine._replace(instruction=self.by_spelling[mine.instruction.spelling])
        if not (keys := self._unlike(mine, theirs)):
            self.alike.add(self._start_of(position))
        keys = keys - ({TARGET} if names_label else set())
        if keys and (keys := self._that_matter(keys, position, mine, theirs)):
            here, there = (_meaning(*each, keys) for each in ((self.machine, mine), (self.other, theirs)))
            yield Difference(position, mnemonic, here, there)

    def _unlike(self, mine: Decoded, theirs: Decoded) -> set[Hashable]:
        """What the two change differently, on some samples."""
        words, other_words = _words(self.machine, mine), _words(self.other, theirs)
        # The numbers in an instruction's further words do not change what kind of thing it does.
        shape = words[0], other_words[0], _text(mine, "n")
        if shape not in self.unlike:
            keys = self.unlike[shape] = set()
            for sample in SAMPLERS:
                here, there = self.here.spelled(words, sample), self.there.spelled(other_words, sample)
                if here is not None and there is not None:
                    keys.update(key for key in {*here, *there} if here.get(key) != there.get(key))
        return self.unlike[shape]

    def _that_matter(
        self, keys: set[Hashable], position: int, mine: Decoded, theirs: Decoded
    ) -> set[Hashable]:
        """Without the registers that only one dialect sets, such as a flag, and that nothing then reads."""
        here = self.here.observe(_words(self.machine, mine)) or {}
        there = self.there.observe(_words(self.other, theirs)) or {}
        one_sided = {key for key in keys if isinstance(key, Register) and (key in here) != (key in there)}
        after = position + mine.length * self.machine.word_cells
        return keys - {register for register in one_sided if not self._is_read(register, after)}

    def _is_read(self, register: Register, address: int) -> bool:
        """Whether the run from this address on reads the register before it sets it."""
        cpu = self.here
        for _ in range(_LOOK_AHEAD):
            if not (decoded := self.program.decoded_at(address)):
                break
            effects = cpu.observe(_words(self.machine, decoded), address=address)
            after = cpu.registers[self.machine.pc]
            if register in cpu.read:
                return True
            if effects is None or register in effects or cpu.halted or not isinstance(after, Known):
                break
            address = address + decoded.length * self.machine.word_cells if cpu.asked else int(after)
        return False


def _positions_by_line(program: Program) -> dict[Hashable, int]:
    """The first position of each line that assembles, where a line holds one statement."""
    if program.description.slots > 1:
        return {}
    wrong = {(each.file, each.line) for each in program.warnings if each.severity == "error"}
    lines = sorted(program.lines.items(), reverse=True)
    return {line[:2]: position for position, line in lines if line[:2] not in wrong}


def _instruction_at(program: Program, position: int) -> Decoded | None:
    machine = program.description
    if machine.slots == 1:
        return program.decoded_at(position)
    text = disassemble_at(machine, program.held.__getitem__, position).text
    return next((Decoded(each, {}, {}) for each in machine.instructions if each.spelling == text), None)


def _words_at(program: Program, start: int, end: int) -> list[int]:
    cells = program.description.word_cells
    return list(program.held[(start - program.origin) // cells : (end - program.origin) // cells])


def _words(machine: Machine, decoded: Decoded) -> list[int]:
    return machine.instructions.encode(decoded.instruction, decoded.fields, decoded.extra)


def _text(decoded: Decoded, number: str | None = None) -> str:
    """The instruction with its numbers in decimal, or with `number` in place of each."""
    instruction, operands = decoded.instruction, {}
    for letter, kind in instruction.operands.items():
        code = decoded.fields[letter]
        written = kind.written(code, instruction.pattern.fields[letter].size)
        if isinstance(kind, ModeOperand) and (mode := kind.mode_of(code)):
            n = decoded.extra.get(letter, mode.pattern.extract(code).get("n"))
            written = mode.spelling.format(n=number or n)
        operands[letter] = number if number and isinstance(written, int) else written
    return instruction.spelling.format_map(operands)


def _meaning(machine: Machine, decoded: Decoded, keys: set[Hashable]) -> str:
    effects: Mapping[Hashable, list[str]] = Observer(machine).spelled(_words(machine, decoded)) or {}
    unlike = [key for key in effects if key in keys]
    shown = [key for key in unlike if not (isinstance(key, Register) and key.hidden)] or unlike
    return " and ".join(phrase for key in shown for phrase in effects[key]) or "does not"
