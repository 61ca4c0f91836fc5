"""Fetching and decoding as the baseline runs: an instruction, then its operands, then its body."""

from collections.abc import Callable, Hashable, Sequence
from contextlib import nullcontext
from functools import cached_property, partial
from math import prod

from isakit.engines.native.baseline import tree
from isakit.engines.native.baseline.cpu import HAS_JUMPED, BaselineCpu
from isakit.engines.native.baseline.decision_tree import Test, decision_tree, row
from isakit.engines.native.baseline.stand_ins import AnyNumber, AnyRegister, Identified, noticing_identity
from isakit.engines.native.variant import Variant
from isakit.isa import AsPlace, AsValue, Choice, Deferred, Instruction, Operand, Place, Register, Value
from isakit.isa.modes import ModeOperand
from isakit.isa.values import Known, NotKnown, constant, digits_of
from isakit.state.layout import Layout

# Instructions whose operands can be in more combinations of modes than this share the code that finds them.
MOST_COMBINATIONS = 4
NO_MATCH = -1
# Passing so many words of code takes about as long as a step.
WORDS_A_STEP = 8


class Decoder(BaselineCpu):
    def __init__(self, layout: Layout, variant: Variant) -> None:
        super().__init__(layout, variant)
        isa = self.machine.instructions
        families: dict[Hashable, list[Instruction]] = {}
        for each in isa:
            modes = prod(len(kind.modes.modes) for kind, _ in each.fields if isinstance(kind, ModeOperand))
            shared = modes > MOST_COMBINATIONS
            families.setdefault((each.length, *each.fields) if shared else id(each), []).append(each)
        self.families = list(families.values())
        self.trees: dict[Hashable, Test | int] = {}
        # By operand: the registers that its body must be given themselves, and not as a stand-in.
        self.identified: dict[Hashable, set[Register]] = {}
        self.is_in_body = False

    @cached_property
    def family_tree(self) -> Test | int:
        isa = self.machine.instructions
        rows = [row(each.pattern.digits, isa.base, n) for n, kin in enumerate(self.families) for each in kin]
        return decision_tree(rows, isa.base, isa.digits, NO_MATCH)

    def _set(self, register: Register, value: Value) -> None:
        if self.is_in_body and register is self.machine.pc:
            self.note(HAS_JUMPED)
        super()._set(register, value)

    # Fetching

    def code(self, address: Value | int) -> Value:
        machine = self.machine
        address = address.fitted(machine.pc.bits) if isinstance(address, AnyNumber) else address
        address = address if isinstance(address, Value) else constant(address, 64)
        self.guard(address < 1 << machine.pc.bits)
        if machine.code.regions:
            index = self._index_in_regions(address, machine.word_cells, is_noted=False)
            return self._load(machine.code, index, machine.word_cells)
        return self.peek(address, machine.word_cells * machine.code.bits, machine.code)

    def find_code(self, address: Value | int, mask: int) -> Value:
        code = self.machine.code
        if self.machine.word_cells > 1 or code.regions or self.layout.areas[code].is_reversed:
            raise NotKnown
        start, end = (
            each.resize(64) if isinstance(each, Value) else constant(each, 64)
            for each in (address, self.code_size)
        )
        self.guard(start < end)
        found, passed = self._call(
            "find_code", (32, 32), start.resize(32), end.resize(32), constant(mask, 64)
        )
        self.charge(passed // WORDS_A_STEP)
        return found.resize(64)

    def fetch(self) -> Value:
        address = self[self.machine.pc]
        BaselineCpu._set(self, self.machine.pc, address + self.machine.word_cells)
        return self.code(address)

    def _word(self, start: Value, index: int) -> Value:
        machine, offset = self.machine, index * self.machine.word_cells
        if index and (machine.code.regions or self.layout.rooms[machine.code] > 1 << start.bits):
            self.guard(start < (1 << start.bits) - offset)
        word = self.code(start + offset)
        self.guard(word < machine.instructions.word_size)
        return word

    # Decoding

    def do_instruction(self, opcode: Value | None, then: Callable[[], None]) -> None:
        machine, isa, is_given = self.machine, self.machine.instructions, opcode is not None
        start = self[machine.pc]
        words = {0: self._word(start, 0) if opcode is None else opcode}
        if opcode is not None:
            self.guard(opcode < isa.word_size)

        def word(index: int) -> Value:
            if index not in words:
                words[index] = self.outside() if is_given else self._word(start, index)
            return words[index]

        found = self._decide(self.family_tree, word)
        if found == NO_MATCH and not isa.fallback:
            raise NotKnown
        family = [isa.fallback] if found == NO_MATCH and isa.fallback else self.families[found]
        length = 1 if found == NO_MATCH else family[0].length
        if length != family[0].length:
            raise NotKnown
        # Python reads them all. A family is told apart within a merge, where no word may be fetched.
        ignored = [
            place // isa.digits for place, digit in enumerate(family[0].pattern.digits) if digit == "."
        ]
        for index in range(length) if len(family) > 1 else [*ignored, length - 1]:
            word(index)
        if not is_given:
            BaselineCpu._set(self, machine.pc, start + length * machine.word_cells)

        field = partial(self._field, start, length, word)
        pieces = [[field(*run) * place for run, place in each.pieces] for _, each in family[0].fields]
        codes = [sum(others, first) for first, *others in pieces]
        has_choices = any(isinstance(kind, Choice) for kind, _ in family[0].fields)
        while True:
            try:
                with noticing_identity(self.identified) if has_choices else nullcontext():
                    return self.graph.merged(partial(self._do_family, family, codes, word, then))
            except Identified as identified:
                self.identified.setdefault(identified.origin, set()).update(identified.registers)

    def _field(
        self, start: Value, length: int, word: Callable[[int], Value], weight: int, size: int
    ) -> Value:
        """A run of digits of the instruction, from no more words than hold it."""
        code, word_size = self.machine.code, self.machine.instructions.word_size
        first = max(index for index in range(length) if weight * size <= word_size ** (length - index))
        last = min(index for index in range(length) if weight >= word_size ** (length - 1 - index))
        are_plain_bytes = self.layout.areas[code].is_reversed and not (code.mirrored or code.regions)
        if are_plain_bytes and word_size == 256 and (count := last + 1 - first) in (2, 4, 8):
            if self.layout.rooms[code] + length > 1 << start.bits:
                self.guard(start <= (1 << start.bits) - length)
            number = self._load(code, start + first, count)
        else:
            number = word(first).resize(64)
            for index in range(first + 1, last + 1):
                number = number * word_size + word(index).resize(64)
        return digits_of(number, weight // word_size ** (length - 1 - last), size).resize(64)

    def _decide(self, test: Test | int, word: Callable[[int], Value]) -> int:
        while isinstance(test, Test):
            if test.word:
                word(test.reach - 1)  # Python would read it, and might fault.
            test = test.outcomes[
                self.graph.pick(digits_of(word(test.word), test.weight, test.size), test.table)
            ]
        return test

    def _do_family(
        self,
        family: list[Instruction],
        codes: list[Value],
        word: Callable[[int], Value],
        then: Callable[[], None],
    ) -> None:
        isa, self.is_in_body = self.machine.instructions, True
        try:
            arguments = [
                self._argument(kind, code, field.size, (id(family[0]), field))
                for code, (kind, field) in zip(codes, family[0].fields, strict=True)
            ]
            if (key := id(family[0])) not in self.trees:
                rows = [row(each.pattern.digits, isa.base, n) for n, each in enumerate(family)]
                self.trees[key] = decision_tree(rows, isa.base, isa.digits, None)
            family[self._decide(self.trees[key], word)].body(self, *arguments)
        finally:
            self.is_in_body = False
        then()

    # Operands

    def _argument(self, kind: Operand, code: Value, size: int, origin: Hashable) -> object:
        if type(kind) is Choice and kind.is_in_order:
            return self._chosen(kind.things[:size], code, origin)
        if type(kind) is AsPlace:
            return self._resolved(kind, code, size)
        if type(kind) is AsValue:
            return self._read(kind, code, size)
        if type(kind) is Deferred:
            return partial(self._read, kind, code, size)
        if not isinstance(kind, ModeOperand) and kind.number_in(0, size) == (1, size):
            return kind.argument(self, 0, code, size)
        return kind.argument(self, sample := int(code), Known(sample, 64), size)

    def _chosen(self, things: Sequence[object], code: Value, origin: Hashable) -> object:
        """All plain registers of one width go one way."""
        graph, slots = self.graph, self.layout.slots
        self.guard(code < len(things))
        apart = self.identified.get(origin, ())
        numbered = {
            n: each
            for n, each in enumerate(things)
            if self.is_numbered(each) and isinstance(each, Register) and each not in apart
        }
        ways = [-numbered[n].bits if n in numbered else n for n in range(len(things))]
        ways += ways[:1] * (code.limit + 1 - len(ways))
        way = graph.pick(code, ways) if len(set(ways)) > 1 else ways[0]
        if way >= 0:
            return things[way]
        shifts = {slots[each] - n for n, each in numbered.items() if each.bits == -way}
        if len(shifts) == 1:
            return AnyRegister(code.resize(32) + shifts.pop(), -way, origin, slots)
        table = [slots[numbered[n]] if n in numbered else 0 for n in range(len(things))]
        return AnyRegister(
            graph.emit(lambda: tree.Lookup(graph.leaf(32), code, table)).result, -way, origin, slots
        )

    def _resolved(self, kind: ModeOperand, code: Value, size: int) -> Value | Place:
        modes = [mode for mode in kind.modes if kind.allows(mode)]
        digits = max((len(mode.pattern.digits) for mode in modes), default=1)
        if kind not in self.trees:
            rows = [row(mode.pattern.digits.rjust(digits, "."), 2, n) for n, mode in enumerate(modes)]
            self.trees[kind] = decision_tree(rows, 2, digits, NO_MATCH)

        def resolve() -> Value | Place:
            if (found := self._decide(self.trees[kind], lambda index: code)) == NO_MATCH:
                return kind.otherwise(self)
            pattern = modes[found].pattern
            return kind.resolve(self, pattern.insert(dict.fromkeys(pattern.fields, 0)), code)

        return self.graph.merged(resolve)

    def _read(self, kind: ModeOperand, code: Value, size: int) -> Value:
        def read() -> Value:
            resolved = self._resolved(kind, code, size)
            return resolved.value if isinstance(resolved, Place) else resolved

        return self.graph.merged(read)
