"""Trying every instruction of a description on unknown values, so that its mistakes show before any run."""

from collections.abc import Iterator

from isakit.isa.explorer import Constants, Explorer
from isakit.isa.instructions import Instruction
from isakit.isa.machine import Machine
from isakit.isa.modes import ModeOperand
from isakit.isa.operands import Choice
from isakit.isa.state import Register, View
from isakit.isa.values import Known, Value

PADDING = [0] * 8


class Checker(Explorer):
    """Takes the unusual paths too."""

    def usually(self, condition: Value) -> bool:
        return self.holds(condition)

    def _get(self, register: Register) -> Value:
        self._check_listed(register)
        return super()._get(register)

    def _set(self, register: Register, value: Value) -> None:
        self._check_listed(register)
        super()._set(register, value)

    def _check_listed(self, register: Register) -> None:
        if register not in self.machine.stored_registers:
            raise self.unlisted(register)


def check(machine: Machine) -> None:
    """Raises whatever a body raises: a DescriptionError, or a plain mistake in its Python."""
    start: Constants = {register: Known(0, register.bits) for register in (machine.pc, *machine.context)}
    for instruction in machine.instructions:
        for fields in samples(instruction):
            cpu = Checker(machine, machine.instructions.encode(instruction, fields) + PADDING, 0)
            for _ in cpu.paths(start):
                pass
    cpu = Checker(machine, PADDING, 0)
    for view in machine.registers:
        if isinstance(view, View):
            cpu[view] = cpu[view]


def samples(instruction: Instruction) -> Iterator[dict[str, int]]:
    """Fields with which each operand is in each of its modes once."""
    plain = {
        letter: min(kind.by_code, default=0) if isinstance(kind, Choice) else 0
        for letter, kind in instruction.operands.items()
    }
    yield plain
    for letter, kind in instruction.operands.items():
        for mode in kind.modes if isinstance(kind, ModeOperand) else ():
            yield {**plain, letter: mode.pattern.insert(dict.fromkeys(mode.pattern.fields, 0))}
