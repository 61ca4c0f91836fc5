"""Stage 2: from tokens to a tree, by recursive descent. A method's docstring is its rule of the grammar."""

from collections.abc import Callable
from typing import TypeVar

from isakit.assembler import Mistake, Report
from isakit.assembler.literals import digits_value, octal_escape, string_value
from isakit.vsl import tree
from isakit.vsl.cursor import ELSEWHERE, STARTS_A_STATEMENT, Cursor, Lost
from isakit.vsl.scanner import KEYWORDS, Token

LARGEST_NUMBER = 0xFFFFFFFF
PRECEDENCE = (("+", "-"), ("*", "/"))
NOTHING = tree.Block([])

Item = TypeVar("Item")


def parse(tokens: list[Token], report: Report, bits: int) -> list[tree.Function]:
    """The functions of a program, for a target whose values have so many bits."""
    return Parser(tokens, report, bits).program()


class Parser(Cursor):
    def __init__(self, tokens: list[Token], report: Report, bits: int) -> None:
        super().__init__(tokens, report)
        self.bits = bits

    # Functions and statements

    def program(self) -> list[tree.Function]:
        """function+"""
        functions = []
        while self.next.kind != "end":
            try:
                functions.append(self.function())
            except Lost:
                while self.next.kind not in ("FUNC", "end"):
                    self.take()
        return functions

    def function(self) -> tree.Function:
        """FUNC name "(" names? ")" statement"""
        if self.mend("FUNC") != "FUNC":
            raise self.complain(
                f"expected a function, as in `FUNC main() PRINT 1`, but found `{self.next.text}`"
            )
        first = self.take()
        name, parameters = self.name(), []
        with self.recovering():
            self.expect("(", f"brackets, as in `FUNC {name.text}()`")
            parameters = [] if self.next.kind == ")" else self.commas(self.name)
            self.expect(")")
        lines = self.lines_from(first)
        body = self.body(lambda: True)
        return tree.Function(lines, name, parameters, body, self.last_line())

    def body(self, goes_on: Callable[[], bool]) -> tree.Statement:
        """statement. More of them lack their braces, if the phrase around them `goes_on` after them."""
        self.mend(*STARTS_A_STATEMENT)
        statements = [] if self.next.kind == "VAR" else [self.statement()]
        if statements and not (self.at_statement() and goes_on()):
            return statements[0]
        self.complain("only one statement can stand here; put `{` and `}` around several, and around `VAR`")
        while self.at_statement():
            statements.append(self.declaration() if self.next.kind == "VAR" else self.statement())
        return tree.Block(statements)

    def statement(self) -> tree.Statement:
        """block | IF ... | WHILE ... | name ":=" expression | RETURN expression | PRINT items | CONTINUE"""
        first = self.next
        with self.recovering(), self.nested():
            if self.accept("{"):
                return self.block()
            if self.accept("IF"):
                return self.branch(first)
            if self.accept("WHILE"):
                return self.loop(first)
            if self.accept("CONTINUE"):
                return NOTHING
            if self.accept("RETURN"):
                value = self.expression()
                return tree.Return(self.lines_from(first), value)
            if self.accept("PRINT"):
                items = self.commas(self.print_item)
                if self.lacks_a_comma():
                    raise self.complain("the items of PRINT have commas between them")
                return tree.Print(self.lines_from(first), items)
            return self.assignment()
        return NOTHING

    def assignment(self) -> tree.Assign:
        """name ":=" expression"""
        if self.next.kind not in ("name", "end"):
            raise self.complain(f"expected a statement, but found `{self.next.text}`")
        name = self.expect("name", "a statement")
        if self.next.kind == "(":
            raise self.complain(f"a call is not a statement: use its value, as in `a := {name.text}(...)`")
        self.expect(":=", f"`:=` after `{name.text}`")
        value = self.expression()
        return tree.Assign(self.lines_from(name), name, value)

    def block(self) -> tree.Block:
        """{ declaration* statement+ }"""
        statements: list[tree.Statement] = []
        opening = self.tokens[self.index - 1]
        while self.mend(*STARTS_A_STATEMENT) == "VAR":
            statements.append(self.declaration())
        if self.next.kind == "}":
            self.complain("a block needs a statement; CONTINUE does nothing")
        while (kind := self.mend(*STARTS_A_STATEMENT)) not in ("}", "FUNC", "end"):
            start = self.index
            if kind == "VAR":
                self.complain("VAR must come before the first statement of its block")
                statements.append(self.declaration())
            else:
                statements.append(self.statement())
            if self.index == start:
                self.take()
        self.close("}", opening)
        return tree.Block(statements)

    def declaration(self) -> tree.Declare:
        """VAR name ("," name)*"""
        first, names = self.take(), []
        with self.recovering():
            names.append(self.name())
            while self.accept(",") or self.lacks_a_comma():
                if self.tokens[self.index - 1].kind != ",":
                    self.complain("the names of VAR have commas between them")
                names.append(self.name())
            if self.next.kind == ":=":
                raise self.complain("VAR gives no value: assign it in a statement of its own")
        return tree.Declare(self.lines_from(first), names)

    def branch(self, first: Token) -> tree.If:
        """IF expression THEN statement (ELSE statement)? FI"""
        condition = self.condition("THEN")
        lines = self.lines_from(first)
        then = self.body(lambda: self.is_closed_later("IF", "FI"))
        self.mend("ELSE", "FI")
        has_else, else_lines = self.accept("ELSE"), self.last_line()
        otherwise = self.body(lambda: self.is_closed_later("IF", "FI")) if has_else else None
        self.close("FI", first)
        return tree.If(lines, condition, then, else_lines, otherwise)

    def loop(self, first: Token) -> tree.While:
        """WHILE expression DO statement DONE"""
        condition = self.condition("DO")
        lines = self.lines_from(first)
        body = self.body(lambda: self.is_closed_later("WHILE", "DONE"))
        self.close("DONE", first)
        return tree.While(lines, condition, body, self.last_line())

    def condition(self, keyword: str) -> tree.Expression:
        value: tree.Expression = tree.Number(0)
        with self.recovering():
            value = self.expression()
            if self.mend(keyword) != keyword:
                raise self.unexpected(f"`{keyword}`")
        self.accept(keyword)
        return value

    def lacks_a_comma(self) -> bool:
        """Whether another item of a list follows on the same line."""
        if self.next.kind not in ("name", "string", "number") or self.at_assignment():
            return False
        word = self.next.text
        is_keyword = word.upper() in KEYWORDS or word.lower() in ELSEWHERE["FI"] + ELSEWHERE["DONE"]
        if is_keyword or self.tokens[self.index + 1].kind == "unknown":
            return False
        return self.next.span.line.number == self.last_line().start

    def print_item(self) -> tree.Expression | bytes:
        """string | expression"""
        if self.next.kind != "string":
            return self.expression()
        at, text = self.take().span, ""
        with self.report:
            if escape := octal_escape(at):
                cause = f"`{escape.text}` is an octal escape, which VSL lacks"
                raise Mistake(
                    escape, rf"{cause}; it has \n \r \t \\ and \", and any other character stands for itself"
                )
            text = string_value(at)
            if "\0" in text:
                raise Mistake(at, "a string cannot hold a zero byte")
        return text.encode(errors="replace")

    # Expressions

    def expression(self, level: int = 0) -> tree.Expression:
        """term (("+" | "-") term)*, where a term is factor (("*" | "/") factor)*"""
        if level == len(PRECEDENCE):
            return self.factor()
        first, rest = self.expression(level + 1), []
        while self.next.kind in PRECEDENCE[level]:
            rest.append((self.take().kind, self.expression(level + 1)))
        return tree.Chain(first, rest) if rest else first

    def factor(self) -> tree.Expression:
        """number | "-" factor | "(" expression ")" | name "(" expressions? ")" | name"""
        if self.next.kind == "number":
            return self.number()
        if self.accept("-"):
            with self.nested():
                return tree.Chain(tree.Number(0), [("-", self.factor())])
        if self.accept("("):
            with self.nested():
                value = self.expression()
            self.expect(")")
            return value
        if self.at_assignment():
            raise self.complain("expected an expression before this assignment")
        if self.next.kind == "string":
            raise self.complain('a string is only an item of PRINT, with no brackets: `PRINT "text", 1`')
        name = self.expect("name", "an expression")
        if not self.accept("("):
            return tree.Name(name)
        with self.nested():
            arguments = [] if self.next.kind == ")" else self.commas(self.expression)
        self.expect(")")
        return tree.Call(name, arguments)

    def number(self) -> tree.Number:
        at, value = self.take().span, 0
        with self.report:
            value = digits_value(at.text, 10, at)
            if value > LARGEST_NUMBER:
                raise Mistake(at, f"{value} does not fit in 32 bits, which hold 0 to {LARGEST_NUMBER}")
            if value >> self.bits:
                value %= 1 << self.bits
                self.report.warn(
                    at,
                    f"values have {self.bits} bits on this machine, so this is {value}",
                    name="number-wraps",
                )
        return tree.Number(value)

    def name(self) -> Token:
        return self.expect("name", "a name")

    def commas(self, item: Callable[[], Item]) -> list[Item]:
        items = [item()]
        while self.accept(","):
            items.append(item())
        return items
