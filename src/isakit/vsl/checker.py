"""Stage 3: every name must be declared once, and every call must fit its function.

It also warns of what is legal but was hardly meant.
"""

from collections import ChainMap

from isakit.assembler import Mistake, Report, Span
from isakit.vsl import tree
from isakit.vsl.scanner import Token


def check(functions: list[tree.Function], report: Report) -> None:
    Checker(functions, report).program()


class Checker:
    def __init__(self, functions: list[tree.Function], report: Report) -> None:
        self.definitions, self.report = functions, report
        self.functions = {function.name.text: function for function in reversed(functions)}
        self.variables: ChainMap[str, Token] = ChainMap()
        self.assigned: set[Span] = set()  # declarations
        self.needed: set[Span] = set()
        self.calls: list[str] = []  # those of the function in hand

    def program(self) -> None:
        callees: dict[str, list[str]] = {}
        for function in self.definitions:
            self.calls = callees[function.name.text] = []
            first = self.functions[function.name.text]
            if first is not function:
                self.repeated("function", function.name, first.name)
            self.variables = ChainMap()
            self.declare(function.parameters)
            self.statement(function.body)
        if self.definitions and not self.report.errors:
            self.warn_of_idle_main(callees)
            for at in self.assigned - self.needed:
                self.report.warn(
                    at,
                    f"the variable `{at.text}` is given a value, but is never read",
                    name="unread-variable",
                )

    def warn_of_idle_main(self, callees: dict[str, list[str]]) -> None:
        first = self.definitions[0].name.text
        waiting = [first]
        while waiting:
            waiting += callees.pop(waiting.pop(), [])
        for name in callees:  # Only those that never run are left.
            if name.lower() == "main" != first.lower():
                message = f"`{name}` never runs: a program starts with its first function, `{first}`"
                at = self.functions[name].name.span
                self.report.warn(at, f"{message}; move `{name}` to the top", name="main-not-first")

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
            case tree.Block(statements=statements):
                self.variables = self.variables.new_child()
                for inner in statements:
                    self.statement(inner)
                self.variables = self.variables.parents
            case tree.Declare(names=names):
                self.declare(names)
            case tree.Assign(name=name, value=value):
                calls = len(self.calls)
                self.expression(value)
                # A call is no statement, so a result that nobody wants must still go somewhere.
                self.variable(name, is_needed=len(self.calls) > calls)
            case tree.Return(value=value):
                self.expression(value)
            case tree.Print(items=items):
                for item in items:
                    if not isinstance(item, bytes):
                        self.expression(item)
            case tree.If(condition=condition, then=then, otherwise=otherwise):
                self.expression(condition)
                self.statement(then)
                self.statement(otherwise)
            case tree.While(condition=condition, body=body):
                self.expression(condition)
                self.statement(body)

    def expression(self, expression: tree.Expression) -> None:
        match expression:
            case tree.Name(token=token):
                self.variable(token, is_needed=True)
            case tree.Call(name=name, arguments=arguments):
                self.call(name, len(arguments))
                for argument in arguments:
                    self.expression(argument)
            case tree.Chain(first=first, rest=rest):
                self.expression(first)
                for _, operand in rest:
                    self.expression(operand)

    def variable(self, name: Token, is_needed: bool) -> None:
        if declared := self.variables.get(name.text):
            (self.needed if is_needed else self.assigned).add(declared.span)
            return
        if name.text in self.functions:
            message = (
                f"`{name.text}` is a function, not a variable; a call has brackets, as in `{name.text}()`"
            )
            self.report.add(Mistake(name.span, message))
        else:
            message = f"the variable `{name.text}` is not declared"
            advice = f"write `VAR {name.text}` at the start of a block"
            self.report.add(Mistake(name.span, message, known=self.variables, advice=advice))
            self.variables.maps[-1][name.text] = name  # Its other uses are the same mistake.

    def call(self, name: Token, given: int) -> None:
        function = self.functions.get(name.text)
        self.calls.append(name.text)
        if function is None:
            self.report.add(Mistake(name.span, f"there is no function `{name.text}`", known=self.functions))
        elif given != (wanted := len(function.parameters)):
            message = f"`{name.text}` takes {wanted} argument{'s' * (wanted != 1)}, but is given {given}"
            self.report.add(Mistake(name.span, message, see=(function.name.span, "it is declared here")))
