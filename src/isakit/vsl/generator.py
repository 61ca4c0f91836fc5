"""Stage 5: from intermediate code to assembly text. The target spells each instruction."""

import os
from collections import deque

from isakit.assembler import Source
from isakit.vsl import ir
from isakit.vsl.targets import Target


def generate(routines: list[ir.Routine], source: Source, machine_name: str, target: Target) -> None:
    """Fill the target's listing."""
    generator = Generator(source, target, {routine.name for routine in routines})
    generator.heading(machine_name)
    generator.start_up(routines)
    for routine in routines:
        generator.routine(routine)
    generator.library()


class Generator:
    def __init__(self, source: Source, target: Target, functions: set[str]) -> None:
        self.functions = functions
        self.file_name = os.path.basename(source.name)
        self.unquoted = deque(source.lines())
        self.target, self.listing = target, target.listing

    def heading(self, machine_name: str) -> None:
        self.listing.comment(f"isakit: {machine_name}")
        self.listing.comment(f"Compiled from {self.file_name}.")
        self.listing.comment(self.target.conventions)
        self.listing.add()

    def start_up(self, routines: list[ir.Routine]) -> None:
        first = routines[0]
        self.listing.entries[self.own_name("start_up")] = len(self.listing.rows)
        self.target.start(max(routine.frame.size for routine in routines))
        if first.parameters:  # Memory starts at zero, so making room for them is enough.
            self.target.grow_stack(len(first.parameters))
        self.target.call(self.target.function_label(first.name))
        self.target.halt()

    def own_name(self, name: str) -> str:
        """How debuggers call a routine of the compiler's, if the program has a function of that name too."""
        return f"vsl.{name}" if name in self.functions else name

    def entry(self, name: str, label: str) -> None:
        self.listing.entries[name] = len(self.listing.rows)
        self.target.label(label)

    def routine(self, routine: ir.Routine) -> None:
        frame = self.target.frame = routine.frame
        self.listing.add()
        self.mark(routine.lines)
        self.entry(routine.name, self.target.function_label(routine.name))
        # Until the frame is built, the stack pointer is nearer to the parameters.
        unbuilt = frame.size - self.target.pushed_by_call
        for name, slot in routine.parameters.items():
            self.listing.bind(name, frame.depth(slot) - unbuilt)
        self.target.grow_stack(unbuilt)
        for name, slot in routine.parameters.items():
            self.listing.bind(name, frame.depth(slot))
        self.target.enter()
        for instruction in routine.code:
            self.instruction(instruction)
        for name in routine.parameters:
            self.listing.bind(name, None)

    def instruction(self, instruction: ir.Instruction) -> None:
        target = self.target
        match instruction:
            case ir.Mark(lines=lines):
                self.mark(lines)
            case ir.Bind(name=name, slot=slot):
                self.listing.bind(name, None if slot is None else target.frame.depth(slot))
            case ir.Load(operand=operand):
                target.load(operand)
            case ir.Store(slot=slot):
                target.store(slot)
            case ir.Apply(operator=operator, operand=operand):
                target.apply(operator, operand)
            case ir.Label(name=name):
                target.label(name)
            case ir.Jump(label=label):
                target.jump(label)
            case ir.JumpIfZero(label=label):
                target.jump_if_zero(label)
            case ir.Call(function=function):
                target.call(target.function_label(function))
            case ir.Return():
                target.leave()
                self.listing.displace(target.pushed_by_call - target.frame.size)
            case ir.PrintNumber():
                target.print_number()
            case ir.PrintText(text=text):
                target.print_text(text)

    def mark(self, lines: range) -> None:
        """Copy the source as comments, up to the end of these lines, and credit the next rows to them."""
        while self.unquoted and self.unquoted[0].number < lines.stop:
            line = self.unquoted.popleft()
            self.listing.comment(f"{line.number:>3} | {line.text}")
        self.listing.line = lines.start

    def library(self) -> None:
        self.listing.line = None
        for name, text in self.target.library.items():
            self.listing.add()
            self.entry(self.own_name(name), name)
            for row in text.strip("\n").split("\n"):
                self.listing.add(row)
        self.listing.add()
        self.target.finish()
