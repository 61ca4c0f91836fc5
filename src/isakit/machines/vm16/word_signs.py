"""What a program's words show of its dialect."""

from collections.abc import Iterator
from functools import cache

from isakit.assembler import Sign
from isakit.isa import Memory, Value
from isakit.isa.flow import Explorer, follow, nearest_first
from isakit.isa.modes import ModeOperand
from isakit.isa.values import Known
from isakit.machines.vm16 import MANUAL, ORIGINAL
from isakit.machines.vm16.dialects import FIRST_ORIGINAL_MODE, ORIGINAL_MNEMONIC
from isakit.machines.vm16.operands import modes
from isakit.machines.vm16.state import A
from isakit.program import Program

_SYS_0, _MOVE_TO_A = 0x0800, 0x2010
_READS_LINE = (0x0801, 0x0817)
_CHARACTERS = {ord("\n"), *range(ord(" "), ord("~") + 1)}


def newer_words(program: Program) -> Iterator[Sign]:
    image, feature_of = program.image, cache(_feature)
    for address in nearest_first(ORIGINAL, image, program.origin) if any(map(feature_of, image)) else ():
        if feature := feature_of(image[address - program.origin]):
            yield Sign((ORIGINAL.dialect,), f"the instruction at ${address:04X} uses {feature}")
            return


def printed_characters(program: Program) -> Iterator[Sign]:
    """`sys #0` takes a string in `manual`, and a character in `original`."""
    image = program.image
    calls = [index for index, word in enumerate(image) if word == _SYS_0] if _SYS_0 in image else []
    if all(image[max(index - 2, 0)] == _MOVE_TO_A and image[index - 1] in program.data for index in calls):
        return
    cpu = _StringFinder(program)
    code = follow(MANUAL, image, program.origin, cpu=cpu).code
    strings = cpu.filled | (program.data or set(range(max(code) + 1, program.end)))
    for address, character in cpu.printed:
        if image[address - program.origin] == _SYS_0 and character in _CHARACTERS - strings:
            what, at = f"gives `sys #0` the character {chr(character)!r}", program.place_of(address)
            reason = f"the instruction at ${address:04X} {what}"
            yield (Sign.on(at, what, ORIGINAL.dialect) if at else Sign((ORIGINAL.dialect,), reason))._replace(
                is_hint=True
            )
            return


class _StringFinder(Explorer):
    """Notes what A holds when a string is first printed, and which known cells the program fills."""

    def __init__(self, program: Program) -> None:
        super().__init__(MANUAL, program.image, program.origin)
        self.printed: list[tuple[int, int]] = []
        self.filled: set[int] = set()

    def _execute(self, opcode: Value | int | None) -> None:
        if int(self.code(self.here)) in _READS_LINE and isinstance(buffer := self[A], Known):
            self.filled.add(int(buffer))
        super()._execute(opcode)

    def _store(self, memory: Memory, address: Value, value: Value) -> None:
        if isinstance(address, Known):
            self.filled.add(int(address))

    def write_string(self, address: Value, *, low_bytes: bool = False) -> None:
        if isinstance(address, Known):
            self.printed.append((self.here, int(address)))

    def _load(self, memory: Memory, address: Value, cells: int) -> Value:
        if (
            memory is self.machine.memory
            and isinstance(address, Known)
            and self.origin <= int(address) < self.end
        ):
            return Known(self.words[int(address) - self.origin], memory.bits)
        return super()._load(memory, address, cells)


def _feature(word: int) -> str | None:
    """What only the assembler of `original` could have put in an instruction's first word."""
    instruction, _ = ORIGINAL.instructions.identify(lambda index: word)
    if instruction is None:
        return None
    if instruction.mnemonic == ORIGINAL_MNEMONIC:
        return f"`{ORIGINAL_MNEMONIC}`"
    for letter, code in instruction.pattern.extract(word).items():
        is_mode = isinstance(instruction.operands[letter], ModeOperand) and modes.find(code)
        if is_mode and code >= FIRST_ORIGINAL_MODE:
            return f"mode {code}"
    return None
