import pytest

import isakit


@pytest.mark.parametrize("machine", ["vsm:manual", "vsm:original"])
@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("load #2047\nADD 1024\nNEG\nHALT", [0x1FFF, 0x5400, 0xA000, 0xF000]),
        ("VAR a, t[3], b\nLOAD b\nLOAD t + 2", [0x1408, 0x1404]),
        ("READ x\nSTORE y\nWRITE x", [0x3400, 0x2402, 0x4400]),
        ("NOP\nloop: JNEG loop + 4\nJUMP loop", [0xB000, 0xD006, 0xC002]),
        ("INPUT 7, -1\nHALT", [0xF000, 0, 7, 0xFFFF]),
        ("HALT\nEOC\nINPUT 7", [0xF000, 0, 7]),
        ("1111000000000000 a text with no name may be VSML", [0xF000]),
    ],
)
def test_both_dialects_give_the_same_words(machine, text, expected):
    assert isakit.assemble(text, machine).words == expected


def test_labels_count_the_cells_of_their_dialect():
    text = "NOP\nhere: STORE x"
    assert isakit.assemble(text, "vsm:manual").labels == {"here": 2, "x": 1024}
    assert isakit.assemble(text, "vsm:original").labels == {"here": 1, "x": 1024}


def test_code_after_a_zero_word_is_warned_of():
    [warning] = isakit.assemble("DW 0\nHALT", "vsm").warnings
    assert (warning.line, "input, not code" in warning.message) == (2, True)


def test_a_seventeenth_digit_is_a_comment_with_a_warning():
    program = isakit.assemble("11110000000000001", path="a.vsml")
    assert program.words == [0xF000]
    assert "starts with 17" in program.notices[0]


@pytest.mark.parametrize(
    ("path", "text", "expected"),
    [
        ("a.vsa", "LOAD #2048", "1:7: 2048 does not fit in this operand, which holds 0 to 2047"),
        ("a.vsa", "LOAD #-1", "1:7: -1 does not fit"),
        ("a.vsa", "READ total\nWRITE totl", "2:7: `totl` is not defined; did you mean `total`?"),
        ("a.vsa", "VAR big[513]", "1:5: `big` would reach address 2,048"),
        ("a.vsa", "NOP\n" * 600, "513:1: the program is too large: VSM loads 512 words"),
        ("a.vsa", "DW 1\n" * 513, "0:0: the program is too large: it has 513 words"),
        ("a.hex", "b000\n" * 512 + "0000", "513:1: the program is too large"),
        ("a.vsml", "111100000000000 HALT", "1:1: a word has 16 binary digits, but this line starts with 15"),
        ("a.vsml", "1111000O00000000", "1:8: a word has 16 binary digits, and `O` is not one"),
        ("a.vsml", "HALT", "1:1: each line must start with 16 binary digits"),
        ("a.hex", "f000\n00", "2:1: a word is 4 hexadecimal digits, and `00` is not"),
        ("a.hex", "1111000000000000", "1:1: this is VSML"),
    ],
)
def test_errors(errors, path, text, expected):
    [error] = errors(text, path=path)
    assert error.startswith(expected)


def test_input_takes_no_memory():
    assert len(isakit.assemble("HALT\n" + "INPUT 1\n" * 3000, "vsm").words) == 3002
