"""How the generic syntax is disassembled, and what every other syntax shares with it."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from isakit.isa import Address, Choice, Decoded, Machine, Number, Relative
from isakit.isa.flow import Flow, follow
from isakit.isa.modes import ModeOperand
from isakit.program import Program

Names = Mapping[int, str]  # labels, by address

INDENT = " " * 8
_COMMENT_COLUMN = 32
_LONGEST_INSTRUCTION = 16  # words


class Disassembled(NamedTuple):
    text: str
    next_position: int


class Disassembler:
    """Writes the generic syntax. A machine with its own overrides how things are spelled."""

    comment = ";"
    words_in_a_row = 8

    def __init__(self, machine: Machine) -> None:
        self.machine = machine

    # How things are spelled.

    def instruction(self, decoded: Decoded, address: int, names: Names) -> str:
        fields = {letter: self.operand(decoded, letter, address, names) for letter in decoded.fields}
        return decoded.instruction.spelling.format_map(fields)

    def operand(self, decoded: Decoded, letter: str, address: int, names: Names) -> str:
        kind, code = decoded.instruction.operands[letter], decoded.fields[letter]
        if isinstance(kind, Choice):
            return kind.written(code, 0)
        number, target = self.number(decoded, letter), self.target(decoded, letter, address)
        text = str(number) if target is None else names.get(target, str(number))
        if isinstance(kind, ModeOperand):
            mode = kind.mode_of(code)
            return mode.spelling.format(n=text) if mode else "?"
        return text

    def target(self, decoded: Decoded, letter: str, address: int) -> int | None:
        """The address that an operand stands for, if a label there may be written in its place."""
        kind, number = decoded.instruction.operands[letter], self.number(decoded, letter)
        if number is not None and isinstance(kind, Relative):
            return kind.target(number, address)
        if isinstance(kind, ModeOperand):
            mode = kind.mode_of(decoded.fields[letter])
            return number if mode and mode.is_place and mode.spelling.strip("[]()$@") == "{n}" else None
        return number if isinstance(kind, Address) else None

    def names_code(self, decoded: Decoded) -> bool:
        """Whether an operand that equals the address of an instruction is reason enough for a label there."""
        return True

    def data(self, words: Sequence[int]) -> Iterator[tuple[str, int]]:
        """Statements for some words, each with the number of words that it covers."""
        hidden = any(instruction.mnemonic.upper() == "DAT" for instruction in self.machine.instructions)
        return self.rows(".word" if hidden else "DAT", words)

    def label(self, name: str) -> str:
        return f"{name}:"

    def preamble(self, program: Program) -> list[str]:
        """The lines between the comment that names the machine and the first word."""
        return [f"{INDENT}.org {program.origin}"] if program.origin else []

    def closing(self, program: Program) -> list[str]:
        """The lines after the image."""
        return []

    def skip_to(self, address: int) -> list[str]:
        """The statements that pass over a gap. Without any, it is written as zeros."""
        return []

    def is_exact(self, decoded: Decoded, words: Sequence[int]) -> bool:
        """Whether the instruction's text assembles to these very words. If not, they are shown as data."""
        numbers = {}
        for letter, kind in decoded.instruction.operands.items():
            code = numbers[letter] = decoded.fields[letter]
            if isinstance(kind, Choice) and code not in kind.by_code:
                return False
            if isinstance(kind, ModeOperand):
                mode = kind.mode_of(code)
                if mode is None or self._has_shorter_twin(kind, mode.spelling, self.number(decoded, letter)):
                    return False
                numbers[letter] = mode.pattern.insert(mode.pattern.extract(code))
        return self.machine.instructions.encode(decoded.instruction, numbers, decoded.extra) == list(words)

    # What every syntax shares.

    def source(self, program: Program) -> str:
        flow = self.follow(program)
        code = dict(self.instructions(program, flow))
        names = self.names_in(program, flow, code)
        lines = [f"{self.comment} isakit: {self.machine.full_name}", *self.preamble(program)]
        unplaced = dict(names)
        for address, text in self._statements(program, code, names):
            if (name := unplaced.pop(address, None)) is not None:
                lines.append(self.label(name))
            if text:
                lines.append(self.row(text, address))
        return "\n".join([*lines, *self.closing(program)]) + "\n"

    def at(self, cell_at: Callable[[int], int], position: int, names: Names) -> Disassembled:
        """Only a machine's own disassembler knows what a word's later slots hold."""
        slots, cells, words = self.machine.slots, self.machine.word_cells, list[int]()
        address, slot = divmod(position, slots)
        while not slot and len(words) < _LONGEST_INSTRUCTION:
            try:
                words.append(self.word_at(cell_at, address + len(words) * cells))
            except IndexError:
                break
            if decoded := self.machine.instructions.decode(words):
                after = address + decoded.length * cells
                return Disassembled(self.instruction(decoded, address, names), after * slots)
        return Disassembled("???", (address + cells) * slots)

    def follow(self, program: Program) -> Flow:
        return follow(self.machine, program.image, program.origin, entry=program.entry)

    def word_at(self, cell_at: Callable[[int], int], address: int) -> int:
        return self.machine.code.join(
            [cell_at(address + offset) for offset in range(self.machine.word_cells)]
        )

    def number(self, decoded: Decoded, letter: str) -> int | None:
        """The number in an operand, if it has one."""
        kind, code = decoded.instruction.operands[letter], decoded.fields[letter]
        if isinstance(kind, Number):
            return kind.written(code, decoded.instruction.pattern.fields[letter].size)
        if isinstance(kind, ModeOperand) and (mode := kind.mode_of(code)):
            return decoded.extra[letter] if mode.takes_word else mode.pattern.extract(code).get("n")
        return None

    def targets(self, decoded: Decoded, address: int) -> list[int]:
        found = (self.target(decoded, letter, address) for letter in decoded.fields)
        return [target for target in found if target is not None]

    def rows(self, directive: str, values: Sequence[object]) -> Iterator[tuple[str, int]]:
        for start in range(0, len(values), self.words_in_a_row):
            row = values[start : start + self.words_in_a_row]
            yield f"{directive} {', '.join(map(str, row))}", len(row)

    def row(self, text: str, address: int) -> str:
        return f"{INDENT}{text:<{_COMMENT_COLUMN - 1}} {self.comment} {self.address_text(address)}"

    def address_text(self, address: int) -> str:
        return f"{address:02}" if self.machine.instructions.base == 10 else f"{address:04x}"

    def name(self, address: int, is_called: bool, is_code: bool) -> str:
        return f"{'sub' if is_called else 'at' if is_code else 'data'}_{self.address_text(address)}"

    def _has_shorter_twin(self, kind: ModeOperand, spelling: str, number: int | None) -> bool:
        """Whether `#{n}` with 0 would be read back as a mode that is spelled `#0`."""
        text = spelling.format(n=number)
        return number is not None and any(mode.spelling == text for mode in kind.modes)

    def _reached(self, flow: Flow) -> set[int]:
        """The addresses of the instructions that can run."""
        return {position // self.machine.slots for position in flow.code} | flow.effects.nested

    def instructions(self, program: Program, flow: Flow) -> Iterator[tuple[int, Decoded]]:
        """What can be reached and spelled. Of two instructions that overlap, the first is kept."""
        free = 0
        for address in sorted(self._reached(flow)):
            index, misaligned = divmod(address - program.origin, self.machine.word_cells)
            decoded = (
                None if misaligned or index < free else self.machine.instructions.decode(program.image, index)
            )
            if decoded and self.is_exact(decoded, program.image[index : index + decoded.length]):
                free = index + decoded.length
                yield address, decoded

    def names_in(self, program: Program, flow: Flow, code: dict[int, Decoded]) -> dict[int, str]:
        cells = self.machine.word_cells
        called = _union(flow.calls.values())
        wanted = called | _union(flow.jumps.values())
        for address, decoded in code.items():
            targets = self.targets(decoded, address)
            wanted.update(target for target in targets if target not in code or self.names_code(decoded))
        inside = {address + i * cells for address, decoded in code.items() for i in range(1, decoded.length)}
        places = range(program.origin, program.origin + len(program.image) * cells + 1, cells)
        reached = self._reached(flow)
        return {
            address: self.name(address, address in called, address in reached)
            for address in wanted - inside
            if address in places
        }

    def _statements(
        self, program: Program, code: Mapping[int, Decoded], names: Names
    ) -> Iterator[tuple[int, str]]:
        """Each statement with its address, and an empty one at the end."""
        cells, origin = self.machine.word_cells, program.origin
        end = origin + len(program.image) * cells
        address, gaps = origin, program.gaps if self.skip_to(origin) else []
        for stop in sorted({*code, *names, *(edge for gap in gaps for edge in (gap.start, gap.stop)), end}):
            if address < stop and any(address in gap for gap in gaps):
                yield from ((address, row) for row in self.skip_to(stop))
                address = stop
            elif address < stop:
                for text, count in self.data(
                    program.image[(address - origin) // cells : (stop - origin) // cells]
                ):
                    yield address, text
                    address += count * cells
            if stop in code:
                yield address, self.instruction(code[stop], address, names)
                address += code[stop].length * cells
        yield end, ""


def _union(sets: Iterable[set[int]]) -> set[int]:
    return set().union(*sets)
