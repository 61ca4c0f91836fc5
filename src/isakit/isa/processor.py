"""A `Cpu` that knows its whole machine, and so can fetch and decode. Every engine's is one."""

from collections.abc import Callable
from functools import cached_property

from isakit.isa.cpu import Cpu
from isakit.isa.instructions import Instruction
from isakit.isa.machine import Machine
from isakit.isa.operands import Operand
from isakit.isa.values import Known, NotKnown, Value

# A field of an encoding, as `Operand.argument` takes it.
Code = tuple[Operand, int, Value, int]
# An instruction, its encoding as it was decoded, and its fields.
Fetched = tuple[Instruction | None, int, list[Code]]
MOST_DECODED = 10_000
# The tests and writes on one way through a body. It may loop for ever on a way that no run takes.
MOST_WORK = 1000
# Of instructions that execute one another. A memory full of prefixes must not use up Python's stack.
DEEPEST_NESTING = 100


class Processor(Cpu):
    machine: Machine
    work: int  # A cpu that tries a body's ways sets it to 0 for each.
    _nesting = 0

    def _count_work(self) -> None:
        self.work += 1
        if self.work > MOST_WORK:
            raise NotKnown

    def _execute(self, opcode: Value | int | None) -> None:
        instructions = self.machine.instructions
        if self._nesting > DEEPEST_NESTING:
            self.fault("invalid-instruction", f"over {DEEPEST_NESTING} instructions in a row execute another")
        if opcode is None:
            instruction, sample, codes = self._fetch_instruction()
        else:
            instruction, sample, codes = self._decoded([int(opcode)].__getitem__)
        instruction = instruction or instructions.fallback
        if instruction is None:
            self.fault("invalid-instruction", f"{sample} ({sample:#x}) is no instruction")
        arguments: list[object] = [self]  # A comprehension would cost every step a frame.
        for kind, held, code, size in codes:
            arguments.append(kind.argument(self, held, code, size))
        self._nesting += 1
        try:
            instruction.body(*arguments)
        finally:
            self._nesting -= 1

    @cached_property
    def _known(self) -> dict[object, Fetched]:
        """By the first word if that settles it, and else by the instruction and its whole encoding."""
        return {}

    def _decoded(self, word_at: Callable[[int], int]) -> Fetched:
        known, first = self._known, word_at(0)
        if not (fetched := known.get(first)):
            instruction, number = self.machine.instructions.identify(word_at)
            key = first if instruction and instruction.length == 1 else (id(instruction), number)
            if not (fetched := known.get(key)):
                fetched = self.with_fields(instruction, number, Known(number, 64))
                if len(known) < MOST_DECODED:
                    known[key] = fetched
        return fetched

    def with_fields(self, instruction: Instruction | None, sample: int, encoded: Value) -> Fetched:
        """`encoded` is the encoding as a value, which differs from the sample where code is patched."""
        meant = instruction or self.machine.instructions.fallback
        codes = [
            (kind, field.extract(sample), field.value_in(encoded), field.size)
            for kind, field in (meant.fields if meant else ())
        ]
        return instruction, sample, codes

    def _fetch_instruction(self) -> Fetched:
        cells, pc = self.machine.word_cells, self.machine.pc
        start = int(self._get(pc))
        fetched = self._decoded(lambda index: self._plain_code(self._code_address(start + index * cells)))
        after = start + (fetched[0].length if fetched[0] else 1) * cells
        self._set(pc, Known(after % (1 << pc.bits), pc.bits))
        return fetched

    def _plain_code(self, address: int) -> int:
        return int(self._load_code(address))
