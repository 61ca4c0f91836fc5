"""An instruction set: each instruction's spelling, encoding and meaning, side by side."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from types import FunctionType, MethodType
from typing import NamedTuple, TypeVar

from isakit.isa.encoding import AnyField, Field, Pattern, packed
from isakit.isa.mistakes import mistake
from isakit.isa.modes import ModeOperand
from isakit.isa.operands import Operand
from isakit.isa.state import ByteOrder, checked_order

Body = TypeVar("Body", bound=Callable[..., None])
MOST_FIRST_WORDS = 1 << 16  # that are remembered; an image may have millions
CO_VARARGS = 4  # as in `inspect`, which is slow to import


class Instruction(NamedTuple):
    """`operands` are in the order of the spelling, which is also the order in which they are resolved.

    `length` counts the words of the pattern; each addressing mode may add one more.
    """

    spelling: str
    pattern: Pattern
    operands: dict[str, Operand]
    body: Callable[..., None]
    length: int
    fields: list[tuple[Operand, AnyField]]
    meaning: str = ""  # in place of the body's docstring

    @classmethod
    def of(
        cls,
        spelling: str,
        pattern: Pattern,
        operands: dict[str, Operand],
        body: Callable[..., None],
        length: int,
        meaning: str = "",
    ) -> "Instruction":
        fields = [(kind, pattern.fields[letter]) for letter, kind in operands.items()]
        return cls(spelling, pattern, operands, body, length, fields, meaning)

    @property
    def mnemonic(self) -> str:
        return self.spelling.partition(" ")[0]

    @property
    def summary(self) -> str:
        """What it does, on one line."""
        return " ".join((self.meaning or self.body.__doc__ or "").split())


class Pseudo:
    """A spelling that stands for some `lines` of source, which are instructions."""

    def __init__(
        self, spelling: str, operands: dict[str, Operand], lines: Sequence[str], summary: str, shown: bool
    ) -> None:
        self.spelling, self.operands, self.lines, self.shown = spelling, operands, lines, shown
        self.mnemonic = spelling.partition(" ")[0]
        self.expansion = "; ".join(lines).format_map({letter: letter for letter in operands})
        self.summary = summary or f"Short for `{self.expansion}`."


class Decoded(NamedTuple):
    """An instruction as it stands in memory: its fields by letter, and the extra words of their modes."""

    instruction: Instruction
    fields: dict[str, int]
    extra: dict[str, int]

    @property
    def length(self) -> int:
        return self.instruction.length + len(self.extra)

    @property
    def spelling(self) -> str:
        """With names for its choices, and numbers for all else."""
        instruction = self.instruction
        operands = {
            letter: kind.written(self.fields[letter], instruction.pattern.fields[letter].size)
            for letter, kind in instruction.operands.items()
        }
        return instruction.spelling.format_map(operands)


class InstructionSet:
    """Instructions made of words of `digits` digits in `base`. `operands` says what each letter stands for.

    An assembler writes the digits of `filler` where an encoding ignores them. Where `byte_order` is "little",
    a field of several whole words has its low word first.
    """

    def __init__(
        self,
        *,
        base: int,
        digits: int,
        operands: Mapping[str, Operand] | None = None,
        filler: int = 0,
        byte_order: ByteOrder = "big",
    ) -> None:
        self.byte_order = checked_order(byte_order)
        self.base, self.digits, self.operands, self.filler = base, digits, dict(operands or {}), filler
        self.word_size = int(base**digits)
        self.word_bits = (self.word_size - 1).bit_length()
        self.fallback: Instruction | None = None
        # Each behind the `beginning` of its pattern, which rules most of them out at a glance.
        self._instructions: list[tuple[int, int, Instruction]] = []
        self.pseudos: list[Pseudo] = []
        self._inherited: set[str] = set()
        self._telling = 0  # the digits of a first word that any pattern fixes
        self._candidates: dict[int, list[Instruction]] = {}

    def __iter__(self) -> Iterator[Instruction]:
        return (instruction for _, _, instruction in self._instructions)

    def instruction(
        self, spelling: str, encoding: str, summary: str = "", **operands: Operand
    ) -> Callable[[Body], Body]:
        """Declare an instruction. Its body is called with the cpu, then its operands as they are spelled.

        `summary` replaces the body's docstring. `operands` gives letters another meaning for this one alone.
        """

        def declare(body: Body) -> Body:
            self._add(self._build(spelling, encoding, operands, body, summary))
            return body

        return declare

    def pseudo(
        self, spelling: str, *lines: str, summary: str = "", shown: bool = True, **operands: Operand
    ) -> None:
        """Declare a spelling for one instruction or several, in which `.` is the address of the first.

        The disassembler writes one that spares operands, unless it is not to be `shown`.
        """
        kinds = self._kinds(spelling, operands)
        if not lines or not kinds.keys() >= set(letters_in(" ".join(lines))):
            raise mistake(f"{spelling!r} must stand for some lines, with no fields but its own")
        if any(isinstance(kind, ModeOperand) for kind in kinds.values()):
            raise mistake(f"the operands of {spelling!r} must be numbers and choices")
        self.pseudos.append(Pseudo(spelling, kinds, lines, summary, shown))

    def pseudo_table(self, table: str, *, shown: bool = True) -> None:
        """Declare a pseudo-instruction with each row, which reads `spelling = line; line`."""
        for row in filter(None, map(str.strip, table.splitlines())):
            spelling, _, lines = row.partition(" = ")
            self.pseudo(spelling, *filter(None, map(str.strip, lines.split(";"))), shown=shown)

    def otherwise(self, encoding: str, **operands: Operand) -> Callable[[Body], Body]:
        """Declare what a word means that is no instruction. Without this, it is a fault."""
        spelling = "??? " + " ".join(f"{{{letter}}}" for letter in Pattern(encoding, self.base).fields)

        def declare(body: Body) -> Body:
            self.fallback = self._build(spelling, encoding, operands, body)
            return body

        return declare

    def variant(self, recode: Callable[[str], str] = str, **operands: Operand) -> "InstructionSet":
        """A dialect: these instructions, each until another with its spelling or encoding replaces it.

        `recode` rewrites every encoding, and `operands` gives letters another meaning throughout.
        """
        kinds = {**self.operands, **operands}
        other = InstructionSet(
            base=self.base, digits=self.digits, operands=kinds, filler=self.filler, byte_order=self.byte_order
        )
        other.fallback, other.pseudos = self.fallback, list(self.pseudos)
        for old in self:
            text = recode(old.pattern.text)
            pattern = old.pattern if text == old.pattern.text else self._pattern(text)
            kinds = {letter: operands.get(letter, kind) for letter, kind in old.operands.items()}
            new = Instruction.of(old.spelling, pattern, kinds, old.body, old.length, old.meaning)
            other._append(*pattern.beginning(self.digits), new)
            other._inherited.add(old.spelling)
        return other

    def _pattern(self, encoding: str) -> Pattern:
        return Pattern(encoding, self.base, self.digits if self.byte_order == "little" else 0)

    def _build(
        self,
        spelling: str,
        encoding: str,
        overrides: Mapping[str, Operand],
        body: Callable[..., None],
        summary: str = "",
    ) -> Instruction:
        pattern = self._pattern(encoding)
        length, spare = divmod(len(pattern.digits), self.digits)
        if spare or not length:
            raise mistake(f"the encoding {encoding!r} is no whole number of {self.digits}-digit words")
        letters = letters_in(spelling)
        if sorted(letters) != sorted(pattern.fields):
            raise mistake(
                f"the spelling {spelling!r} and the encoding {encoding!r} must name the same fields"
            )
        kinds = self._kinds(spelling, overrides)
        if not can_take(body, 1 + len(letters)):
            raise mistake(f"the body of {spelling!r} must take ({', '.join(['cpu', *letters])})")
        return Instruction.of(spelling, pattern, kinds, body, length, summary)

    def _kinds(self, spelling: str, overrides: Mapping[str, Operand]) -> dict[str, Operand]:
        kinds, letters = {**self.operands, **overrides}, letters_in(spelling)
        for letter in letters:
            if not isinstance(kinds.get(letter), Operand):
                raise mistake(f"no kind of operand is given for {letter!r}, such as {letter}=Number(8)")
        return {letter: kinds[letter] for letter in letters}

    def _add(self, new: Instruction) -> None:
        mask, marks = new.pattern.beginning(self.digits)
        for old_mask, old_marks, old in self._instructions:
            same_spelling, begins_apart = old.spelling == new.spelling, (marks ^ old_marks) & mask & old_mask
            if not same_spelling and (begins_apart or not new.pattern.overlaps(old.pattern)):
                continue
            if old.spelling not in self._inherited:
                clash = "has the same spelling as" if same_spelling else "overlaps"
                raise mistake(
                    f"{new.spelling!r} ({new.pattern.text}) {clash} {old.spelling!r} ({old.pattern.text})"
                )
            self._inherited.remove(old.spelling)
            self._instructions = [kept for kept in self._instructions if kept[2] is not old]
        self._append(mask, marks, new)

    def _append(self, mask: int, marks: int, new: Instruction) -> None:
        self._instructions.append((mask, marks, new))
        self._telling |= mask
        self._candidates.clear()

    def identify(self, word_at: Callable[[int], int]) -> tuple[Instruction | None, int]:
        """The instruction whose i-th word is `word_at(i)`, and the words of its pattern as one number."""
        first = word_at(0)
        if not 0 <= first < self.word_size:
            return None, first
        start = packed(first, self.base) & self._telling
        if (candidates := self._candidates.get(start)) is None:
            if len(self._candidates) >= MOST_FIRST_WORDS:
                self._candidates.clear()
            candidates = [each for mask, marks, each in self._instructions if start & mask == marks]
            self._candidates[start] = candidates
        for instruction in candidates:
            number = first
            for index in range(1, instruction.length):
                number = number * self.word_size + word_at(index)
            if instruction.length == 1 or instruction.pattern.matches(number):
                return instruction, number
        return None, first

    def decode(self, words: Sequence[int], start: int = 0) -> Decoded | None:
        """The instruction at `words[start]`; None if there is none, or if the words end within it."""
        try:
            instruction, number = self.identify(lambda index: words[start + index])
            if instruction is None:
                return None
            decoded = Decoded(instruction, instruction.pattern.extract(number), {})
            for letter, kind in instruction.operands.items():
                mode = kind.mode_of(decoded.fields[letter]) if isinstance(kind, ModeOperand) else None
                if mode and mode.takes_word:
                    decoded.extra[letter] = words[start + decoded.length]
        except IndexError:
            return None
        return decoded

    def encode(
        self, instruction: Instruction, fields: Mapping[str, int], extra: Mapping[str, int] | None = None
    ) -> list[int]:
        """The inverse of `decode`. A mode's field is `mode.pattern.insert(...)`."""
        number = instruction.pattern.insert(fields, self.filler)
        words = [number // self.word_size**index % self.word_size for index in range(instruction.length)]
        return words[::-1] + [extra[letter] for letter in instruction.operands if extra and letter in extra]


def letters_in(spelling: str) -> list[str]:
    return [part.partition("}")[0] for part in spelling.split("{")[1:]]


def can_take(body: object, arguments: int) -> bool:
    """Any other callable than a function or a method shows that when it is tried."""
    if isinstance(body, MethodType):
        return can_take(body.__func__, arguments + 1)
    if not isinstance(body, FunctionType):
        return True
    spare = body.__code__.co_argcount - arguments
    return spare <= len(body.__defaults__ or ()) if spare >= 0 else bool(body.__code__.co_flags & CO_VARARGS)


def numbers_in(instruction: Instruction, number: int) -> list[Field]:
    """The fields of an encoded instruction that are mere numbers."""
    found = []
    for kind, field in instruction.fields:
        inner = kind.number_in(field.extract(number), field.size)
        if inner and isinstance(field, Field):
            found.append(Field(field.weight * inner.weight, inner.size))
        elif inner == (1, field.size):
            found += [run for run, _ in field.pieces]
    return found
