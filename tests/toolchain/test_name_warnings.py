"""What the assemblers warn of in a source that is legal."""

import pytest

import isakit


def warnings(text, machine):
    return [(each.line, each.name) for each in isakit.assemble(text, machine).warnings]


@pytest.mark.parametrize(
    ("machine", "text", "line", "name"),
    [
        ("vm16:manual", "move A, X\nhalt\n.data\nX: 5", 4, "register-name"),
        ("vm16:manual", "C = 5\nmove A, C\nhalt", 1, "register-name"),
        ("vm16:manual", "move A, [x]\nhalt\n.data\nx: 5", 4, "register-name"),
        ("vm16:original", "move A, x\nhalt\n.data\nx: 5", 4, "register-name"),
        ("vam", "LDR R2,R1\nHALT\nR2: DW 5", 3, "register-name"),
        ("vsm", "VAR total\nLOAD #5\nSTORE totl\nWRITE total\nHALT", 3, "unread-variable"),
        ("vsm", "VAR t[4]\nREAD t + 2\nHALT", 2, "unread-variable"),
        ("vsm", "LOAD n\nSTORE n\nHALT\nDW 0\nn: DW 7", 5, "after-eoc"),
        ("vsm", "READ a\nWRITE a\nHALT\na: DW 0\nb: DW 0", 4, "after-eoc"),
        ("vm16:manual", 'halt\n.text\n"Grüße"', 3, "non-ascii"),
        ("vm16:manual", 'halt\n.ctext\n"Grüße"', 3, "non-ascii"),
        ("vm16:original", "move A, #'é'\nhalt", 1, "non-ascii"),
        ("fml", 'HLT\n: "Grüße"', 2, "non-ascii"),
        ("avm", "'é' drop", 1, "non-ascii"),
        ("vam", "LDA 'é',R15\nHALT", 1, "non-ascii"),
        ("vam", 'HALT\nDB "\\033[1m"', 2, "octal-escape"),
        ("vm16", 'halt\n.text\n"\\033[1m"', 3, "octal-escape"),
    ],
)
def test_a_warning(machine, text, line, name):
    assert warnings(text, machine) == [(line, name)]


@pytest.mark.parametrize(
    ("machine", "text"),
    [
        ("vm16:manual", "move X, x\nhalt\n.data\nx: 5"),
        ("vm16:original", "move A, #X\nhalt\n.data\nX: 5"),
        ("vm16:original", 'halt\n.ctext\n"Grüße\\033"'),
        ("vam", "r1: ADD R1,R1\nR2: BZE R2\nHALT"),
        ("vam", 'HALT\nDB "Grüße\\\\033"'),
        ("vsm", "READ n\nWRITE 1024\nHALT"),
        ("vsm", "VAR a, b\nREAD b\nWRITE a + 2\nHALT"),
        ("vsm", "READ n\nLOAD #n\nHALT"),
        ("vsm", "LOAD seven\nADD zero\nHALT\nseven: DW 7\nzero: DW 0"),
    ],
)
def test_no_warning(machine, text):
    assert warnings(text, machine) == []


def test_a_register_wins_in_a_mode_of_a_described_machine(moded):
    assert (2, "register-name") in warnings("add A, [b]\nb: DAT 5", moded)


@pytest.mark.parametrize("data", ["zero: DW 0\nseven: DW 7", "EOC\nseven: DW 7", "DW 1\nDW 0, 7\nseven = 8"])
def test_a_word_that_is_read_but_never_loaded_is_an_error(errors, data):
    [error] = errors(f"LOAD seven\nHALT\n{data}", "vsm")
    assert error.startswith("4:")
    assert "never loaded" in error
