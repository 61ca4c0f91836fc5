"""What a paused machine looks like, for any front end to draw. `is_changed` is since the stop before."""

from bisect import bisect_left
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from isakit.assembler.disassembler import disassemble_at
from isakit.debug.codemap import CodeMap
from isakit.debug.focus import Focus
from isakit.debug.terms import compute, joined, visible_parts, word_of
from isakit.errors import Error
from isakit.isa import Memory, Stack
from isakit.program import SourceLine
from isakit.running.inspector import Mark
from isakit.running.vm import VM

STACK_SHOWN, MOST_FRAMES = 64, 100
LONGEST_INSTRUCTION = 6  # words; a longer one only makes the listing start later


class Reading(NamedTuple):
    """A value. Its `name` is an expression that reads it, and that can be assigned to."""

    name: str
    value: int
    bits: int
    is_changed: bool
    address: int | None = None


class Slots(NamedTuple):
    """A register file, or the top of a stack that holds `length` values; bottom first."""

    name: str
    is_stack: bool
    length: int
    slots: list[Reading]
    is_changed: bool


class Frame(NamedTuple):
    """`position` is the next instruction in the innermost frame, and the open call in the others."""

    position: int
    name: str
    line: SourceLine | None


class Listed(NamedTuple):
    position: int
    text: str
    label: str | None
    line: SourceLine | None
    next_position: int


class Moment(NamedTuple):
    """As much of a stop as it takes to tell later what has changed."""

    values: dict[str, int]
    memory: Mark


class Views:
    def __init__(self, vm: VM, code: CodeMap, focus: Focus) -> None:
        self._vm, self._code, self._focus, self._machine = vm, code, focus, vm.program.description
        self._parts = visible_parts(self._machine).values()
        self._before = self._latest = Moment({}, vm.inspector.mark())
        self.note_stop()
        self._before = self._latest

    def note_stop(self) -> None:
        """Changes count from the last stop before this one."""
        values = {reading.name: reading.value for reading in self.registers()}
        for group in self.stacks():
            values |= {group.name: group.length} | {slot.name: slot.value for slot in group.slots}
        self._before, self._latest = self._latest, Moment(values, self._vm.inspector.mark())

    def _reading(self, name: str, value: int, bits: int) -> Reading:
        return Reading(name, value, bits, self._before.values.get(name) != value)

    def registers(self) -> list[Reading]:
        parts = [part for part in self._parts if not isinstance(part, Memory)]
        return [self._reading(part.name, self._vm.registers[part.name], part.bits) for part in parts]

    def stacks(self) -> list[Slots]:
        return [self._slots(part) for part in self._parts if isinstance(part, Memory)]

    def _slots(self, part: Memory) -> Slots:
        if isinstance(part, Stack):
            length, values = self._vm.inspector.top_of(part, STACK_SHOWN)
        else:
            length = len(values := self._vm.registers[part.name])
        numbered = enumerate(values, length - len(values))
        slots = [self._reading(f"{part.name}[{index}]", value, part.bits) for index, value in numbered]
        is_changed = self._before.values.get(part.name) != length or any(slot.is_changed for slot in slots)
        return Slots(part.name, isinstance(part, Stack), length, slots, is_changed)

    def variables(self) -> list[Reading]:
        """Those of a compiled language, in the selected frame."""
        return list(self._variables()) if self._vm.program.variables else []

    def _variables(self) -> Iterator[Reading]:
        vm, scope = self._vm, self._focus.scope()
        for name in scope.variables:
            term = scope.name(name)
            assert term.place and term.place.address
            try:
                value, address = compute(vm, term.read), compute(vm, term.place.address)
            except Error:  # The stack pointer has left the memory.
                continue
            is_changed = bool(self.changed_cells(1, range(address, address + term.place.cells)))
            yield Reading(name, value, term.bits, is_changed, address)

    def memory(self, start: int, count: int) -> list[Reading]:
        """Those of these cells that exist."""
        return self.words(max(start, 0), count + min(start, 0), 1)

    def words(self, start: int, count: int, size: int) -> list[Reading]:
        """Those that exist of `count` values of `size` cells: one cell, or a word."""
        cells, memory = self._vm.memory, self._machine.memory
        within = range(start, max(min(start + count * size, cells.size), 0))
        changed = {(address - start) // size for address in self.changed_cells(len(within), within)}
        is_signed, bits = word_of(self._machine)[1] if size > 1 else memory.signed, size * memory.bits
        values, words = cells[within.start : within.stop], []
        for index, address in enumerate(within[: len(within) - size + 1 : size]):
            if cells.map.index(address, size) is None:
                continue
            value = joined(values[index * size : (index + 1) * size], memory, is_signed)
            name = f"[{address}]" if size > 1 else f"cell[{address}]"
            words.append(Reading(name, value, bits, index in changed, address))
        return words

    def word(self, address: int) -> Reading | None:
        return next(iter(self.words(address, 1, word_of(self._machine)[0])), None)

    def changed_words(self, most: int) -> list[Reading]:
        """The lowest. Words of several cells are counted from the label before them."""
        size, code, starts = word_of(self._machine)[0], self._code, {}
        for address in self.changed_cells(most * size):
            label = code.label_at(address) if self._machine.code is self._machine.memory else None
            start = address - (address - (self._vm.program.labels[label] if label else 0)) % size
            starts[start] = self.word(start)
        words = [word._replace(name=f"[{code.data_name(at) or at}]") for at, word in starts.items() if word]
        return words[:most]

    def changed_cells(self, most: int, within: range | None = None) -> list[int]:
        """The lowest addresses whose cells have changed."""
        cells = range(self._vm.memory.size) if within is None else within
        return self._vm.inspector.changed_since(self._before.memory, cells, most)

    def frames(self, most: int = MOST_FRAMES) -> list[Frame]:
        """The call chain, innermost first. There are `vm.inspector.depth + 1` in all."""
        inspector, code = self._vm.inspector, self._code
        positions = [inspector.position, *(call.called_from for call in inspector.call_chain(most - 1))]
        return [
            Frame(each, code.label_at(each) or f"address {code.address_text(each)}", code.lines.get(each))
            for each in positions
        ]

    def line(self) -> SourceLine | None:
        """Of the selected frame; or, in code that has no source, of the call that led there."""
        first = self._focus.frame
        return next((frame.line for frame in self.frames(first + MOST_FRAMES)[first:] if frame.line), None)

    def instruction(self, position: int) -> Listed:
        """From the memory as it is now."""
        code, cells, mask = self._code, self._vm.inspector.code, (1 << self._machine.code.bits) - 1
        text, after = disassemble_at(
            self._machine, lambda address: cells[address] & mask, position, code.names
        )
        address, slot = divmod(position, code.slots)
        return Listed(
            position, text, None if slot else code.names.get(address), code.lines.get(position), after
        )

    def disassembly(self, position: int | None = None, before: int = 4, after: int = 8) -> list[Listed]:
        """Up to `before` instructions, then `after` that start with the one at the position (or the PC)."""
        position = self._vm.inspector.position if position is None else position
        memory = self._machine.code
        end = (memory.sizes[-1] if memory.mirrored else self._vm.inspector.code.size) * self._code.slots
        listing = self._leading_to(position, before)[-before:] if before and position <= end else []
        for _ in range(after):
            if 0 <= position < end:
                listing.append(self.instruction(position))
                position = listing[-1].next_position
        return listing

    @cached_property
    def _known_starts(self) -> list[int]:
        return sorted({*self._code.lines, self._vm.program.origin * self._code.slots})

    def _leading_to(self, position: int, count: int) -> list[Listed]:
        """Instructions cannot be read backwards, so try starts until one decodes up to the position."""
        word, known = self._machine.word_cells * self._code.slots, self._known_starts
        earliest = max(position - position % self._code.slots - count * LONGEST_INSTRUCTION * word, 0)
        anchors = known[bisect_left(known, earliest) : bisect_left(known, position)]
        for start in [*anchors[-count:][:1], *range(earliest, position, word)[: 2 * LONGEST_INSTRUCTION]]:
            listing = []
            while start < position:
                listing.append(self.instruction(start))
                start = listing[-1].next_position
            if start == position:
                return listing
        return []
