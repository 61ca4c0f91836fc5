import pytest

import isakit


def image(text, machine="vam"):
    return bytes(isakit.assemble(text, machine).words).hex(" ")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("HALT\nNOP\nTRAP", "00 01 02"),
        ("add r1,R15", "03 1f"),
        ("STI R1,8(R2)", "07 12 00 00 00 08"),
        ("LDI -4(R3),R4", "08 34 ff ff ff fc"),
        ("LDA 4294967295(R0),R1", "09 01 ff ff ff ff"),
        ("LDA 0x10 + 'A'(R0),R1", "09 01 00 00 00 51"),
        ("NOP\nL1:\n LDA L1,R2", "01 09 02 00 00 00 01"),
        ("STI R5,end\nend:", "07 50 00 00 00 06"),
        ("NOP\nback: NOP\nBZE back", "01 01 0b ff ff ff ff"),
        ("NOP\nBNZ on\non: HALT", "01 0c 00 00 00 05 00"),
        ("NOP\nBNZ 7", "01 0c 00 00 00 07"),
        ("BAL R2,R3", "0d 23"),
        ('DB 255, -1, "a\\\\b\\n" \\ a "comment', "ff ff 61 5c 62 0a"),
        ('DB "é"', "c3 a9"),
        ("a: DW a + 1, b - a\nb:", "00 00 00 01 00 00 00 08"),
        ("N = 2\nNOP\nDS N\nORG 4\nNOP", "01 00 00 00 01"),
        ("NOP ; why\nNOP // and why not", "01 01"),
        ("WORDS = 2\nDS WORDS * 2", "00 00 00 00"),
        ("LDI (1 + 2) * 4(R1),R2\nLDI (8)(R1),R2", "08 12 00 00 00 0c 08 12 00 00 00 08"),
        ("NOP\nback: BZE back + 2 * 3\nBZE (end - back) / 2\nend:", "01 0b 00 00 00 06 0b 00 00 00 05"),
        ("add: BZE add", "0b 00 00 00 00"),
    ],
)
def test_statements(text, expected):
    assert image(text) == expected


def test_the_original_has_its_own_opcodes():
    assert image("x: BRA x\nBAL R2,R3", "vam:original") == "0d 00 00 00 00 0e 23"


def test_labels_constants_and_lines_reach_the_program():
    program = isakit.assemble("N = 3\n\nstart: LDA N,R1\ntext: DB 1, 2", "vam")
    assert (program.labels, program.constants) == ({"start": 0, "text": 6}, {"N": 3})
    assert {position: line.number for position, line in program.lines.items()} == {0: 3, 6: 4}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (" HLAT", "1:2: there is no instruction `HLAT`; did you mean `HALT`?"),
        ("loop HALT", "1:1: a label needs a colon: write `loop:`"),
        ("ADD R1,R16", "1:8: expected one of R0 to R15, but found `R16`; it is written `ADD Rx,Ry`"),
        ("ADD R1", "1:7: expected `,`, but the line ends; it is written `ADD Rx,Ry`"),
        ("DB 256", "1:4: 256 does not fit in 8 bits, which hold -128 to 255"),
        ("LDA 4294967296(R0),R1", "1:5: 4294967296 does not fit in 32 bits"),
        ("DS 300\nend: DB end", "2:9: `end`, which is 300, does not fit in 8 bits"),
        ("loop: BZE lopo", "1:11: `lopo` is not defined; did you mean `loop`?"),
        ("a: NOP\na: NOP", "2:1: `a` is defined twice"),
        ('DB "open', "1:4: this quote is never closed"),
        ('DB "\\q"', "1:5: `\\q` is no escape"),
        ("DB 12x", "1:4: `12x` is not a number"),
        ("DB " + "9" * 5000, "1:4: a number of 5,000 digits does not fit"),
        ("DS later\nlater = 1", "1:4: `later` must be defined before this line"),
        ("NOP\nORG 0\nNOP", "3:1: the address 0 already holds a part of the program"),
        ("BRA 0", "1:1: `BRA` is an instruction of vam:original, not of vam:manual"),
    ],
)
def test_errors(errors, text, expected):
    [error] = errors(text, "vam:manual")
    assert error.startswith(expected)
