import pytest

import isakit


def test_labels_need_no_colon(lmc):
    text = """
        LDA one     // a comment
loop    ADD one     ; another
        BRZ loop
out     out
        HLT
one     DAT 1
add     DAT
        DAT -2, out
"""
    program = isakit.assemble(text, lmc)
    assert program.words == [505, 105, 701, 902, 0, 1, 0, 1022, 3]
    assert program.labels == {"loop": 1, "out": 3, "one": 5, "add": 6}


def test_origin_and_space(lmc):
    program = isakit.assemble("TOP EQU 10\nORG TOP\nOUT\nDS 2\n.org 15\nhere .word here", lmc)
    assert (program.origin, program.words) == (10, [902, 0, 0, 0, 0, 15])
    assert program.gaps == [range(13, 15)]


def test_modes_and_extra_words(moded):
    text = "top: add b, #0\nadd %c, #end\nadd A, [B + 2]\nadd A, [b]\nadd A, [top]\nbnz top\nend:"
    assert isakit.assemble(text, moded).words == [0x08, 0x11, 18, 0x03, 2, 0x04, 0x02, 0, 0x81F0]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("ADD 100", ["1:5: 100 does not fit in this operand, which holds 0 to 99"]),
        ("loop LDX one\none DAT\nBRZ loop", ["1:6: there is no instruction `LDX`; did you mean `LDA`?"]),
        ("LDX one\none DAT", ["1:1: there is no instruction `LDX`; did you mean `LDA`?"]),
        ("HTL", ["1:1: there is no instruction `HTL`; did you mean `HLT`?"]),
        ("ORG 100", ["1:5: the address 100 is outside the memory of 100 words"]),
        ("DS 99999999999", ["1:4: the program is too large for the memory of 100 words"]),
        ("OUT\n" * 200, ["101:1: the program is too large for the memory of 100 words"]),
    ],
)
def test_errors(errors, lmc, text, expected):
    assert errors(text, lmc) == expected


def test_a_short_branch_is_never_cut(errors, moded):
    [error] = errors("bz far\nDS 63\nfar:", moded)
    assert error == "1:4: `far`, which is 128, does not fit in this operand, which holds -128 to 127"


def test_a_repeated_statement_has_its_own_line_distance_and_warning():
    program = isakit.assemble("top: " + "LDR R1,R2\nBNZ top\nLDA '\u00fc',R1\n" * 2 + "HALT", "vam:manual")
    words = bytes(program.words)
    assert (words[:7].hex(" "), words[13:20].hex(" ")) == ("0a 12 0c ff ff ff fe", "0a 12 0c ff ff ff f1")
    assert (program.lines[13].number, [warning.line for warning in program.warnings]) == (4, [3, 6])
