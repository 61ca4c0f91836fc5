"""Fetching while compiling: code is taken as constant, unless the program writes to it."""

from isakit.engines.observations import PAST_THE_END
from isakit.engines.translation.recorder import Recorder
from isakit.isa import Instruction, Value
from isakit.isa.instructions import numbers_in
from isakit.isa.processor import Fetched
from isakit.isa.values import Known, NotKnown, digits_of

# Compiled code depends on each word that it passes, which costs memory. The baseline passes more.
MOST_PASSED = 32


class BeyondCode(Exception):
    """The instruction lies past all that is taken to be code."""


class Fetcher(Recorder):
    def read_settings(self) -> None:
        super().read_settings()
        # The program may be running meanwhile, and all of a region must be made from one reading of a cell.
        self.cells_seen: dict[int, int] = {}

    def _load_code(self, address: int) -> Value:
        try:
            return Known(self._plain_code(address), self.machine.word_bits)
        except NotKnown:
            return super()._load_code(address)

    def find_code(self, address: Value | int, mask: int) -> Value:
        addresses = range(int(address), self.code_size, self.machine.word_cells)
        if len(addresses) > MOST_PASSED and not any(
            int(self.code(at)) & mask for at in addresses[:MOST_PASSED]
        ):
            raise NotKnown
        return super().find_code(address, mask)

    def _plain_code(self, address: int) -> int:
        count = self.machine.word_cells
        if address + count > self.observations.code_end:
            raise BeyondCode
        if count == 1:
            return self._plain_cell(address)
        return self.machine.code.join([*map(self._plain_cell, range(address, address + count))])

    def _plain_cell(self, address: int) -> int:
        if address in self.observations.patched:
            raise NotKnown
        self.assumptions.code[address] = cell = self.cells_seen.setdefault(address, self.code_cells[address])
        return cell

    def _fetch_instruction(self) -> Fetched:
        if self.here == self.observations.unreached_end:
            self.assumptions.bets.add(PAST_THE_END)
            raise NotKnown
        start = int(self[self.machine.pc])  # It is not `here` after a prefix, or in a delay slot.
        try:
            return super()._fetch_instruction()
        except NotKnown:
            return self._fetch_patched(start)

    def _fetch_patched(self, start: int) -> Fetched:
        """Test for each instruction that has stood there, and take its numbers from memory."""
        machine, first_cell = self.machine, self.code_index(start)
        now = machine.instructions.identify(lambda index: self._word_now(start + index * machine.word_cells))
        self.observations.ran_patched(first_cell, *now)
        self.assumptions.bets.add(first_cell)
        *others, last = self.observations.variants[first_cell].items()
        for sample, instruction in [*others, last]:
            length = instruction.length if instruction else 1
            encoded = self._encoding(start, length)
            is_this = without_numbers(encoded, instruction, sample, machine.instructions.base) == sample
            if sample == last[0]:
                self.guard(is_this)
            if self.holds(is_this):
                self[machine.pc] += length * machine.word_cells
                return self.with_fields(instruction, sample, encoded)
        raise NotKnown

    def _word_now(self, address: int) -> int:
        return self.state.load(self.machine.code, self._code_address(address), self.machine.word_cells)

    def _encoding(self, start: int, length: int) -> Value:
        machine = self.machine
        bits = 32 if length * machine.word_bits <= 32 else 64
        encoded = self.code(start).resize(bits)
        for index in range(1, length):
            word = self.code(start + index * machine.word_cells)
            encoded = encoded * machine.instructions.word_size + word.resize(bits)
        return encoded


def without_numbers(encoded: Value, instruction: Instruction | None, sample: int, base: int) -> Value:
    rest = encoded
    for weight, size in numbers_in(instruction, sample) if instruction else ():
        if base.bit_count() == 1:
            rest &= ~Known(weight * (size - 1), encoded.bits)
        else:
            rest -= digits_of(encoded, weight, size) * weight
    return rest
