"""Running an instruction's body to make its summary."""

from collections.abc import Mapping, Sequence

from isakit.isa.cpu import Fault
from isakit.isa.explorer import MOST_DECISIONS, Explorer, OffTheImage
from isakit.isa.machine import Machine
from isakit.isa.processor import Fetched
from isakit.isa.state import Memory, Register
from isakit.isa.summary import WORD, Registers, Summary, Way
from isakit.isa.values import Graph, Known, Node, Value, fit


class Particular(BaseException):
    """The body wants a number that a general summary leaves open. No `except` of its own may hide that."""


class Summarizer(Explorer):
    """Makes a summary that holds only for the registers that are `known`."""

    def __init__(self, machine: Machine, words: Sequence[int], origin: int, reads_image: bool) -> None:
        self.known: Registers = {}
        self.reads_image, self.summary = reads_image, Summary(self._word_at)
        super().__init__(machine, words, origin)

    def summarize(self, known: Registers) -> Summary:
        self.known, self.summary = known, Summary(self._word_at)
        self.graph.nodes.clear()
        for _ in self.paths({}):
            self.summary.ways.append(Way(self.registers, self.target, self.comes_back_to, self.may_return))
        self.summary.finish(self.graph.nodes.values())
        return self.summary

    def locate(self, known: Registers) -> int | None:
        """The next instruction's position, on a machine that has slots."""
        assert self.machine.locate
        self.known = known
        self.begin({}, [])
        try:
            return int(self.machine.locate(self))
        except (Fault, OffTheImage):
            return None

    def _word_at(self, address: int) -> int | None:
        try:
            return self._plain_code(address)
        except OffTheImage:
            return None

    def begin(self, registers: Mapping[Register, Value], answers: list[bool]) -> None:
        super().begin(registers, answers)
        self.here, self.may_return = self.known.get(self.machine.pc) or 0, False

    def call_or_ret(self, target: Value | int) -> None:
        self.call(target)
        self.may_return = True

    def halt(self, *, is_step: bool = True) -> None:
        self.halted = self.summary.halts = True

    def write_string(self, address: Value, *, low_bytes: bool = False) -> None:
        self.summary.prints.append(address)

    def read_string(self, address: Value, room: Value | None = None) -> Value:
        self._store(self.machine.memory, address, address)
        return super().read_string(address, room)

    def _get(self, register: Register) -> Value:
        return self.registers[register] if register in self.registers else self._at_start(register)

    def _at_start(self, register: Register) -> Value:
        return self._value_of(self.known.get(register), register.bits)

    def _load(self, memory: Memory, address: Value, cells: int) -> Value:
        if self.reads_image and memory is self.machine.code and cells == self.machine.word_cells:
            return self._word(address)
        return super()._load(memory, address, cells)

    def _word(self, address: Value) -> Value:
        word = self._word_at(address.limit) if isinstance(address, Known) else None
        return self._value_of(word, self.machine.word_bits)

    def _value_of(self, number: int | None, bits: int) -> Value:
        return self.graph.leaf(bits) if number is None else Known(number, bits)

    def _store(self, memory: Memory, address: Value, value: Value) -> None:
        if memory is self.machine.code:
            self.summary.stores.append(address)


class _Open(Graph):
    def number_of(self, node: Node) -> int:
        raise Particular


class Generalizer(Summarizer):
    """Makes a summary that holds at any address, whatever the registers hold."""

    def __init__(self, machine: Machine, words: Sequence[int], origin: int, reads_image: bool) -> None:
        super().__init__(machine, words, origin, reads_image)
        self.graph = _Open()

    def generalize(self, fetched: Fetched, first_bets: Sequence[bool] = ()) -> Summary | None:
        """None if the body does not allow it. Any further bet is that its condition is true."""
        self.fetched, self.first_bets = fetched, iter(first_bets)
        try:
            summary = self.summarize({})
        except Particular:
            return None
        summary.fetched = fetched
        return summary

    def variant(self, summary: Summary, lost: int) -> Summary | None:
        """The summary in which this bet is the other way round."""
        if lost not in summary.variants:
            bets = [*summary.bets.values()]
            summary.variants[lost] = self.generalize(summary.fetched, [*bets[:lost], not bets[lost]])
        return summary.variants[lost]

    @property
    def here(self) -> int:
        raise Particular

    @here.setter
    def here(self, address: int) -> None:
        """It stays open."""

    def from_here(self, distance: Value) -> Value:
        return distance + self._at_start(self.machine.pc).resize(distance.bits)

    def usually(self, condition: Value) -> bool:
        bets = self.summary.bets
        if not isinstance(fit(condition, 1), Node) or not condition.limit:
            return bool(condition.limit)
        if len(bets) == MOST_DECISIONS:  # The body may be looping on it.
            raise Particular
        if condition not in bets:
            bets[condition] = next(self.first_bets, True)
        return bets[condition]

    def code(self, address: Value | int) -> Value:
        word = self._word(Known(address, 64) if isinstance(address, int) else address)
        self.summary.fetches.append(word)
        return word

    def fetch(self) -> Value:
        address = self[self.machine.pc]
        self[self.machine.pc] = address + self.machine.word_cells
        return self.code(address)

    def _fetch_instruction(self) -> Fetched:
        if self.machine.pc in self.registers:  # This is not the instruction at the step's address.
            raise Particular
        instruction = self.fetched[0]
        self[self.machine.pc] += (instruction.length if instruction else 1) * self.machine.word_cells
        return self.fetched

    def _at_start(self, register: Register) -> Value:
        if register not in self.summary.reads:
            self.summary.reads[register] = self.graph.leaf(register.bits)
        return self.summary.reads[register]

    def _word(self, address: Value) -> Value:
        bits = self.machine.word_bits
        return self.graph.node(WORD, bits, (address,), (1 << bits) - 1)
