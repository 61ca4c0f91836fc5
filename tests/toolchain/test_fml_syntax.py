import gc
from pathlib import Path

import pytest

import isakit
from isakit.assembler import Source
from isakit.isa import InstructionSet
from isakit.machines.fml import ORIGINAL, images, proofs


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("NOP\nret\nHLT", [0x0088, 0x3088, 0xB088]),
        ("ADD s X\nMOV $y $s", [0x0301, 0xC064]),
        ("SUB -1 $0xF0_0000 \\ a comment", [0x0437, -1, 0xF00000]),
        ("SOO my_-place.1\n# my-place.1 // the same name", [0x9038, 2]),
        ("_MOV_ __ si_ze $_x\n! size= 0x10\n___", [0xC035, 16]),
        (':-5\n: 0xFFFFFFFF\n#here\n: here\n: ""', [-5, -1, 2]),
        (': "a_\\//"b" \\ "a comment"', [*b'a_\\//"b']),
    ],
)
def test_statements(text, expected):
    assert isakit.assemble(text, "fml:manual").words == expected


def test_original_exchanges_the_codes_but_not_the_cells():
    assert isakit.assemble("SUB 1 $2\nJMP x", "fml:original").words == [0x0473, 1, 2, 0x1081]


def test_pointers_lie_behind_the_image():
    program = isakit.assemble("@cc\n@bb + 3\n@aa\nHLT", "fml:manual")
    assert (program.words, program.labels) == ([0xB088], {"cc": 2, "bb": 3, "aa": 8})


@pytest.mark.parametrize(("count", "order"), [(12, "pqrghijklmno"), (13, "ghijklmnopqrt")])
def test_original_orders_pointers_by_their_hash(count, order):
    # A one-letter name's hash is its code; `p` is 112, a multiple of 16 but not of 32.
    text = "".join(f"@{name}\n" for name in reversed("ghijklmnopqrt"[:count]))
    labels = isakit.assemble(text + "HLT", "fml:original").labels
    assert "".join(sorted(labels, key=labels.get)) == order


def test_sources_are_included_once_and_cells_each_time(tmp_path):
    (tmp_path / "sub").mkdir()
    (tmp_path / "sub/my_cells.MEM").write_bytes(b"1\r\n\r\n -2 \r\n0x1_0 // three\r\n\x1a")
    (tmp_path / "sub/part.asm").write_text("< ../main.asm\n< my_cells.MEM\n<my_cells.MEM \\ again")
    (tmp_path / "main.asm").write_text("HLT\n< sub/part.asm\n< sub/part.asm\n#end\n: end")
    assert isakit.load(tmp_path / "main.asm").words == [0xB088, 1, -2, 16, 1, -2, 16, 7]


def test_a_large_file_of_cells(tmp_path):
    cells = [index * 7919 % 5000 - 100 for index in range(150_000)]
    (tmp_path / "a.fml").write_text("\n".join(map(str, cells)))
    assert isakit.load(tmp_path / "a.fml").words == cells


def test_an_included_picture_stays_compact_and_its_file_is_let_go(tmp_path):
    (tmp_path / "a.mem").write_text("4095\n" * 100)
    gc.collect()
    gc.disable()
    try:
        program = isakit.assemble("#l\nSEQ x 0\nJMP l\nHLT\n< a.mem", "fml", path=tmp_path / "a.asm")
        kept = [each for each in gc.get_objects() if type(each) is Source and each.name.endswith("a.mem")]
    finally:
        gc.enable()
    isakit.VM(program).run(10)
    assert (kept, program.held.itemsize) == ([], 4)
    assert program.image[-1] is program.image[-100]


def test_the_ends_of_a_cell_s_range():
    assert isakit.assemble("-2147483648\n4294967295\n-0", path="a.fml").words == [-(2**31), -1, 0]
    for row in ("-2147483649", "4294967296", "--1", "-"):
        with pytest.raises(isakit.Error, match=r"a\.fml:2:1: "):
            isakit.assemble(f"0\n{row}", path="a.fml")


def test_an_image_is_parsed_once_whatever_its_dialect(monkeypatch):
    words = isakit.assemble("#l\nJMP l", "fml:original").words
    parsed, parse = [], images._cells_in
    monkeypatch.setattr(images, "_cells_in", lambda *arguments: parsed.append(1) or parse(*arguments))
    program = isakit.assemble("\n".join(map(str, words)), path="a.fml")
    assert (program.machine, program.words, len(parsed)) == ("fml:original", words, 1)


def test_a_bad_cell_is_shown_in_its_own_file(tmp_path):
    (tmp_path / "a.mem").write_text("1\n\n2x\n4294967296")
    with pytest.raises(isakit.Error, match=r"(?s)a\.mem:3:1: .*included here.*a\.mem:4:1: .*32 bits"):
        isakit.assemble("< a.mem", path=tmp_path / "a.asm")


def test_missing_cells_are_an_error_only_in_manual(errors):
    assert "there is no such file" in errors("< absent.mem\nHLT", "fml:manual")[0]
    program = isakit.assemble("< absent.mem\nHLT", "fml:original")
    assert (program.words, len(program.warnings)) == ([0xB088], 1)


def test_includes_may_not_nest_too_deep(tmp_path):
    for level in range(66):
        (tmp_path / f"{level}.asm").write_text(f"< {level + 1}.asm")
    with pytest.raises(isakit.Error, match="nested more than 64 deep"):
        isakit.load(tmp_path / "0.asm")


def test_a_comment_proves_original_even_in_an_include(tmp_path):
    (tmp_path / "part.asm").write_text("HLT // stop")
    assert isakit.assemble("< part.asm", path=tmp_path / "a.asm").machine == "fml:original"
    assert isakit.assemble(': "//"\nHLT \\ not // this', "fml").machine == "fml:manual"


@pytest.mark.parametrize(
    ("text", "machine"),
    [
        ("  #start\nNOP", "fml"),
        ("!n = 1\nNOP", "fml"),
        ("NOP\n\tHLT", "fml"),
        ("mov 1 x\nhlt", "fml"),
        ("nop", "vm16"),
        ("; MOV is not an instruction here\nHALT", "vm16"),
        ("JMP: MOVE A, #1\nHLT = 5", "vm16"),
        ("$macro jmp 1\njump %1\n$endmacro\njmp 5", "vm16"),
    ],
)
def test_whose_source_it_is(text, machine):
    assert isakit.assemble(text, path="a.asm").description.name == machine


@pytest.mark.parametrize("dialect", ["manual", "original"])
@pytest.mark.parametrize("text", ["MOV 5 x\nADD -1 $7\nJMP 0", "SEQ x y\nHLT\nNOP\nINC x"])
def test_an_image_shows_its_dialect(command, text, dialect):
    Path("a.asm").write_text(text)
    command("asm", "a.asm", "-m", f"fml:{dialect}", "-o", "a.fml")
    expected, program = isakit.assemble(text, f"fml:{dialect}"), isakit.load("a.fml")
    assert Path("a.fml").read_text() == "".join(f"{word}\n" for word in expected.words)
    assert (program.machine, program.words) == (expected.machine, expected.words)


@pytest.mark.parametrize("words", [[0xB088, 0x1083, 0], [0x0333, 0x1083, 0x1083]])
def test_data_proves_nothing(words):
    assert isakit.assemble("\n".join(map(str, words)), path="a.fml").machine == "fml:manual"


@pytest.mark.parametrize(
    ("content", "cause"),
    [("MOV 1 x", "this is source text"), ("1 2", "one number a line"), ("\n", "the file is empty")],
)
def test_broken_images(content, cause):
    with pytest.raises(isakit.Error, match=cause):
        isakit.assemble(content, path="a.fml")


@pytest.fixture
def varied_rows(monkeypatch):
    """More different numbers than are remembered, in many chunks."""
    monkeypatch.setattr(images, "_CHUNK", 40)
    monkeypatch.setattr(images, "_MOST_REMEMBERED", 5)
    return [str(n) for n in range(-50, 50)]


@pytest.mark.parametrize(
    ("row", "words"),
    [("4294967295", [-1]), ("-2147483648", [-(2**31)]), ("", []), ("0x1_0", [16]), ("7 \\ seven", [7])],
)
def test_an_image_of_many_different_numbers(varied_rows, row, words):
    program = isakit.assemble("\n".join([*varied_rows, row, *varied_rows]), "fml", path="a.fml")
    assert program.words == [*range(-50, 50), *words, *range(-50, 50)]


@pytest.mark.parametrize("row", ["4294967296", "-2147483649", "1-2", "-", "+1", "1 2", "\u0663", "0" * 201])
def test_a_slip_amid_many_different_numbers(varied_rows, row):
    with pytest.raises(isakit.Error, match=r"a\.fml:101:"):
        isakit.assemble("\n".join([*varied_rows, row, *varied_rows]), "fml", path="a.fml")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("MVO x y", "1:1: there is no instruction `MVO`; did you mean `MOV`?"),
        ("loop:", "1:1: a label is written `#loop`"),
        ("INC x y", "1:7: INC takes one argument"),
        ("MOV x, y", "1:5: FML has no commas"),
        ("MOV x 5", "1:7: MOV cannot store to a plain number; the cell at that address is `$5`"),
        ("#loop\nJMP $lopo", "2:6: `lopo` is not defined; did you mean `loop`?"),
        ("@same\n#same", "2:2: `same` is defined twice"),
        ("#two words", "1:2: `two words` is not a name"),
        ("@x", "1:2: `x` cannot be a name"),
        ("!size\nJMP size", "1:2: a constant needs a value"),
        (": 4294967296", "1:3: 4294967296 does not fit in 32 bits"),
        (': "open', "1:3: a string must end with a quote"),
        ("< a.txt", "1:3: only a file that ends in .asm or .mem can be included"),
        ("@table+-1", "1:8: a pointer cannot reserve a negative number"),
        ("HLT\n@table+16777213", "2:2: the program is too large"),
    ],
)
def test_errors(errors, text, expected):
    (error,) = errors(text, "fml")
    assert error.startswith(expected)


def test_a_file_of_constants_gives_an_empty_image_and_a_warning():
    program = isakit.assemble("!size = 5", "fml")
    assert (program.words, program.constants, len(program.warnings)) == ([], {"size": 5}, 1)


def test_expressions_in_every_statement():
    text = """\
        !last = my-table + rows * 2
        !rows = 2
        !mask = 0xFF00_0000
        @my-table + rows * 4
        @next
        MOV $my-table+1 $last
        : mask >> 24
        : next - my-table"""
    assert isakit.assemble(text, "fml:manual").words == [0xC077, 7, 10, 255, 10]


def test_a_long_straight_image_is_not_decoded_cell_by_cell(monkeypatch):
    decoded, decode = [], InstructionSet.decode
    monkeypatch.setattr(
        InstructionSet, "decode", lambda *arguments: decoded.append(arguments) or decode(*arguments)
    )
    # The number is a HLT's cell, and the HLT may be skipped.
    text = "MOV x y\nMOV 0xB088 x\nSEQ x 1\nHLT\n" * 2000 + "INC x"
    words = isakit.assemble(text, "fml:original").image
    decoded.clear()
    assert proofs.image_proof(isakit.Program(ORIGINAL, words, 0)) == (
        "the INC at address 12000 marks bits 4 to 7 as unused"
    )
    assert len(decoded) < 10
    # A word's high half means nothing, so it does not make another kind.
    decoded.clear()
    words = [*(high << 16 | 0x1100 for high in range(2000)), words[-1]]
    assert "address 2000" in proofs.image_proof(isakit.Program(ORIGINAL, words, 0))
    assert len(decoded) == 2
