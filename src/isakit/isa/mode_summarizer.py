"""Summaries of addressing modes. Those of instructions call them, so that modes do not multiply."""

from collections.abc import Callable
from typing import NamedTuple

from isakit.isa.cpu import Cpu, Fault, Place
from isakit.isa.follower import Registers
from isakit.isa.function_text import TooLong
from isakit.isa.modes import Deferred, ModeOperand
from isakit.isa.operands import Operand
from isakit.isa.state import Memory, Register, View
from isakit.isa.transcriber import Particular, Transcriber, give_up
from isakit.isa.values import NotKnown, Value

# From the registers, which it changes, and its field, to what it gives.
ModeSummary = Callable[[Registers, int], Register | int | None]


class Gives(NamedTuple):
    """All that a body needs to know of a mode: it gives a value, a register, or an address in a memory."""

    bits: int
    is_register: bool = False
    memory: Memory | None = None


class AnyMode(Operand):
    """Stands for all modes that give the same sort of thing, in an instruction's field with this index."""

    def __init__(self, kind: Operand, index: int, gives: Gives) -> None:
        self.is_deferred, self.index, self.gives = isinstance(kind, Deferred), index, gives

    def argument(self, cpu: Cpu, sample: int, code: Value, size: int) -> object:
        assert isinstance(cpu, Transcriber)
        bits, is_register, memory = self.gives

        def resolve() -> Value | Place:
            given = cpu.evaluated(f"modes[{self.index}](after, {cpu.text.name(code)})", bits)
            if is_register:
                return cpu.register_called(cpu.text.name(given), bits)
            return cpu.cell(given, memory) if memory else given

        return resolve if self.is_deferred else resolve()


class ModeSummarizer(Transcriber):
    holds = usually = jump = halt = give_up

    def summarize(self, kind: ModeOperand, sample: int, size: int) -> tuple[Gives, ModeSummary] | None:
        """None unless the mode has one path, and gives a value, a stored register or a cell."""
        self.start("after, field")
        self._places: dict[Place, tuple[Gives, str]] = {}
        try:
            given = kind.argument(self, sample, self.named("field", 64), size)
            if isinstance(kind, Deferred) and callable(given):
                given = given()
            if isinstance(given, Value):
                gives, name = Gives(given.bits), self.text.name(given)
            else:
                gives, name = self._places[given] if given in self._places else give_up()
            self.text.write(f"return {name}")
        except (Particular, TooLong, RecursionError, Fault, NotKnown):
            return None
        return gives, self.text.function()

    def register(self, register: Register | View) -> Place:
        place = super().register(register)
        if register.is_stored:
            self._places[place] = Gives(register.bits, is_register=True), self.text.constant(register)
        return place

    def cell(self, address: Value | int, memory: Memory | None = None) -> Place:
        place = super().cell(address, memory)
        if isinstance(address, Value):
            gives = Gives(address.bits, memory=memory or self.machine.memory)
            self._places[place] = gives, self.text.name(address)
        return place
