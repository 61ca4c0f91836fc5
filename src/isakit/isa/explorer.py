"""Trying every path through one instruction, without running the program."""

from collections.abc import Iterator, Mapping, Sequence

from isakit.isa.cpu import Fault, Outside
from isakit.isa.machine import Machine
from isakit.isa.processor import Processor
from isakit.isa.state import Memory, Register
from isakit.isa.values import Graph, Known, NotKnown, Signed, Value, fit

Constants = dict[Register, Value]

# A body may loop, so its paths are followed only this far, and only so many of them.
MOST_DECISIONS, MOST_PATHS = 32, 4096


class OffTheImage(Exception):
    pass


class Explorer(Processor):
    """Runs one instruction along each of its paths. It knows the program's words, and some registers."""

    def __init__(self, machine: Machine, words: Sequence[int], origin: int) -> None:
        super().__init__(machine, {**machine.sizes(0), machine.code: machine.code.sizes[-1]})
        self.read_program(words, origin)
        self.graph = Graph()
        self.registers: Constants = {}
        self.begin({}, [])

    def read_program(self, words: Sequence[int], origin: int) -> None:
        self.words, self.origin = words, origin
        self.end = origin + len(words) * self.machine.word_cells
        if self.machine.code is not self.machine.memory:
            self.code_size = self.end

    def word_at(self, address: int | None) -> int | None:
        if address is None or not self.origin <= address < self.end:
            return None
        cells, distance = self.machine.word_cells, address - self.origin
        return None if distance % cells else self.words[distance // cells]

    def begin(self, registers: Mapping[Register, Value], answers: list[bool]) -> None:
        self.registers, self.answers, self.asked = dict(registers), answers, 0
        self.here = int(registers.get(self.machine.pc, 0))
        self.target: Value | None = None
        self.comes_back_to: Value | None = None
        self.halted, self.work = False, 0

    def paths(self, registers: Constants) -> Iterator[None]:
        """Pauses at the end of each path on which the instruction completes."""
        untried: list[list[bool]] = [[]]
        for _ in range(MOST_PATHS):
            if not untried:
                return
            answers = untried.pop()
            given = len(answers)
            self.begin(registers, answers)
            try:
                self.machine.cycle(self)
            except (Fault, OffTheImage):
                self.halted = True
            except NotKnown:
                pass
            for index in range(given, len(answers)):
                untried.append([*answers[:index], False])
            if not self.halted:
                yield

    def holds(self, condition: Value) -> bool:
        # Even a known condition goes both ways: a later visit may find other values in the registers.
        fit(condition, 1)
        if self.asked == MOST_DECISIONS:
            raise NotKnown
        if self.asked == len(self.answers):
            self.answers.append(True)
        self.asked += 1
        return self.answers[self.asked - 1]

    def usually(self, condition: Value) -> bool:
        self._count_work()
        return bool(fit(condition, 1).limit)

    def require(self, condition: Value, kind: str, cause: str, *shown: Value) -> None:
        fit(condition, 1)

    def jump(self, target: Value | int) -> None:
        super().jump(target)
        self.target = self[self.machine.pc]

    def call(self, target: Value | int) -> None:
        self.comes_back_to = self[self.machine.pc]
        self.jump(target)

    def call_or_ret(self, target: Value | int) -> None:
        (self.call if isinstance(target, int | Known) else self.ret)(target)

    def halt(self, *, is_step: bool = True) -> None:
        self.halted = True

    def pause(self) -> None:
        """The program goes on after a pause."""

    def write_byte(self, value: Value | int) -> None:
        self._count_work()

    def write_number(self, value: Value | Signed) -> None:
        """Output leads nowhere."""

    def write_string(self, address: Value, *, low_bytes: bool = False) -> None:
        """Output leads nowhere."""

    def show_frame(self) -> None:
        """Output leads nowhere."""

    def warn(self, text: str, *shown: Value) -> None:
        """Output leads nowhere."""

    def read_byte(self, bits: int) -> Value:
        return self.graph.leaf(bits)

    read_number = read_byte

    def skip_space(self) -> None:
        """Input is not followed."""

    def has_input(self) -> Value:
        return self.graph.leaf(1)

    def milliseconds(self, *, after_step: bool = False) -> Value:
        return self.graph.leaf(64)

    def outside(self) -> Outside:
        raise NotKnown

    def _get(self, register: Register) -> Value:
        return self.registers[register] if register in self.registers else self.graph.leaf(register.bits)

    def _checked(self, memory: Memory, address: Value | int, cells: int) -> Value:
        self._count_work()
        return super()._checked(memory, address, cells)

    def _set(self, register: Register, value: Value) -> None:
        self._count_work()
        self.registers[register] = value

    def _load(self, memory: Memory, address: Value, cells: int) -> Value:
        return self.graph.leaf(memory.bits * cells)

    def _store(self, memory: Memory, address: Value, value: Value) -> None:
        """What is stored is not followed."""

    def _load_code(self, address: int) -> Value:
        return Known(self._plain_code(address), self.machine.word_bits)

    def _plain_code(self, address: int) -> int:
        if (word := self.word_at(address)) is None:
            raise OffTheImage
        return word
