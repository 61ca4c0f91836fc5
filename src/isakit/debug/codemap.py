"""Between a program's positions and what people call them: lines and labels."""

import os
from bisect import bisect_left, bisect_right
from collections.abc import Mapping
from functools import cached_property

from isakit.errors import did_you_mean, printable, refuse
from isakit.program import Program

LABEL_REACH = 256


def folded(name: str) -> str:
    return name.replace("_", "").lower()


def look_up(name: str, names: Mapping[str, int]) -> int | None:
    """`done` also finds `towers.done`, if no other scope has one. Some assemblers drop case or `_`."""
    if name in names:
        return names[name]
    found = [each for each in names if each.endswith(f".{name}")]
    found = found or [each for each in names if folded(each) == folded(name)]
    if len({names[each] for each in found}) > 1:
        raise refuse(f"`{name}` may be any of {printable(', '.join(found[:8]))}")
    return names[found[0]] if found else None


class CodeMap:
    def __init__(self, program: Program) -> None:
        self.program, self.lines, self.slots = program, program.lines, program.description.slots
        # Of several names for one address, the shortest is the one that is not qualified.
        longest_first = sorted(program.labels, key=len, reverse=True)
        self.names = {program.labels[name]: name for name in longest_first}
        self._labelled = sorted(self.names)
        # Only a compiler leaves these, and a program may well have no variables.
        self.is_compiled = program.is_compiled or bool(program.variables or program.traps)

    @cached_property
    def mapped(self) -> frozenset[int]:
        """The positions that have a source line."""
        return frozenset(self.lines)

    @cached_property
    def statements(self) -> frozenset[int]:
        """The positions at which a step by lines ends: where a line's code begins, or a label stands."""
        starts, previous = set(), None
        for position, line in sorted(self.lines.items()):
            address, slot = divmod(position, self.slots)
            if line != previous or (slot == 0 and address in self.names):
                starts.add(position)
            previous = line
        return frozenset(starts)

    @cached_property
    def _starts(self) -> dict[str, dict[int, list[int]]]:
        """The statements, by file and line."""
        starts: dict[str, dict[int, list[int]]] = {file: {} for file in self.program.sources}
        for position in sorted(self.statements):
            line = self.lines[position]
            starts.setdefault(line.file, {}).setdefault(line.number, []).append(position)
        return starts

    def find_file(self, name: str | None) -> str:
        """The program's own name for a source, from a path or its last parts. None is the main file."""
        files = list(self._starts)
        if not files:
            raise refuse("this program has no source lines; use an address, such as *16")
        if name is None:
            return files[0]
        if name in files:
            return name
        path = os.path.realpath(name) if "\0" not in name else name
        found = [file for file in files if os.path.realpath(file) == path]
        found = found or [file for file in files if f"/{file}".replace(os.sep, "/").endswith(f"/{name}")]
        if len(found) != 1:
            choice = printable(", ".join(found or files))
            raise refuse(f"`{printable(name)}` is not just one of this program's sources: {choice}")
        return found[0]

    def source_lines(self, file: str) -> list[str]:
        return self.program.sources.get(file, "").removesuffix("\n").split("\n")

    def lines_with_code(self, file: str | None) -> list[int]:
        return sorted(self._starts[self.find_file(file)])

    def positions_of_line(self, file: str | None, number: int) -> list[int]:
        """Where this line begins, or else the next one that has code."""
        file = self.find_file(file)
        numbers = self.lines_with_code(file)
        index = bisect_left(numbers, number)
        if number < 1 or index == len(numbers):
            raise refuse(f"{printable(file)} has no code at line {number}" + " or after it" * (number > 0))
        starts = self._starts[file][numbers[index]]
        # A compiler splits a line, as for a loop's jump back. A macro or an include repeats one.
        return starts[:1] if self.is_compiled else starts

    def past_prologue(self, position: int) -> int:
        """Code without a line may come first in a compiled function."""
        later = min((each for each in self.statements if each >= position), default=position)
        return later if self.is_compiled and self.label_at(later) == self.label_at(position) else position

    def label_at(self, position: int) -> str | None:
        """The last label that is not after this position."""
        index = bisect_right(self._labelled, position // self.slots)
        return self.names[self._labelled[index - 1]] if index else None

    def symbolic(self, position: int) -> str:
        """Such as `loop+4`, or nothing if no label comes before."""
        if (label := self.label_at(position)) is None:
            return ""
        offset = position // self.slots - self.program.labels[label]
        return f"{label}+{offset}" if offset else label

    def data_name(self, address: int) -> str:
        """`symbolic` for an address of the main memory, if a label is near enough to be meant."""
        machine, label = self.program.description, self.label_at(address * self.slots)
        if label is None or machine.code is not machine.memory or self.is_compiled:
            return ""
        return self.symbolic(address) if address - self.program.labels[label] < LABEL_REACH else ""

    def labels_data(self, name: str, address: int) -> bool:
        """Whether this is the name of that address of the main memory."""
        return self.data_name(address) != "" and self.find_label(name) == address

    def address_text(self, position: int) -> str:
        """Where a word holds several instructions, `12.3` is the fourth of word 12."""
        address, slot = divmod(position, self.slots)
        return f"{address}.{slot}" if slot else self.program.description.code.address_text(address)

    def describe(self, position: int) -> str:
        """Such as `primes.vas:12, address 40 <loop+4>`."""
        line, symbol = self.lines.get(position), self.symbolic(position)
        place = f"{os.path.basename(line.file)}:{line.number}, " if line else ""
        return printable(f"{place}address {self.address_text(position)}" + f" <{symbol}>" * bool(symbol))

    def find_label(self, name: str) -> int | None:
        return look_up(name, self.program.labels)

    def position_of_label(self, name: str) -> int:
        address = self.find_label(name)
        if address is None:
            raise refuse(f"there is no label `{printable(name)}`{did_you_mean(name, self.program.labels)}")
        return address * self.slots
