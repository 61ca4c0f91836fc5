"""Stage 3: every name must be declared once, and every call must fit its function."""

from collections import ChainMap

from isakit.assembler import Mistake, Report
from isakit.vsl import tree
from isakit.vsl.scanner import Token


def check(functions: list[tree.Function], report: Report) -> None:
    Checker(functions, report).program()


class Checker:
    def __init__(self, functions: list[tree.Function], report: Report) -> None:
        self.definitions, self.report = functions, report
        self.functions = {function.name.text: function for function in reversed(functions)}
        self.variables: ChainMap[str, Token] = ChainMap()

    def program(self) -> None:
        for function in self.definitions:
            first = self.functions[function.name.text]
            if first is not function:
                self.repeated("function", function.name, first.name)
            self.variables = ChainMap()
            self.declare(function.parameters)
            self.statement(function.body)

    def declare(self, names: list[Token]) -> None:
        for name in names:
            first = self.variables.maps[0].setdefault(name.text, name)
            if first is not name:
                self.repeated("variable", name, first)

    def repeated(self, kind: str, name: Token, first: Token) -> None:
        message = f"the {kind} `{name.text}` is declared twice"
        self.report.add(Mistake(name.span, message, see=(first.span, "it is first declared here")))

    def statement(self, statement: tree.Statement | None) -> None:
        match statement:
            case tree.Block(statements):
                self.variables = self.variables.new_child()
                for inner in statements:
                    self.statement(inner)
                self.variables = self.variables.parents
            case tree.Declare(_, names):
                self.declare(names)
            case tree.Assign(_, name, value):
                self.variable(name)
                self.expression(value)
            case tree.Return(_, value):
                self.expression(value)
            case tree.Print(_, items):
                for item in items:
                    if not isinstance(item, bytes):
                        self.expression(item)
            case tree.If(_, condition, then, _, otherwise):
                self.expression(condition)
                self.statement(then)
                self.statement(otherwise)
            case tree.While(_, condition, body):
                self.expression(condition)
                self.statement(body)

    def expression(self, expression: tree.Expression) -> None:
        match expression:
            case tree.Name(token):
                self.variable(token)
            case tree.Call(name, arguments):
                self.call(name, len(arguments))
                for argument in arguments:
                    self.expression(argument)
            case tree.Chain(first, rest):
                self.expression(first)
                for _, operand in rest:
                    self.expression(operand)

    def variable(self, name: Token) -> None:
        if name.text in self.variables:
            return
        if name.text in self.functions:
            mistake = Mistake(name.span, f"`{name.text}` is a function, not a variable")
        else:
            mistake = Mistake(name.span, f"the variable `{name.text}` is not declared", known=self.variables)
        self.report.add(mistake)

    def call(self, name: Token, given: int) -> None:
        function = self.functions.get(name.text)
        if function is None:
            self.report.add(Mistake(name.span, f"there is no function `{name.text}`", known=self.functions))
        elif given != (wanted := len(function.parameters)):
            message = f"`{name.text}` takes {wanted} argument{'s' * (wanted != 1)}, but is given {given}"
            self.report.add(Mistake(name.span, message, see=(function.name.span, "it is declared here")))
