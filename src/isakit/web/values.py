"""The groups of values beside the source: registers, stacks and variables."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cached_property
from itertools import islice
from operator import itemgetter
from typing import NamedTuple

from isakit.debug import Debugger
from isakit.debug.expressions import NAME
from isakit.debug.messages import Json
from isakit.debug.terms import Term, compute, visible_parts, word_of
from isakit.debug.views import Reading, Slots
from isakit.errors import Error
from isakit.isa import Register, RegisterFile, Stack

SLOTS_SHOWN, WORDS_SHOWN, MOST_VARIABLES = 20, 8, 64
ROW = 8


class Labelled(NamedTuple):
    """Data under a label. `term` reads the first of its values."""

    label: str
    expression: str
    term: Term
    cells: range
    length: int


class Values:
    def __init__(self, debugger: Debugger) -> None:
        self._debugger, self._views, self._vm = debugger, debugger.views, debugger.vm
        self._machine = debugger.program.description
        self._first_pointers = self.stack_pointers()

    def stack_pointers(self) -> dict[str, int]:
        """The registers that point at a stack in the main memory, and where."""
        calling, parts = self._machine.calling, self._machine.registers
        elsewhere = [part.depth for part in parts if isinstance(part, Stack)]
        elsewhere += [part.top for part in parts if isinstance(part, RegisterFile) and part.top]
        named = calling.stack_pointers.items() if calling else ()
        return {
            name: int(self._vm.inspector.evaluate(itemgetter(each) if isinstance(each, Register) else each))
            for name, each in named
            if each not in elsewhere
        }

    def groups(self) -> list[Json]:
        """A stack's topmost value comes first."""
        groups, pointers = [group("Registers", "", self._views.registers())], self.stack_pointers()
        for value in groups[0]["values"]:
            value["isAddress"] = value["name"] in (self._machine.pc.name, *pointers)
        groups += [self._slots(slots) for slots in self._views.stacks()]
        if not self._debugger.code.is_compiled:
            groups += [self._stack_in_memory(*pointer) for pointer in pointers.items()]
        return groups

    def _slots(self, slots: Slots) -> Json:
        part, shown = visible_parts(self._machine)[slots.name], slots.slots
        if isinstance(part, RegisterFile) and part.top:
            top = self._vm.registers[part.top.name]
            return group(slots.name, f"top at {part.top.name}", shown[top::-1][:SLOTS_SHOWN], is_stack=True)
        if slots.is_stack:
            return group(slots.name, depth_text(slots.length), shown[::-1][:SLOTS_SHOWN], is_stack=True)
        shown = without_unused(shown)
        return group(slots.name, f"{len(shown)} of {slots.length:,}" * (len(shown) < slots.length), shown)

    def _stack_in_memory(self, name: str, address: int) -> Json:
        """It is taken to grow downwards, from where it began or else from the end of the memory."""
        size, first = word_of(self._machine)[0], self._first_pointers.get(name, address)
        bottom = first if address <= first else self._vm.memory.size
        words = self._views.words(address, min((bottom - address) // size, WORDS_SHOWN), size)
        return group("Stack", f"top at {name}" if words else "empty", words, is_stack=True)

    def variables(self, marks_changes: bool) -> Json | None:
        """A compiled program's, in the chosen call; or else the data that has a label."""
        if self._vm.program.variables:
            readings, frames = self._views.variables(), self._views.frames(self._debugger.focus.frame + 1)
            return {"note": f"of {frames[-1].name}" if readings else "none here", "values": as_json(readings)}
        rows = []
        for label, expression, term, cells, count in self._labelled:
            is_changed = marks_changes and bool(self._views.changed_cells(1, cells))
            reading = Reading(expression, compute(self._vm, term.read), term.bits, is_changed, cells.start)
            rows.append(as_json([reading])[0] | {"caption": label, "count": count})
        note = f"the first {MOST_VARIABLES}" * (len(rows) == MOST_VARIABLES)
        return {"note": note, "values": rows} if rows else None

    @cached_property
    def _labelled(self) -> list[Labelled]:
        return list(islice(self._find_labelled(), MOST_VARIABLES))

    def _find_labelled(self) -> Iterator[Labelled]:
        program, code, machine = self._vm.program, self._debugger.code, self._machine
        if machine.code is not machine.memory or code.is_compiled:
            return
        instructions, word = program.lines.keys() - program.data, word_of(machine)[0]
        ends = [*(gap.start for gap in program.gaps), *(span.stop for span in program.spans)]
        edges = sorted({*code.names, *instructions, *ends})
        for address in sorted(code.names.keys() - instructions):
            label, following = code.names[address], edges[bisect_right(edges, address) :][:1]
            is_near = following and self._vm.memory.map.index(address, following[0] - address) is not None
            length = following[0] - address if is_near else word
            size = 1 if length % word else word
            place = (
                label if NAME.fullmatch(label) and not self._debugger.scope().find_part(label) else address
            )
            expression = f"[{place}]" if size == word else f"cell[{place}]"
            if self._vm.memory.map.index(address, size) is not None:
                with suppress(Error):
                    term = self._debugger.term(expression)
                    yield Labelled(label, expression, term, range(address, address + size), length // size)


def group(title: str, note: str, readings: Iterable[Reading], *, is_stack: bool = False) -> Json:
    return {"title": title, "note": note, "values": as_json(readings), "isStack": is_stack}


def depth_text(depth: int) -> str:
    return f"{depth:,} deep" if depth else "empty"


def as_json(readings: Iterable[Reading]) -> list[Json]:
    """A value goes as text, since JavaScript's numbers do not hold 64 bits."""
    return [
        {"name": name, "value": str(value), "bits": bits, "isChanged": is_changed, "address": address}
        for name, value, bits, is_changed, address in readings
    ]


def without_unused(slots: list[Reading]) -> list[Reading]:
    """A long register file, up to the end of the last row that holds anything."""
    used = max((index + 1 for index, slot in enumerate(slots) if slot.value), default=0)
    return slots if len(slots) <= SLOTS_SHOWN else slots[: used - used % ROW + ROW]
