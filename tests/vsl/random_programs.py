"""Random VSL programs. Each phrase is its text and a Python function that does what it means.

Nothing here comes from the compiler, so the two can only agree by both being right.
"""

import operator
from collections import ChainMap

OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.floordiv}
# Some are registers or mnemonics of the targets.
VARIABLES = ["a", "b", "x", "y", "s", "r1"]
FUNCTIONS = ["main", "dup", "x", "stack", "add"]
TEXTS = ["", " ", "\n", '"', "a, b;  c", "// \\ (x) _%1 $y 'z' #", "é€"]
SUM, PRODUCT, FACTOR = range(3)


class Returned(Exception):
    pass


class RandomProgram:
    def __init__(self, random, bits):
        self.random, self.bits = random, bits
        self.output = ""
        names = FUNCTIONS[: random.randint(1, len(FUNCTIONS))]
        self.parameters = {name: random.sample(VARIABLES, random.randint(0, 3)) for name in names}
        self.bodies, texts = {}, []
        for index, name in enumerate(names):
            # A function calls only those after it, so every program ends.
            self.callable = names[index + 1 :]
            text, self.bodies[name] = self.block(self.parameters[name], 3 if index == 0 else 1)
            texts.append(f"FUNC {name}({', '.join(self.parameters[name])})\n{text}\n")
        self.text = "".join(texts)

    def evaluate(self):
        """The output, and whether the program divides by zero."""
        try:
            self.invoke("main", [0] * len(self.parameters["main"]))
        except ZeroDivisionError:
            return self.output.encode(), True
        return self.output.encode(), False

    def invoke(self, name, arguments):
        try:
            self.bodies[name](ChainMap(dict(zip(self.parameters[name], arguments, strict=True))))
        except Returned as returned:
            return returned.args[0]
        return 0

    def block(self, names, depth):
        declared = self.random.sample(VARIABLES, self.random.randint(0 if names else 1, 2))
        count = self.random.randint(1, 4)
        statements = [self.statement(names + declared, depth) for _ in range(count)]
        statements.append(self.print_statement(names + declared))

        def run(scope):
            inner = scope.new_child(dict.fromkeys(declared, 0))
            for _, statement in statements:
                statement(inner)

        lines = [f"VAR {', '.join(declared)}"] * bool(declared) + [text for text, _ in statements]
        return "{ " + "\n".join(lines) + " }", run

    def statement(self, names, depth):
        kinds = ["assign"] * 5 + ["print"] * 2 + ["return", "continue"]
        kind = self.random.choice(kinds + ["if", "while", "block"] * 2 * bool(depth))
        if kind == "continue":
            return "CONTINUE", lambda scope: None
        if kind == "print":
            return self.print_statement(names)
        if kind in ("assign", "return"):
            return self.assignment(names) if kind == "assign" else self.return_statement(names)
        return {"if": self.branch, "while": self.loop, "block": self.block}[kind](names, depth - 1)

    def assignment(self, names):
        name, (text, value) = self.random.choice(names), self.expression(names)

        def run(scope):
            next(frame for frame in scope.maps if name in frame)[name] = value(scope)

        return f"{name} := {text}", run

    def return_statement(self, names):
        text, value = self.expression(names)

        def run(scope):
            raise Returned(value(scope))

        return f"RETURN {text}", run

    def print_statement(self, names):
        (text, value), string = self.expression(names), self.random.choice(TEXTS)
        spelled = string.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n")

        def run(scope):
            number = value(scope)  # It may print too.
            self.output += f"{number}{string}"

        return f'PRINT {text}, "{spelled}"', run

    def branch(self, names, depth):
        (test, condition), (first, then) = self.expression(names), self.statement(names, depth)
        if self.random.random() < 0.5:
            return f"IF {test} THEN {first} FI", lambda scope: condition(scope) and then(scope)
        second, otherwise = self.statement(names, depth)
        text = f"IF {test} THEN {first} ELSE {second} FI"
        return text, lambda scope: then(scope) if condition(scope) else otherwise(scope)

    def loop(self, names, depth):
        times, (text, body) = self.random.randint(0, 3), self.statement(names, depth)
        text = f"{{ VAR i WHILE {times} - i DO {{ {text} i := i + 1 }} DONE }}"
        return text, lambda scope: [body(scope) for _ in range(times)]

    def expression(self, names, depth=3, place=SUM):
        """With only the brackets that precedence needs in this place."""
        kind = self.random.choice(
            ["number", "name"] + ["binary"] * 3 * bool(depth) + ["minus", "call"] * bool(depth)
        )
        if kind == "binary":
            return self.binary(names, depth - 1, place)
        if kind == "minus":
            text, value = self.expression(names, depth - 1, FACTOR)
            return f"-{text}", lambda scope: -value(scope) % (1 << self.bits)
        if kind == "call" and self.callable:
            name = self.random.choice(self.callable)
            arguments = [self.expression(names, depth - 1) for _ in self.parameters[name]]
            text = f"{name}({', '.join(text for text, _ in arguments)})"
            return text, lambda scope: self.invoke(name, [value(scope) for _, value in arguments])
        if kind == "name":
            name = self.random.choice(names)
            return name, lambda scope: scope[name]
        half = 1 << self.bits - 1
        anything = self.random.getrandbits(self.random.randint(1, self.bits))
        number = self.random.choice([1, 2, 10, half - 1, half, 2 * half - 1, anything, anything])
        return str(number), lambda scope: number

    def binary(self, names, depth, place):
        symbol = self.random.choice("+-*/")
        level = SUM if symbol in "+-" else PRODUCT
        first, left = self.expression(names, depth, level)
        second, right = self.expression(names, depth, level + 1)
        if symbol == "/" and self.random.random() < 0.9:
            second, right = (
                f"({second} + 3)",
                lambda scope, plain=right: (plain(scope) + 3) % (1 << self.bits),
            )
        text = f"{first} {symbol} {second}"

        def value(scope):
            return OPERATORS[symbol](left(scope), right(scope)) % (1 << self.bits)

        return f"({text})" if level < place else text, value
