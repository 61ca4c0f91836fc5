"""How the terminal shows things. Without colour, a `*` marks what has changed."""

import os
import re
from collections.abc import Iterable, Sequence
from typing import TextIO

from isakit.debug.debugger import Debugger
from isakit.debug.formats import hexadecimal
from isakit.debug.views import Listed, Reading, Slots
from isakit.errors import printable

CHANGED, STRONG, FAINT, ALARM, PLACE = "1;33", "1", "2", "1;31", "36"
COLOUR = re.compile(r"\x1b\[[0-9;]*m")
WIDTH, INDENT = 100, " " * 10
CHANGES_SHOWN, SLOTS_SHOWN = 6, 16


class Screen:
    def __init__(self, debugger: Debugger, stream: TextIO, has_colour: bool) -> None:
        self._debugger = debugger
        self._stream, self._has_colour = stream, has_colour
        self.open_line = b""  # what the program has written since its last newline

    def paint(self, text: str, style: str) -> str:
        return f"\x1b[{style}m{text}\x1b[0m" if self._has_colour and text else text

    def marked(self, text: str, is_changed: bool) -> str:
        """One character wider than the text."""
        if self._has_colour or not is_changed:
            return (self.paint(text, CHANGED) if is_changed else text) + " "
        return text + "*"

    def say(self, *lines: str) -> None:
        self.end_line()
        self._stream.writelines(line.rstrip() + "\n" for line in lines)
        self._stream.flush()

    def end_line(self) -> None:
        if self.open_line:
            self.write(b"\n")

    def write(self, output: bytes) -> None:
        self._stream.buffer.write(output)
        self._stream.flush()
        self.open_line = (self.open_line + output).rpartition(b"\n")[2][-WIDTH:]

    def show_output(self) -> None:
        self.write(self._debugger.new_output())
        if reports := self._debugger.new_reports():
            self.say(*(self.paint(line, FAINT) for line in reports.splitlines()))

    def show_place(self) -> None:
        debugger, position = self._debugger, self._debugger.vm.inspector.position
        step = self.paint(f"step {debugger.steps:,}", STRONG)
        if debugger.steps < (furthest := debugger.vm.inspector.furthest):
            step += f" of {furthest:,}"
        if debugger.vm.inspector.is_halted:
            self.say(step)
            return
        instruction = printable(self._debugger.views.instruction(position).text)
        self.say(f"{step}, {self.paint(self._debugger.code.describe(position), PLACE)}: {instruction}")
        if line := debugger.line:
            if position not in self._debugger.code.lines:
                self.say(f"called from {self.paint(printable(os.path.basename(line.file)), PLACE)}:")
            self.say(self._source_row("=>", line.number, line.text))

    def show_changes(self) -> None:
        views, program = self._debugger.views, self._debugger.program
        if self._debugger.code.is_compiled and self._debugger.vm.inspector.position in program.lines:
            self.show_variables()
            return
        words = views.changed_words(CHANGES_SHOWN + 1)
        registers = [each for each in views.registers() if each.name != program.description.pc.name]
        items = [self._assignment(each) for each in registers if each.is_changed]
        for group in views.stacks():
            if not group.is_stack:
                items += [self._assignment(slot) for slot in group.slots if slot.is_changed][:CHANGES_SHOWN]
            elif group.is_changed:
                items.append(f"{group.name} = {self.slots(group, CHANGES_SHOWN)}")
        items += map(self._assignment, words[:CHANGES_SHOWN])
        self.say_row([*items, "..."] if len(words) > CHANGES_SHOWN else items)

    def show_variables(self) -> None:
        readings = self._debugger.views.variables()
        self.say_row(
            [
                self.marked(f"{printable(name)} = {value}", is_changed)
                for name, value, _, is_changed, _ in readings
            ]
        )

    def _assignment(self, reading: Reading) -> str:
        return f"{printable(reading.name)} = {self.paint(str(reading.value), CHANGED)} "

    def say_row(self, items: Sequence[str]) -> None:
        rows = [""]
        for item in items:
            if rows[-1] and len(COLOUR.sub("", rows[-1] + item)) >= WIDTH - len(INDENT):
                rows.append("")
            rows[-1] += item + " "
        self.say(*(INDENT + row for row in rows if row))

    def slots(self, group: Slots, most: int = SLOTS_SHOWN) -> str:
        """A stack's top; or a register file, as far as it is in use."""
        if group.is_stack:
            shown = group.slots[-most:]
        else:
            used = max((index + 1 for index, slot in enumerate(group.slots) if slot.value), default=0)
            shown = group.slots[: max(used, SLOTS_SHOWN)]
        values = "".join(self.marked(str(slot.value), slot.is_changed) for slot in shown)
        if hidden := group.length - len(shown):
            values = f"({hidden:,} more) {values}" if group.is_stack else f"{values}({hidden:,} zeros)"
        return f"[{values.rstrip()}] "

    def show_readings(self, readings: Sequence[Reading]) -> None:
        """In as many columns as fit."""
        texts = [
            (printable(each.name), str(each.value), hexadecimal(each.value, each.bits)) for each in readings
        ]
        names, values, hexes = (max(map(len, column)) for column in zip(*texts, strict=True))
        cells = [
            f"{name:<{names}} "
            + self.marked(value.rjust(values), each.is_changed)
            + self.paint(f" {digits:<{hexes}}", FAINT)
            for each, (name, value, digits) in zip(readings, texts, strict=True)
        ]
        columns = min(max(WIDTH // (names + values + hexes + 6), 1), 4)
        rows = -(-len(cells) // columns)
        self.say(*("    ".join(cells[row::rows]) for row in range(rows)))

    def show_source(self, file: str, numbers: Iterable[int]) -> None:
        texts, here = self._debugger.code.source_lines(file), self._debugger.line
        stops = [self._debugger.code.lines.get(position) for position in self._breakpoints()]
        marks = {line.number: "b" for line in stops if line and line.file == file}
        marks |= {here.number: "=>"} if here and here.file == file else {}
        self.say(*(self._source_row(marks.get(number, ""), number, texts[number - 1]) for number in numbers))

    def show_instructions(self, listing: Iterable[Listed]) -> None:
        marks = dict.fromkeys(self._breakpoints(), "b") | {self._debugger.vm.inspector.position: "=>"}
        for each in listing:
            if each.label:
                self.say(f"{INDENT}{printable(each.label)}:")
            self.say(
                self._row(
                    marks.get(each.position, ""),
                    self._debugger.code.address_text(each.position),
                    f"    {each.text}",
                )
            )

    def _breakpoints(self) -> list[int]:
        points = self._debugger.points.breakpoints()
        return [position for point in points if point.is_enabled for position in point.positions]

    def _source_row(self, mark: str, number: int, text: str) -> str:
        return self._row(mark, str(number), text[: 2 * WIDTH].expandtabs().rstrip())

    def _row(self, mark: str, number: str, text: str) -> str:
        shown = self.paint(printable(text), STRONG) if mark == "=>" else printable(text)
        margin = self.paint(f"{mark:<3}", ALARM if mark == "b" else PLACE) + self.paint(f"{number:>5}", FAINT)
        return f"{margin}  {shown}"
