"""Names, and the warnings about them."""

import pytest
from vsl.helpers import compiled, on_every_target, printed

import isakit


@on_every_target
def test_names_may_have_capitals_and_underscores(machine):
    text = """
        FUNC main() { VAR isDONE, FIRST, _ isDONE := 1 FIRST := 2 _ := 3
            PRINT my_sum(isDONE, FIRST), mysum(_), My_Sum(), print_number(), "ü" }
        FUNC my_sum(a, bB) RETURN a + bB
        FUNC mysum(a) RETURN a + 1
        FUNC My_Sum() RETURN 5
        FUNC print_number() RETURN 6"""
    assert printed(text, machine) == "3456ü"


def test_a_function_keeps_its_name_beside_a_routine_of_the_compiler():
    program = compiled("FUNC start_up() PRINT print_number()\nFUNC print_number() RETURN 1")
    assert [program.lines[program.labels[name]].number for name in ("start_up", "print_number")] == [1, 2]


@pytest.mark.parametrize(
    "text", ["FUNCmain(){VARa a:=1IFaTHENPRINTaFI}", "FUNC main() { VAR isDONE isDONE := 1 PRINT isDONE }"]
)
def test_a_keyword_is_part_of_a_name_only_where_it_must_be(text):
    assert printed(text) == "1"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("FUNC twice(n) RETURN n * 2\nFUNC main() PRINT twice(21)", [(2, "main-not-first")]),
        ("FUNC go() RETURN on()\nFUNC main() PRINT 1\nFUNC on() RETURN main()", []),
        ("FUNC main() {\nVAR a, b\na := 1 PRINT b }", [(2, "unread-variable")]),
        ("FUNC main() { VAR a {\nVAR a a := 1 }\nPRINT a }", [(2, "unread-variable")]),
        ("FUNC main() { VAR ignored, spare ignored := f(1) }\nFUNC f(unused) PRINT 1", []),
    ],
)
def test_warnings(text, expected):
    assert [(each.line, each.name) for each in compiled(text).warnings] == expected


def test_an_error_among_keywords_with_no_spaces_is_the_real_one():
    with pytest.raises(isakit.SourceError) as raised:
        compiled("FUNCmain(){VARa IFaTHENPRINTbFI}")
    [error] = raised.value.diagnostics
    assert "`b` is not declared" in error.message


def test_both_readings_may_find_no_function():
    with pytest.raises(isakit.SourceError, match="no meaning"):
        compiled("$ FUNCmain() PRINT 1")
