"""Fixes, completion, hover, tokens and the listing."""

import pytest
from language.sources import EXAMPLES, LMC, at_cursor, edited

import isakit
from isakit.assembler import Source
from isakit.language import Analysis, fields, listing, preview


@pytest.mark.parametrize(
    ("file", "text", "mended"),
    [
        ("a.vas", "loop: BNZ lopo+0\nHALT", "loop: BNZ loop+0\nHALT"),
        ("a.vas", "HLT", "HALT"),
        ("a.vas", "loop NOP\nHALT", "loop: NOP\nHALT"),
        ("a.vas", "\\ isakit: vam:orignal\nHALT", "\\ isakit: vam:original\nHALT"),
        ("a.vsa", "READ count\nWRITE count\nSTORE cuont\nHALT", "READ count\nWRITE count\nSTORE count\nHALT"),
        ("a.avm", "1 dupp", "1 dup"),
        ("a.asm", "start: move A, #strat\nhalt", "start: move A, #start\nhalt"),
        ("a.asm", "@count\n MOV $cuont x\n HLT", "@count\n MOV $count x\n HLT"),
        ("a.vsl", "FUNC f(total) PRINT totl", "FUNC f(total) PRINT total"),
        ("a.vsl", "FUNC f() print 1", "FUNC f() PRINT 1"),
        ("a.vsl", "FUNC f() PRNT 1", "FUNC f() PRINT 1"),
    ],
)
def test_a_fix_mends_the_slip(file, text, mended):
    analysis, _ = at_cursor(file, text)
    assert edited(text, filter(None, map(analysis.fix, analysis.problems))) == mended


def test_a_fix_of_an_include_keeps_its_quotes_and_its_folder(tmp_path):
    (tmp_path / "lib").mkdir()
    (tmp_path / "lib" / "strings.asm").write_text("ret")
    text = 'halt\n$include "lib/strigs.asm"'
    analysis, _ = at_cursor(tmp_path / "a.asm", text, "vm16")
    assert edited(text, [analysis.fix(analysis.problems[0])]) == 'halt\n$include "lib/strings.asm"'


@pytest.mark.parametrize(
    ("file", "text"),
    [
        ("a.vas", "HALT\ncount 5"),
        ("a.asm", "$macro go 1\njump %1\n$endmacro\nstart: go strat"),
        ("a.xyz", "HALT"),
    ],
)
def test_there_is_no_fix_where_it_would_not_fit(file, text):
    analysis, _ = at_cursor(file, text)
    assert analysis.problems and not any(map(analysis.fix, analysis.problems))


@pytest.mark.parametrize(
    ("file", "text", "start", "offered", "withheld"),
    [
        ("a.vas", "loop: LD‸", 7, {"LDA", "DB"}, {"R1", "BRA"}),
        ("a.vas", "BRA 0\n  b‸", 3, {"bra", "bze"}, set()),
        ("a.vas", "N = 1\n LDA ‸\nloop: HALT", 6, {"loop", "N", "R1"}, {"LDA", "DB"}),
        ("a.vas", "loop: HALT \\ see ‸", 18, set(), {"loop", "HALT"}),
        ("a.vas", 'loop: DB "lo‸', 13, set(), {"loop"}),
        ("a.avm", ": go dup >‸", 10, {">d", "go"}, set()),
        ("a.asm", "@my-count\n MOV $my-c‸ x", 7, {"my-count", "x"}, {"MOV"}),
        ("a.asm", "$macro twice 0\n$endmacro\n .da‸", 2, {".data", "twice"}, set()),
        (
            "a.vsl",
            "FUNC f(a)\n{ { VAR b PRINT b }\n PRINT ‸\n}\nFUNC g(c) PRINT c",
            8,
            {"a", "g", "IF"},
            {"b", "c"},
        ),
    ],
)
def test_completion(file, text, start, offered, withheld):
    analysis, cursor = at_cursor(file, text)
    column, items = analysis.completions(*cursor)
    labels = {item.label for item in items}
    assert (column, offered - labels, withheld & labels) == (start, set(), set())


@pytest.mark.parametrize(
    ("file", "text", "said"),
    [
        (
            "a.vas",
            "NOP\nS‸TI R2,8(R1)\nHALT",
            ["The word at y + k = x", "07 xy kkkkkkkk", "At 0x0001: `07 21 00 00 00 08`"],
        ),
        ("a.vas", "BZE ‸end\nend: HALT ; all done", ["`end` is at address 5 (0x0005).", "all done"]),
        ("a.vas", "BZE ‸end\nFROB\nend: HALT", ["may change when the errors are mended"]),
        ("a.vas", "A‸DD R1,", ["y = y + x"]),
        ("a.vas", "SIZE = 4 * 4\nHALT\nDS SIZE‸", ["is 16 (0x10)"]),
        ("a.vas", "HALT\nD‸W 1", ["words of four bytes", "`00 00 00 01`"]),
        ("a.asm", "move A, ‸[X]+\nhalt", ["Then the register gains 1."]),
        ("a.avm", "dup drop d‸up", ["a → a a", "At 0x0000: `dup`"]),
        ("a.vsml", "0001100‸000000101\n1111000000000000", ["`LOAD #5`", "`0001` opcode = LOAD"]),
        ("a.vsl", "FUNC f()\n  RET‸URN 7", ["Ends the function", "7(R0)"]),
    ],
)
def test_hover(file, text, said):
    analysis, cursor = at_cursor(file, text)
    shown = analysis.hover(*cursor).text
    assert [each for each in said if each not in shown] == [], shown


def test_no_words_are_shown_for_a_text_with_errors():
    analysis, cursor = at_cursor("a.vas", "B‸ZE nowhere")
    assert "At 0x" not in analysis.hover(*cursor).text


def test_tokens():
    analysis, _ = at_cursor("a.asm", 'go: move A, #$FF ; go\n.text\ns: "a;b"', "vm16")
    assert " ".join(token.kind for token in analysis.tokens("a.asm") if token.kind != "mark") == (
        "label instruction register number comment directive variable string"
    )


def test_a_listing_has_each_lines_address_and_words():
    program = isakit.assemble('go: BNZ go\nHALT\n\nDB "0123456789"\nORG 100\nDB 7', path="a.vas")
    assert listing(program) == {
        ("a.vas", 1): [(0, "0000", "0c 00 00 00 00", "BNZ  go", False)],
        ("a.vas", 2): [(5, "0005", "00", "HALT", False)],
        ("a.vas", 4): [(6, "0006", "30 31 32 33 34 35 36 37 …", "", True)],
        ("a.vas", 6): [(100, "0064", "07", "", True)],
    }


def test_what_lies_between_two_statements_is_part_of_neither():
    rows = listing(isakit.assemble("HALT\nORG 8\nDB 1\nORG 20\nDB 2", path="a.vas"))
    assert [[row.words for row in each] for each in rows.values()] == [["00"], ["01"], ["02"]]


@pytest.mark.parametrize("machine", ["vam", "vm16", "fml", "avm"])
def test_a_listing_of_vsl_has_each_lines_instructions_and_no_others(machine):
    program = isakit.load(EXAMPLES / "vsl" / "gcd.vsl", machine)
    rows = {
        row.position: line for line, rows in listing(program).items() for row in rows if row.text != "???"
    }
    assert rows == {position: line[:2] for position, line in program.lines.items()}


@pytest.mark.parametrize(
    ("machine", "text", "expected"),
    [
        (
            "vam",
            "STI R2,8(R1)",
            [("07", "opcode", "STI"), ("2", "x", "R2"), ("1", "y", "R1"), ("00000008", "k", "8")],
        ),
        ("vam", "BZE end\nend: HALT", [("0B", "opcode", "BZE"), ("00000005", "t", "5, which reaches end")]),
        (LMC, "LDA one\none: DAT 1", [("5", "opcode", "LDA"), ("01", "a", "1, which is one")]),
        ("avm", "dup", [("0E", "opcode", "dup")]),
        ("vam", "DB 3, 0", []),
    ],
)
def test_fields(machine, text, expected):
    assert fields(isakit.assemble(text, machine), 0) == expected


def test_a_modes_extra_word_is_a_field():
    assert [each[:2] for each in fields(isakit.assemble("jump #5", "vm16"), 0)] == [
        ("000100", "opcode"),
        ("10000", "u"),
        ("00000", "unused"),
        ("0000000000000101", "n of u"),
    ]


@pytest.mark.parametrize(
    "first",
    [
        "FUNC f() PRINT 1",
        "FUNC f() PRINT totl ;",
        "FUNC f(x) { IFx THEN PRINTx FI }",
        "FUNC f() { VAR a a := 70000 }",
        "FUNC f() { VAR a a := 1 } // isakit: allow unread-variable",
    ],
)
def test_a_preview_of_vsl_has_the_compilers_problems(first):
    earlier = Analysis(Source("a.vsl", "FUNC f() PRINT 1"), "vm16")
    source = Source("a.vsl", first + "\n" * 400)
    assert preview(source, earlier).problems == Analysis(source, "vm16").problems
