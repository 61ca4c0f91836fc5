"""Regions as Python functions."""

import struct
from collections.abc import Callable

from isakit.engines.step import routines
from isakit.engines.translation import operations as op
from isakit.engines.translation.regions import Region
from isakit.engines.translation.writer import CodeWriter, distance_into
from isakit.isa import Value
from isakit.isa.arithmetic import FORMULA_NAMES, formula
from isakit.isa.values import Node
from isakit.state import runtime
from isakit.state.buffers import Location
from isakit.state.layout import Layout
from isakit.state.runtime import ELSEWHERE, REFUSED, SHORT

# (block, budget, registers, views) -> (budget left, status)
Function = Callable[[int, int, memoryview, list[memoryview]], tuple[int, int]]

MOST_TARGETS = 8
LIBRARY: dict[str, object] = {
    **FORMULA_NAMES,
    "routines": routines,
    **{f"load{struct.calcsize(code)}": struct.Struct("<" + code).unpack_from for code in "HIQ"},
    **{f"store{struct.calcsize(code)}": struct.Struct("<" + code).pack_into for code in "HIQ"},
}


def compile_region(region: Region, layout: Layout) -> Function:
    """A function that starts at any of the region's blocks, by its number."""
    scope = {**LIBRARY, "layout": layout}
    exec(PythonWriter(region, layout).source(), scope)
    function: Function = scope["region"]  # type: ignore[assignment]
    return function


class PythonWriter(CodeWriter):
    def __init__(self, region: Region, layout: Layout) -> None:
        super().__init__(layout)
        self.region = region
        self.numbers = {location: number for number, location in enumerate(region.blocks)}
        self.indent = ""
        self.slots: set[int] = set()
        self.written: set[int] = set()
        self.areas: set[int] = set()

    def source(self) -> str:
        for location, block in self.region.blocks.items():
            self.names, self.indent = {}, "  "
            self.line(f"if at == {self.numbers[location]}:")
            self.indent += " "
            self.line(f"if budget < {max(block.most_steps, 1)}: {self.leave(op.Exit(location, 0), SHORT)}")
            self.path(block.path)
        head = [f" r{slot} = registers[{slot}]" for slot in self.slots]
        head += [f" m{number} = views[{number}]" for number in self.areas]
        tail = [f" registers[{slot}] = r{slot}" for slot in self.written]
        located = "".join(f"registers[{slot}], " for slot in range(self.layout.location_length))
        tail += [f" {located}steps, status = exit", " return budget - steps, status"]
        body = [*head, " while True:", *self.lines, *tail]
        return "\n".join(["def region(at, budget, registers, views):", *body])

    def line(self, text: str) -> None:
        self.lines.append(self.indent + text)

    def name(self, node: Node) -> str:
        self.names[node] = name = f"t{len(self.names)}"
        return name

    def value(self, value: Value) -> str:
        self.compute(value)
        return self.names[value] if isinstance(value, Node) else str(value.limit)

    def define(self, node: Node) -> None:
        text = formula(node.op, map(self.value, node.operands), node.operands[0].bits, node.bits)
        self.line(f"{self.name(node)} = {text}")

    def path(self, path: op.Path) -> None:
        for operation in path:
            match operation:
                case op.Read(result=result, register=register):
                    self.slots.add(slot := self.layout.slots[register])
                    self.line(f"{self.name(result)} = r{slot}")
                case op.Write(register=register, value=value):
                    self.slots.add(slot := self.layout.slots[register])
                    self.written.add(slot)
                    self.line(f"r{slot} = {self.value(value)}")
                case op.Load(result=result, access=access):
                    view, index = self.place(access)
                    cells = (
                        f"{view}[{index}]" if access.cells == 1 else f"load{access.cells}({view}, {index})[0]"
                    )
                    self.line(f"{self.name(result)} = {cells}")
                case op.Store(access=access, value=value):
                    (view, index), stored = self.place(access), self.value(value)
                    several = f"store{access.cells}({view}, {index}, {stored})"
                    self.line(f"{view}[{index}] = {stored}" if access.cells == 1 else several)
                    self.mark_page(access)
                case op.Tally(amounts=amounts):
                    for (counts, at), amount in amounts:
                        view, index = self.place(access := op.Access(counts, 1, None, at))
                        self.line(f"{view}[{index}] += {amount}")
                        self.mark_page(access)
                case op.Elapsed(result=result, steps=steps):
                    until = self.layout.slots[runtime.UNTIL]
                    self.line(f"{self.name(result)} = registers[{until}] - budget + {steps}")
                case op.Call(routine=routine, results=results, arguments=arguments):
                    call = f"routines.{routine}(layout, views, {', '.join(map(self.value, arguments))})"
                    self.line(f"{', '.join(map(self.name, results)) or '_'} = {call}")
                case op.Guard(test=test, exit=exit):
                    holds = distance_into(test, False) < test.length if isinstance(test, op.Span) else test
                    self.line(f"if not {self.value(holds)}: {self.leave(exit, REFUSED)}")
                case op.Fork():
                    self.fork(operation)
                case op.Goto(exit=exit):
                    self.line(self.go_to(exit.location, exit.steps))
                case op.Dispatch():
                    self.dispatch(operation)
                case op.Leave(exit=exit, status=status):
                    self.line(self.leave(exit, status))

    def mark_page(self, access: op.Access) -> None:
        if (page := self.page_of(access)) is not None:
            self.areas.add(dirty := self.layout.areas[runtime.DIRTY].number)
            self.line(f"m{dirty}[{self.value(page)}] = 1")

    def place(self, access: op.Access) -> tuple[str, str]:
        area, index = self.layout.areas[access.memory], str(self.first_index(access))
        self.areas.add(area.number)
        if access.span:
            index += " + " + self.value(distance_into(access.span, area.is_reversed))
        return f"m{area.number}", index

    def fork(self, fork: op.Fork) -> None:
        test, indent = self.value(fork.condition), self.indent
        for way in self.each_way():
            self.line(f"if {test}:" if way else "else:")
            self.indent += " "
            self.path(fork.yes if way else fork.no)
            self.indent = indent

    def dispatch(self, dispatch: op.Dispatch) -> None:
        target = self.value(dispatch.target)
        expected = [each for each in self.region.targets[dispatch.site] if each[1:] == dispatch.context]
        for location in expected[:MOST_TARGETS]:
            self.line(f"if {target} == {location[0]}: {self.go_to(location, dispatch.steps)}; continue")
        self.line(self.leave(op.Exit((0, *dispatch.context), dispatch.steps), ELSEWHERE, target))

    def go_to(self, location: Location, steps: int) -> str:
        if location in self.numbers:
            return f"budget -= {steps}; at = {self.numbers[location]}"
        return self.leave(op.Exit(location, steps), ELSEWHERE)

    def leave(self, exit: op.Exit, status: int, pc: str = "") -> str:
        numbers = [pc or exit.location[0], *exit.location[1:], exit.steps, status]
        return f"exit = {', '.join(map(str, numbers))}; break"
