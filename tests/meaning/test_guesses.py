"""Which machine and dialect a file is taken for, and what is said about that."""

import pytest

import isakit
from isakit.assembler import Sign
from isakit.checks.differences import differences
from isakit.machines.vm16 import word_signs
from isakit.registry import find_machine


def vsml(*words):
    return "".join(f"{word:016b}\n" for word in words)


def warnings(text, path, machine=None):
    return [(each.line, each.message) for each in isakit.assemble(text, machine, path=path).warnings]


def refusal(text, path):
    with pytest.raises(isakit.SourceError) as raised:
        isakit.assemble(text, path=path)
    return raised.value.diagnostics + raised.value.remarks


@pytest.mark.parametrize(
    ("text", "machine"),
    [
        ("inc x\nret", "vm16"),
        ("ADD s s\nRET", "fml"),
        ("@cell\nINC $cell\nhlt", "fml"),
        ("@go: jump @go", "vm16"),
        ("$macro JMP 1\njump %1\n$endmacro\n" + "JMP 0\n" * 9, "vm16"),
    ],
)
def test_the_machine_of_an_asm(text, machine):
    assert isakit.assemble(text, path="a.asm").description.name == machine


@pytest.mark.parametrize(
    ("text", "line", "machine", "other"),
    [
        ("#top\nMOV 1 x\n; a comment\nJMP top", 3, "fml", "vm16"),
        ("#top\nMOV 1 x\nmove 2 y\nHLT", 3, "fml", "vm16"),
        ("top: move A, #1\nJMP top\nhalt", 2, "vm16", "fml"),
        ("#include <io>\nmove A, #1\nhalt", 1, "vm16", "fml"),
    ],
)
def test_one_line_does_not_outvote_a_file(text, line, machine, other):
    error, note = refusal(text, "a.asm")
    assert (error.line, f"read as {machine};" in note.message, f"-m {other}" in note.message) == (
        line,
        True,
        True,
    )


@pytest.mark.parametrize(
    ("path", "text", "line", "here", "there"),
    [
        ("a.vas", "a: BRA a\nSUB R1,R1\nSUB R2,R3", 3, "R2 - R3", "R3 - R2"),
        ("a.vas", "a: TRAP\nBZE a\nBRA a", 1, "sets Z from R15", "does not"),
        ("a.vas", "SYS 0\nSUB R1,R15\nHALT", 2, "vam:extended this sets R15 to R1 - R15", "R15 - R1"),
        ("a.asm", "msb A, B\nmove A, #010\nhalt", 2, "move A, #10", "move A, #8"),
        ("a.asm", "msb A, B\nhalt\n.data\n1, 010", 4, "holds 10", "holds 8"),
        ("a.asm", "msb A, B\nsys #2\nhalt", 2, "reads a byte", "reads a number"),
        ("a.asm", "msb A, B\njump +4\nnop\nnop\nhalt", 2, "goes to", "goes to"),
        ("a.asm", "@a: move A, #010\nhalt", 1, "move A, #8", "move A, #10"),
        ("a.vsa", "READ a + 1\nLOAD a\nNEG\nSTORE a\nHALT", 3, "~accumulator", "0 - accumulator"),
        ("a.avm", "300 !\n;", 1, "the low 8 bits", "sets RAM"),
        ("a.vsml", vsml(0x3400, 0x4400, 0xC000, 0), 3, "JUMP 0", "HALT"),
    ],
)
def test_a_line_that_means_something_else(path, text, line, here, there):
    [(at, message)] = [found for found in warnings(text, path) if "but in" in found[1]]
    first, _, second = message.partition("but in")
    assert (at, here in first, there in second) == (line, True, True)


@pytest.mark.parametrize(
    ("path", "text"),
    [
        ("a.vas", "a: TRAP\nLDR R1,R1\nBZE a\nDIV R1,R2\nBAL R1,R2\nBRA a"),
        ("a.vas", "\\ isakit: vam:original\na: SUB R1,R2\nBRA a"),
        ("a.asm", "a: msb A, B\npush A\ncall +a\nmove A, n\nsys #$12\nhalt\n.data\nn: a, 7"),
        ("a.asm", 'move A, #t\nsys #0\nhalt\n.org 65\n.text\nt: "A\\0"'),
        ("a.asm", "move A, #100\nsys #1\nmove A, #100\nsys #0\nhalt"),
        ("a.asm", "// both\n@a\n@b\n#top\nMOV $a $b\nJMP top"),
        ("a.avm", ": f 1 + ret\nf ."),
        ("a.vsa", "top: READ n\nWRITE n\nJUMP top"),
        ("a.vsml", vsml(0x3400, 0x1400, 0xE008, 0xC000, 0xF000)),
    ],
)
def test_lines_that_mean_the_same(path, text):
    assert warnings(text, path) == []


def test_a_character_that_comes_from_a_string():
    text = 'move X, #t\nl: move A, [X]+\nbze A, e\nsys #0\njump l\ne: halt\n.text\nt: "hi\\0"'
    [(line, message)] = warnings(text, "a.asm")
    assert (line, "'h'" in message) == (4, True)


def test_a_proven_dialect_is_not_searched_for_hints(monkeypatch, tmp_path):
    monkeypatch.setattr(word_signs, "printed_characters", lambda program: pytest.fail("searched"))
    program = isakit.assemble("move A, #65\nsys #0\nmsb A, B\nhalt", path="a.asm")
    image = tmp_path / "a.bin"
    image.write_bytes(b"".join(word.to_bytes(2, "little") for word in program.words))
    assert program.machine == isakit.load(image, "vm16").machine == "vm16:original"


@pytest.mark.parametrize(
    "lead",
    [
        "move X, #table\njump [X]\ntable: greet",
        "inc B\n" * 1500,
        "out #65, B",
    ],
    ids=["through a table", "far from the start", "after a port of that number"],
)
def test_an_image_warns_of_the_instruction_that_gives_its_hint(lead):
    source = lead.replace("table:", ".data\ntable:") + "\n.code\ngreet: move A, #65\nsys #0\nhalt"
    image = b"".join(word.to_bytes(2, "little") for word in isakit.assemble(source, "vm16:manual").words)
    [(_, message)] = warnings(image, "a.bin", "vm16")
    assert "the character 'A', which suggests vm16:original" in message


def test_many_lines_share_a_warning():
    [(line, message)] = warnings("a: BRA a\n" + "SUB R1,R2\n" * 100, "a.vas")
    assert (line, "lines 3, 4, 5, 6, 7 and 94 more" in message) == (2, True)


@pytest.mark.parametrize(
    ("path", "text", "differs"),
    [
        ("a.vas", "L1:\n" + "\tSUB R1,R2\n" * 60 + "\tBRA L1", "SUB"),
        ("a.asm", "global main\nmain: sys #0\nhalt", "sys"),
        ("a.vam", bytes([4, 0x12, 14, 0x23]), "SUB"),
        ("a.vam", bytes([4, 0x12] * 999 + [14, 0x23, 0]), "at least SUB"),
        ("a.vam", bytes([4, 0x12] * 998 + [14, 0x23, 0]), "manual, SUB"),
    ],
)
def test_a_program_that_is_plainly_original_gets_one_note(path, text, differs):
    [note] = isakit.assemble(text, path=path).notices
    assert ": note: using" in note
    assert note.endswith(f"{differs} would differ")


@pytest.mark.parametrize(
    ("path", "text", "lines"),
    [
        ("a.asm", "$macro m 0\nnop\n$endmacro\nmsb A, B", [1, 4]),
        ("a.vsml", vsml(0xA004, 0xC000, 0xF000), [1, 3]),
    ],
)
def test_signs_of_two_dialects(path, text, lines):
    error = refusal(text, path)[0]
    assert [error.line, error.notes[0].line] == lines
    assert all(f"line {line}" in error.message for line in lines)


@pytest.mark.parametrize(
    ("path", "content", "machine"),
    [
        ("a.vas", "a: BLTZ a\nBRA a", "vam:extended"),
        ("a.vas", 'HALT\nDAT\ns: ASCIIZ "a"\nBYTES 2', "vam:extended"),
        ("a.vas", "sys: BZE sys\nHALT\nDB 15, 0, 0, 0, 0", "vam:manual"),
        ("a.vam", bytes([15, 0, 0, 0, 0, 2, 0]), "vam:extended"),
        ("a.vam", bytes([13, 0, 0, 0, 5, 0]), "vam:original"),
        ("a.vam", bytes([13, 0x23, 0, 0, 0, 0]), "vam:manual"),
        ("a.hex", "1400\n9000\nc000\n0000", "vsm:2014"),
        ("a.hex", "1805\n9006\nf000\n0003", "vsm:manual"),
        ("a.hex", "1805\na400\nf000", "vsm:manual"),
    ],
)
def test_the_edition(path, content, machine):
    assert isakit.assemble(content, path=path).machine == machine


def test_the_directives_of_the_extended_vam():
    program = isakit.assemble('HALT\nDAT\nASCIIZ "hi"\nBYTES 2\nDB 1', "vam")
    assert program.words == [0, 18, 104, 105, 0, 0, 0, 1]


def test_a_source_gets_the_older_opcodes():
    assert isakit.assemble("a: JNEG b\nJUMP a\nb: HALT", "vsm:2014").words == [0xA004, 0x9000, 0xC000]


@pytest.mark.parametrize(
    ("tail", "words"),
    [("10 -1, 7 ; three", [10, 0xFFFF, 7]), ("0000000000000101 x\n101", [5, 101]), ("0", [0])],
)
def test_decimal_input_after_the_code(tail, words):
    assert isakit.assemble(vsml(0xF000, 0) + tail, path="a.vsml").image[2:] == words


@pytest.mark.parametrize(("tail", "cause"), [("00000101", "starts with 8"), ("70000", "does not fit")])
def test_input_that_is_neither(tail, cause):
    [error] = refusal(vsml(0xF000, 0) + tail, "a.vsml")
    assert (error.line, cause in error.message) == (3, True)


def test_vm16s_dialects_run_only_sys_differently():
    """So a hint in an image spares comparing its other instructions."""
    seconds = 0, 10, 16, 17
    words = [start << 5 | second for start in range(1 << 11) for second in seconds]
    program = isakit.Program.from_words("vm16:manual", [each for word in words for each in (word, 300, 400)])
    hints = [Sign(("original",), "", position=3 * index) for index in range(len(words))]
    found = differences(program, find_machine("vm16:original"), None, hints)
    assert {each.mnemonic for each in found} == {"sys"}
