"""What the names of the expression language mean.

A term is a function in the machines' own language, so an engine can compile it into the program.
"""

from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

from isakit.assembler import toolchain_of
from isakit.assembler.toolchain import syntax_of
from isakit.debug.codemap import CodeMap, look_up
from isakit.errors import did_you_mean, refuse
from isakit.isa import Cpu, Fault, Machine, Memory, Register, Stack, Value, View, select
from isakit.isa.arithmetic import to_signed
from isakit.isa.state import names_of
from isakit.isa.values import Known
from isakit.program import Variable
from isakit.running.inspector import Expression
from isakit.running.vm import VM

BITS = 64
Part = Register | View | Memory


class Place(NamedTuple):
    """A register, or `cells` cells of a memory from the address that `address` gives."""

    part: Part
    address: Expression | None = None
    cells: int = 1
    is_signed: bool = False


class Term(NamedTuple):
    """`read` gives 64 bits, widened from `bits`. A term with a `place` can be assigned to."""

    read: Expression
    bits: int = BITS
    place: Place | None = None
    is_constant: bool = False


def number(value: int) -> Term:
    known = Known(value % (1 << BITS), BITS)
    return Term(lambda cpu: known, is_constant=True)


def widen(value: Value, is_signed: bool) -> Value:
    return (value.signed if is_signed else value).resize(BITS)


def visible_parts(machine: Machine) -> dict[str, Part]:
    return {part.name: part for part in machine.registers if not (isinstance(part, Register) and part.hidden)}


def word_of(machine: Machine) -> tuple[int, bool]:
    """The cells in a word of the main memory, and whether it reads signed. Bytes go by the first register."""
    memory, parts = machine.memory, visible_parts(machine).values()
    model = next((part for part in parts if part is not machine.pc), machine.pc)
    if memory.bits == 8 and model.bits in (16, 32, 64):
        return model.bits // 8, memory.signed or model.signed
    return 1, memory.signed


def joined(cells: list[int], memory: Memory, is_signed: bool) -> int:
    """The number in these cells."""
    return to_signed(memory.join(cells), memory.bits * len(cells)) if is_signed else memory.join(cells)


def compute(vm: VM, expression: Expression) -> int:
    try:
        return to_signed(int(vm.inspector.evaluate(expression)), BITS)
    except Fault as fault:
        raise refuse(fault.cause) from None


def store(vm: VM, place: Place, value: int) -> None:
    part, machine = place.part, vm.program.description
    if place.address is None or not isinstance(part, Memory):
        vm.registers[part.name] = value
        return
    index = compute(vm, place.address)
    if part is machine.memory or part is machine.code:
        cells = vm.memory if part is machine.memory else vm.inspector.code
        index %= cells.size
        cells[index : index + place.cells] = (
            value.to_bytes(place.cells, part.byte_order) if place.cells > 1 else [value]
        )
    else:
        slots = vm.registers[part.name]
        slots[index % len(slots)] = value
        vm.registers[part.name] = slots


class Scope:
    """The names that hold at one position.

    A term for one evaluation (`is_strict`) faults on a bad address or a division by zero. One for a probe
    must not disturb the program, and gives 0. Variables are counted from the registers' values in `bases`,
    or else from those that they have when the term is read.
    """

    def __init__(
        self, vm: VM, code: CodeMap, position: int, *, is_strict: bool, bases: dict[str, int] | None = None
    ) -> None:
        self.vm, self.code, self.machine = vm, code, vm.program.description
        self.is_strict, self.bases = is_strict, bases or {}
        self.variables = {each.name: each for each in vm.program.variables_at(position)}
        self.parts = visible_parts(self.machine)
        self.memories = {"cell": self.machine.memory, "code": self.machine.code}

    def names(self) -> list[str]:
        return [*self.variables, *self.parts, *self.vm.program.labels, *self.vm.program.constants]

    def find_part(self, name: str) -> Part | None:
        """A register or a stack. Its case matters only if the program has that name too; `$` overrules it."""
        program, bare = self.vm.program, name.removeprefix("$")
        if name in self.variables:
            return None
        by_any_name = {known: part for part in self.parts.values() for known in names_of(part)}
        if bare in by_any_name:
            return by_any_name[bare]
        if name in program.labels or name in program.constants:
            return None
        folded = {"pc": self.machine.pc} | {known.lower(): part for known, part in by_any_name.items()}
        return folded.get(bare.lower())

    def name(self, name: str) -> Term:
        if name in self.variables:
            return self._variable(self.variables[name])
        if isinstance(part := self.find_part(name), Memory):
            raise refuse(f"`{name}` holds several values; pick one, as in {name}[0]")
        if part:
            return Term(lambda cpu: widen(cpu[part], part.signed), part.bits, Place(part))
        if (value := look_up(name, self.vm.program.labels | self.vm.program.constants)) is not None:
            return number(value)
        if any(variable.name == name for variable in self.vm.program.variables):
            raise refuse(f"the variable `{name}` does not exist at this place")
        syntax = syntax_of(toolchain_of(self.machine))
        for prefix, base in (syntax.numbers or {}).items() if syntax else ():
            if name.lower().startswith(prefix):  # A number may look like a name, as x3000 does.
                with suppress(ValueError):
                    return number(int(name[len(prefix) :], base))
        raise refuse(f"nothing is called `{name}`{did_you_mean(name, self.names())}")

    def element(self, name: str, index: Term) -> Term:
        """`name[index]`: a slot of a stack or a register file, a cell, or a word of the array at a label."""
        memory = self.find_part(name) or self.memories.get(name)
        if isinstance(memory, Stack):
            return self._slot(memory, index)
        if isinstance(memory, Memory):
            return self._cells(memory, index.read, 1, memory.signed)
        base, (cells, _) = self.name(name), word_of(self.machine)
        return self.word(Term(lambda cpu: base.read(cpu) + index.read(cpu) * cells))

    def length(self, name: str) -> Term:
        stack = self.find_part(name)
        if not isinstance(stack, Stack):
            raise refuse(f"`len` takes a stack, and `{name}` is none")
        return Term(lambda cpu: cpu[stack.depth].resize(BITS))

    def word(self, address: Term) -> Term:
        return self._cells(self.machine.memory, address.read, *word_of(self.machine))

    def only_if(
        self, cpu: Cpu, is_valid: Value, value: Callable[[], Value], cause: str, *shown: Value
    ) -> Value:
        if self.is_strict:
            cpu.require(is_valid, "expression", cause, *shown)
        return select(is_valid, value(), 0)

    def _cells(self, memory: Memory, address: Expression, cells: int, is_signed: bool) -> Term:
        def read(cpu: Cpu) -> Value:
            at, size = address(cpu), memory.sizes[-1] if memory.mirrored else cpu.sizes[memory]
            inside, extent, somewhere = at < max(size - cells + 1, 0), f"goes from 0 to {size - 1}", 0
            if memory.regions:
                regions = self.vm.memory.map
                inside, extent, somewhere = regions.holds(at, cells), f"has {regions}", regions.address(0)
            return self.only_if(
                cpu,
                inside,
                lambda: widen(
                    cpu.peek(select(inside, at, somewhere), cells * memory.bits, memory), is_signed
                ),
                f"{{}} is outside {memory.name}, which {extent}",
                at,
            )

        return Term(read, cells * memory.bits, Place(memory, address, cells, is_signed))

    def _slot(self, stack: Stack, index: Term) -> Term:
        def from_bottom(cpu: Cpu) -> Value:
            given = index.read(cpu)
            return select(given.signed < 0, given + cpu[stack.depth].resize(BITS), given)

        slot = self._cells(stack, from_bottom, 1, stack.signed)

        def read(cpu: Cpu) -> Value:
            is_held = from_bottom(cpu) < cpu[stack.depth].resize(BITS)
            cause = f"`{stack.name}` has no slot {{}} now"
            return self.only_if(cpu, is_held, lambda: slot.read(cpu), cause, index.read(cpu))

        return slot._replace(read=read)

    def _variable(self, variable: Variable) -> Term:
        base = self.parts[variable.register] if variable.register else None
        assert not isinstance(base, Memory)

        def address(cpu: Cpu) -> Value:
            if base is None:
                return Known(variable.offset, BITS)
            start = Known(self.bases[base.name] % (1 << base.bits), base.bits) if self.bases else cpu[base]
            return (start + variable.offset).resize(BITS)

        return self._cells(self.machine.memory, address, variable.cells, is_signed=True)
