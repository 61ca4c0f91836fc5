import pytest

import isakit

LITERAL = 1 << 63


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("dup DROP +", [0x050F0E]),
        ("dup " * 9, [0x0E0E0E0E0E0E0E0E, 0x0E]),
        ("dup 7 drop", [0x0E, LITERAL | 7, 0x0F]),
        ("dup : here drop", [0x0E, 0x0F]),
        ("call dup if dup", [0x01, 0x0E030E]),
        ("-5 dup", [LITERAL | 5, 0x0E04]),
        ("-9223372036854775808", [2 * LITERAL - 1, 0x08]),
        ("0x10 0xFFFFFFFFFFFFFFFF", [LITERAL | 16, LITERAL | 1, 0x04]),
        ("' ' '(' '\\n' '\\'", [LITERAL | ord(character) for character in " (\n\\"]),
        ("dup \\ drop (\n( a\n\\ b ) swap (c)over", [0x11100E]),
        ("ahead call : ahead ahead if", [LITERAL | 2, 0x01, LITERAL | 2, 0x03]),
        (".word 0x2001", [0x2001]),
    ],
)
def test_words(text, expected):
    assert isakit.assemble(text, "avm:manual").words == expected


def test_the_original_takes_distances():
    program = isakit.assemble(": back ahead . back ? dup : ahead ;", "avm")
    assert program.machine == "avm:original"
    assert program.words == [LITERAL | 2, 0x0104, LITERAL | 4, 0x0E03, 0x02]


def test_a_distance_that_no_jump_follows_is_warned_of():
    [warning] = isakit.assemble(": here here 1 swap if", "avm:original").warnings
    assert "only for a `call` or `if` in the next word" in warning.message


def test_each_opcode_knows_its_line():
    program = isakit.assemble("5 dup\ndrop", "avm")
    assert {position: line.number for position, line in program.lines.items()} == {0: 1, 8: 1, 9: 2}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("dup dorp", "1:5: `dorp` is no instruction, number or label; did you mean `drop`?"),
        ("start: dup", "1:1: a label is defined as `: start`, with a space"),
        (": dup", "1:3: `dup` cannot be a label"),
        ("dup :", "1:5: a label's name must follow `:`"),
        ("9223372036854775808", "1:1: 9223372036854775808 does not fit in 64 bits with a sign"),
        ("dup ( open\nswap", "1:5: this comment is never closed"),
    ],
)
def test_errors(errors, text, expected):
    [error] = errors(text, "avm")
    assert error.startswith(expected)
