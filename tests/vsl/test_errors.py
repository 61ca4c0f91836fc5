"""What the compiler refuses, and how it says so."""

import random
from contextlib import suppress

import pytest
from vsl.helpers import compiled
from vsl.random_programs import RandomProgram

import isakit


def errors(text, machine="vam"):
    with pytest.raises(isakit.SourceError) as raised:
        compiled(text, machine)
    return raised.value.diagnostics


@pytest.mark.parametrize(
    ("body", "culprit", "message"),
    [
        ("{ VAR total PRINT totl }", "totl", "not declared; did you mean `total`?"),
        ("{ { VAR a a := 1 } PRINT a }", "a", "not declared"),
        ("PRINT mian()", "mian", "did you mean `main`?"),
        ("PRINT main", "main", "is a function"),
        ("PRINT main(1)", "main", "takes 0 arguments, but is given 1"),
        ("{ VAR a, a CONTINUE }", "a", "declared twice"),
        ("CONTINUE FUNC main() CONTINUE", "main", "declared twice"),
        ("{ VAR a }", "}", "needs a statement"),
        ("{ CONTINUE VAR a a := 1 }", "VAR", "before the first statement"),
        ("{ VAR a := 1 PRINT a }", ":=", "VAR gives no value"),
        ("{ VAR a a = 1 }", "=", "assign with `:=`"),
        ("{ PRINT 1; PRINT 2 }", ";", "nothing separates"),
        ("IF 1 <= 2 THEN CONTINUE FI", "<=", "not zero"),
        ("{ IF 1 THEN CONTINUE }", "}", "expected `FI`"),
        ("WHILE 1 CONTINUE DONE", "CONTINUE", "expected `DO`"),
        ("{ PRINT (1 + ) PRINT 2 }", ")", "expected an expression"),
        ("{ main() }", "(", "a call is not a statement"),
        ("print 1", "print", "write `PRINT`"),
        ("PRNT 1", "PRNT", "did you mean `PRINT`?"),
        ("PRINT größe", "größe", "not a name"),
        ('PRINT "open', '"open', "no closing quote"),
        ('PRINT "a\\q"', "\\q", "no escape"),
        ('PRINT "\\0"', '"\\0"', "zero byte"),
        ("PRINT 4294967296", "4294967296", "does not fit in 32 bits"),
        ("PRINT 1 PRINT 2", "PRINT", "put `{` and `}` around several"),
        ("{ PRINT 1", "", "found the end of the file"),
    ],
)
def test_one_mistake_is_one_error_at_its_place(body, culprit, message):
    [error] = errors(f"FUNC main() {body}")
    assert error.text[error.column - 1 : error.end_column - 1] == culprit
    assert message in error.message


def test_one_run_finds_the_errors_of_every_stage():
    text = "FUNC main() {\nPRINT 1 +\nPRINT ?\nPRINT b\nIF * THEN PRINT f(1, 2) FI }\nFUNC f(a) RETURN c"
    assert [error.line for error in errors(text)] == [2, 3, 4, 5, 5, 6]


@pytest.mark.parametrize(
    "opening", ["PRINT " + "(" * 5000, "PRINT " + "-" * 5000, "{" * 5000, "IF 1 THEN " * 5000]
)
def test_deep_nesting_is_refused(opening):
    [error] = errors(f"FUNC main() {opening}")
    assert "nested more than 100 deep" in error.message


@pytest.mark.parametrize(
    ("machine", "reason"),
    [("vsm", "no way to call"), ("vsm:original", "no way to call"), ("avm:original", "a byte wide")],
)
def test_unfit_machines_are_refused_with_the_reason(machine, reason):
    [error] = errors("FUNC main() PRINT 1", machine)
    assert reason in error.message


def test_too_many_tokens_are_refused(monkeypatch):
    monkeypatch.setattr("isakit.vsl.scanner.MAX_TOKENS", 6)
    compiled("FUNC main() PRINT 1")
    assert "limit of 6 tokens" in errors("FUNC main() PRINT -1")[0].message


def test_an_empty_program_is_refused():
    assert "needs a function" in errors("// nothing\n")[0].message


def test_a_program_too_large_is_refused_in_its_own_name():
    [error] = errors(f'FUNC main() PRINT "{"x" * 70_000}"', "vm16")
    assert (error.file, error.line) == ("program.vsl", 0)
    assert "too large" in error.message


def test_a_number_that_wraps_on_vm16_is_a_warning():
    [warning] = compiled("FUNC main() PRINT 65537", "vm16").warnings
    assert warning.message.endswith("so this is 1")


def test_damaged_programs_compile_or_are_refused():
    chance = random.Random(7)
    refused = 150
    for _ in range(150):
        words = RandomProgram(chance, 32).text.split(" ")[:300]
        for _ in range(chance.randint(0, 3)):
            words[chance.randrange(len(words))] = chance.choice([*words, "", '"', "\x1b", "É", "٣", "²"])
        with suppress(isakit.SourceError):
            compiled(" ".join(words))
            refused -= 1
    assert 0 < refused < 150
