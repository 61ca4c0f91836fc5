"""A `Cpu` that knows its whole machine, and so can fetch and decode. Every engine's is one."""

from collections.abc import Sequence

from isakit.isa.cpu import Cpu
from isakit.isa.instructions import Instruction
from isakit.isa.machine import Machine
from isakit.isa.values import Known, Value

# An instruction, and its encoding twice: as it was decoded, and as a value.
Fetched = tuple[Instruction | None, int, Value]


class Processor(Cpu):
    machine: Machine

    def spelling_of(self, words: Sequence[int]) -> str | None:
        decoded = self.machine.instructions.decode(words)
        return decoded and decoded.spelling

    def _execute(self, opcode: Value | int | None) -> None:
        instructions = self.machine.instructions
        if opcode is None:
            instruction, sample, encoded = self._fetch_instruction()
        else:
            instruction, sample = instructions.identify([int(opcode)].__getitem__)
            encoded = Known(sample, 64)
        instruction = instruction or instructions.fallback
        if instruction is None:
            self.fault("invalid-instruction", f"{sample} ({sample:#x}) is no instruction")
        arguments = [
            kind.argument(self, field.extract(sample), field.value_in(encoded), field.size)
            for kind, field in instruction.fields
        ]
        instruction.body(self, *arguments)

    def _fetch_instruction(self) -> Fetched:
        machine, start = self.machine, int(self[self.machine.pc])
        cells, pc = machine.word_cells, machine.pc
        instruction, number = machine.instructions.identify(
            lambda index: self._plain_code(self._code_address(start + index * cells))
        )
        after = start + (instruction.length if instruction else 1) * cells
        self._set(pc, Known(after % (1 << pc.bits), pc.bits))
        return instruction, number, Known(number, 64)

    def _plain_code(self, address: int) -> int:
        return int(self._load_code(address))
