"""Stage 4: from a checked tree to intermediate code. Variables and temporaries get their slots here."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count

from isakit.vsl import ir, tree
from isakit.vsl.frames import Frame, Slot


def lower(functions: list[tree.Function]) -> list[ir.Routine]:
    label_numbers = count(1)
    return [Lowering(function, label_numbers).routine() for function in functions]


class Lowering:
    """The translation of one function."""

    def __init__(self, function: tree.Function, label_numbers: Iterator[int]) -> None:
        self.function = function
        self.label_numbers = label_numbers
        self.code: list[ir.Instruction] = []
        self.visible = {
            name.text: Slot("parameter", number) for number, name in enumerate(function.parameters)
        }
        self.hidden: list[tuple[str, Slot | None]] = []  # what each declared name meant before
        self.locals_in_use = 0
        self.most_locals = 0
        self.most_arguments = 0

    def routine(self) -> ir.Routine:
        function, parameters = self.function, dict(self.visible)
        self.statement(function.body)
        last = next((each for each in reversed(self.code) if not isinstance(each, ir.Bind)), None)
        if not isinstance(last, ir.Return):
            self.statement(tree.Return(function.end_lines, tree.Number(0)))
        frame = Frame(self.most_arguments, self.most_locals)
        return ir.Routine(function.name.text, function.lines, parameters, frame, self.code)

    def emit(self, *instructions: ir.Instruction) -> None:
        self.code += instructions

    def mark(self, lines: range) -> None:
        self.emit(ir.Mark(lines))

    def bind(self, name: str, slot: Slot | None) -> None:
        if slot is None:
            del self.visible[name]
        else:
            self.visible[name] = slot
        self.emit(ir.Bind(name, slot))

    def new_slot(self) -> Slot:
        self.locals_in_use += 1
        self.most_locals = max(self.most_locals, self.locals_in_use)
        return Slot("local", self.locals_in_use - 1)

    @contextmanager
    def scope(self) -> Iterator[None]:
        """Names declared and slots taken inside are given up at the end."""
        names, slots = len(self.hidden), self.locals_in_use
        yield
        while len(self.hidden) > names:
            self.bind(*self.hidden.pop())
        self.locals_in_use = slots

    # Statements

    def statement(self, statement: tree.Statement) -> None:
        if not isinstance(statement, tree.Block | tree.While):
            self.mark(statement.lines)
        match statement:
            case tree.Block(statements=statements):
                with self.scope():
                    for inner in statements:
                        self.statement(inner)
            case tree.Declare(names=names):
                for name in names:
                    self.declare(name.text)
            case tree.Assign(name=name, value=value):
                self.evaluate(value)
                self.emit(ir.Store(self.visible[name.text]))
            case tree.Return(value=value):
                self.evaluate(value)
                self.emit(ir.Return())
            case tree.Print(items=items):
                for item in items:
                    self.print_item(item)
            case tree.If():
                self.branch(statement)
            case tree.While():
                self.loop(statement)

    def declare(self, name: str) -> None:
        slot = self.new_slot()
        self.emit(ir.Load(0), ir.Store(slot))
        self.hidden.append((name, self.visible.get(name)))
        self.bind(name, slot)

    def print_item(self, item: tree.Expression | bytes) -> None:
        if not isinstance(item, bytes):
            self.evaluate(item)
            self.emit(ir.PrintNumber())
        elif item:
            self.emit(ir.PrintText(item))

    def branch(self, statement: tree.If) -> None:
        number = next(self.label_numbers)
        otherwise, end = f"else_{number}", f"fi_{number}"
        self.evaluate(statement.condition)
        self.emit(ir.JumpIfZero(end if statement.otherwise is None else otherwise))
        self.statement(statement.then)
        if statement.otherwise is not None:
            self.mark(statement.else_lines)
            self.emit(ir.Jump(end), ir.Label(otherwise))
            self.statement(statement.otherwise)
        self.emit(ir.Label(end))

    def loop(self, statement: tree.While) -> None:
        number = next(self.label_numbers)
        top, end = f"while_{number}", f"done_{number}"
        self.mark(statement.lines)
        self.emit(ir.Label(top))
        self.evaluate(statement.condition)
        self.emit(ir.JumpIfZero(end))
        self.statement(statement.body)
        self.mark(statement.done_lines)
        self.emit(ir.Jump(top), ir.Label(end))

    # Expressions

    def evaluate(self, expression: tree.Expression) -> None:
        """Leave the expression's value in the accumulator."""
        match expression:
            case tree.Number() | tree.Name():
                self.emit(ir.Load(self.operand(expression)))
            case tree.Call():
                with self.scope():
                    self.call(expression)
            case tree.Chain(first=first, rest=rest):
                self.evaluate(first)
                for operator, right in rest:
                    with self.scope():
                        self.apply(operator, right)

    def apply(self, operator: str, right: tree.Expression) -> None:
        if isinstance(right, tree.Number | tree.Name):
            self.emit(ir.Apply(operator, self.operand(right)))
            return
        left = self.set_aside()
        self.evaluate(right)
        if operator in "+*":
            self.emit(ir.Apply(operator, left))
        else:
            result = self.set_aside()
            self.emit(ir.Load(left), ir.Apply(operator, result))

    def call(self, call: tree.Call) -> None:
        # An argument may itself make a call, which needs the same slots: so none is stored there
        # until the last is worked out.
        waiting = []
        for argument in call.arguments[:-1]:
            waiting.append(self.operand(argument))
        if call.arguments:
            self.evaluate(call.arguments[-1])
            self.emit(ir.Store(Slot("argument", len(waiting))))
        for number, operand in enumerate(waiting):
            self.emit(ir.Load(operand), ir.Store(Slot("argument", number)))
        self.most_arguments = max(self.most_arguments, len(call.arguments))
        self.emit(ir.Call(call.name.text))

    def operand(self, expression: tree.Expression) -> ir.Operand:
        """A number or a variable as it is; anything else is worked out into a temporary."""
        match expression:
            case tree.Number(value=value):
                return value
            case tree.Name(token=token):
                return self.visible[token.text]
        self.evaluate(expression)
        return self.set_aside()

    def set_aside(self) -> Slot:
        temporary = self.new_slot()
        self.emit(ir.Store(temporary))
        return temporary
