"""Legal programs whose run plainly goes wrong, and programs that only look so."""

from pathlib import Path

import pytest

import isakit

LMC = str(Path(__file__).parents[2] / "examples/lmc/lmc.py")


def found(text, machine):
    return [(each.line, each.name) for each in isakit.assemble(text, machine).warnings]


@pytest.mark.parametrize(
    ("machine", "text", "line", "name"),
    [
        ("vam", "n: DW 5\nLDI n,R1\nHALT", 1, "starts-in-data"),
        ("fml", "#n\n: 5\nMOV $n x\nHLT", 2, "starts-in-data"),
        (LMC, "n DAT 5\nLDA n\nHLT", 1, "starts-in-data"),
        ("vam", 'LDA 1,R1\nTRAP\ns: DB "hi"', 2, "falls-into-data"),
        ("vm16", "move A, n\nsys #$12\n.data\nn: 5", 2, "falls-into-data"),
        ("vm16", "l: dbnz A, l\n.data\nn: 5", 1, "falls-into-data"),
        ("vsm", "LOAD n\nSTORE 1024\nn: DW 7", 2, "falls-into-data"),
        (LMC, "INP\nSTA n\nOUT\nn DAT", 3, "falls-into-data"),
        ("fml", "MOV 1 x", 1, "runs-off-end"),
        ("vm16", "call f\nhalt\nf: inc A", 3, "runs-off-end"),
        ("vm16", "l: inc A\ndbnz B, l", 2, "runs-off-end"),
        ("vm16", "skeq A, B\ninc A\nmove A, #5\nhalt", 1, "inside-instruction"),
        ("vm16", "skeq A, B\ninc A\ninc B\nhalt", 1, "skips-two"),
        ("vam", "BNZ 7\nLDA 1,R1\nHALT", 1, "inside-instruction"),
        ("vsm", "JUMP 2\nJUMP 5\nLOAD #1\nHALT", 2, "inside-instruction"),
        ("vsm", "JUMP 3\nLOAD #1\nHALT", 1, "inside-instruction"),
    ],
)
def test_plainly_wrong(machine, text, line, name):
    assert found(text, machine) == [(line, name)]


@pytest.mark.parametrize(
    ("machine", "text"),
    [
        ("vam", "TRAP"),
        ("vam", "a: LDR R0,R0\nBZE a\nn: DW 1"),
        ("vam", "a: BZE a\nBNZ a\nn: DW 1"),
        ("vam", "a: BZE e\nLDA 1(R1),R1\nBNZ a\nn: DW 1\ne: HALT"),
        ("vam", "DB 2\nHALT"),
        ("vam", "n: DW 1"),
        ("vm16", "sys #$71\n.data\nn: 1"),
        ("vm16", "skeq A, B\nret\nnop\nl: skne A, B\njump l\nhalt"),
        ("vm16", 'call p\n.text\n"hi\\0"\n.code\np: halt'),
        ("vm16", "halt\ninc A\n.data\nn: 1"),
        ("fml", "SEQ x y\nMOV 1 x\nHLT"),
        ("fml", "JMP end\n#f\nRET\n#end\nNOP"),
        (LMC, "LDA i\nSTA slot\nslot DAT\nHLT\ni OUT"),
    ],
)
def test_right_as_it_is(machine, text):
    assert found(text, machine) == []


@pytest.mark.parametrize(
    ("text", "left"),
    [
        ("skeq A, B ; isakit: allow skips-two\ninc A\ninc B", ["runs-off-end"]),
        ("skeq A, B\ninc A ; isakit: allow skips-two\ninc B", ["runs-off-end", "skips-two"]),
        ("; isakit: allow skips-two, runs-off-end\nskeq A, B\ninc A\ninc B", []),
    ],
)
def test_a_comment_silences_a_warning(text, left):
    assert sorted(name for _, name in found(text, "vm16")) == left


@pytest.mark.parametrize("command", ["run --max-steps 9", "asm", "disasm", "debug"])
def test_every_command_shows_them(shell, tmp_path, command):
    (tmp_path / "a.asm").write_text(".data\nn: 7\n.code\nhalt")
    assert "a.asm:2:1: warning: the run starts here" in shell(f"isakit {command} a.asm")[2]


def test_a_run_past_the_end_says_so_once(shell, tmp_path):
    (tmp_path / "a.asm").write_text("move A, #5\nsys #$12")
    _, printed, errors = shell("isakit run a.asm --max-steps 20000")
    assert (printed, errors.count("warning"), "past its end, at a.asm:2" in errors) == ("55555", 1, True)
