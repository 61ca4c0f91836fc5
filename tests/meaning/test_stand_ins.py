"""The stand-ins agree with `isakit run`, and no command writes over one of its inputs."""

import os
import shutil
from pathlib import Path

import pytest

CASES = Path(__file__).with_name("cases")
EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.mark.parametrize(
    "source", [EXAMPLES / "vam/primes.vas", EXAMPLES / "vam/hanoi.vas", CASES / "later-opcodes.vas"]
)
def test_vas_and_vam_print_what_run_prints(shell, tmp_path, source):
    shutil.copy(source, tmp_path / "a.vas")
    status, printed, errors = shell("vas a.vas && vam a.vam", b"Z")
    assert (status, errors) == (0, "")
    assert printed.startswith(shell("isakit run a.vas", b"Z")[1] + "0000")


def test_vas_warns_where_the_image_cannot_show_its_dialect(shell, tmp_path):
    shutil.copy(CASES / "sub.vas", tmp_path)
    assert "vam -m vam:manual" in shell("vas sub.vas")[2]
    assert [shell(f"vam {option} sub.vam")[1][0] == "A" for option in ("-m vam:manual", "")] == [True, False]
    assert shell("vas -m vam:original sub.vas") == (0, "", "")


def test_a_source_for_the_original_assembler_keeps_its_meaning(shell, tmp_path):
    (tmp_path / "a.vas").write_text("L1:\n\tSUB R1,R2\n\tBAL R2,R3\n")
    assert "a.vas:2:2: warning: in vam:original" in shell("vas a.vas")[2]
    assert (tmp_path / "a.vam").read_bytes() == bytes([4, 0x12, 14, 0x23])


def test_vsm_takes_a_file_and_a_dialect(shell, tmp_path):
    (tmp_path / "a.vsa").write_text("READ n\nLOAD n\nNEG\nSTORE n\nWRITE n\nHALT")
    assert shell("vsm a.vsa", b"5")[1].startswith("65530\n")
    assert shell("vsm -m vsm:manual a.vsa", b"5")[1].startswith("-5\n")
    assert shell(f"binstr2hex < {CASES / 'edition-2014.vsml'} | vsm")[1].startswith("10\n")


def test_vm16asm_takes_a_dialect(shell, tmp_path):
    (tmp_path / "a.asm").write_text("msb A, B\nhalt")
    assert [shell(f"vm16asm {option} a.asm")[0] for option in ("", "-m vm16:original")] == [255, 0]


@pytest.mark.parametrize("line", ["vam -m avm a.vam", "vas -m", "vsm -m vsm:2015"])
def test_a_wrong_dialect(shell, line):
    status, _, errors = shell(line)
    assert (status > 0, errors.startswith("error: ")) == (True, True)


@pytest.mark.parametrize(
    "line",
    [
        "isakit run main.asm --state main.asm",
        "isakit run main.asm --screenshot lib.asm",
        "isakit run main.asm --state twin",
        "isakit run main.asm --input in.txt --state in.txt",
        "isakit run main.asm --state in.txt < in.txt",
        "isakit run -m lmc.py reverse.lmc --state lmc.py",
        "isakit asm main.asm --listing ./lib.asm",
        "echo screenshot lib.asm | isakit debug main.asm",
        "echo screenshot in.txt | isakit debug main.asm --input in.txt",
        "vas a.vas",
        "vm16asm b.asm",
    ],
)
def test_an_input_is_never_overwritten(shell, tmp_path, line):
    files = {"main.asm": "< lib.asm\n", "lib.asm": "HLT\n", "in.txt": "0", "a.vas": "HALT", "b.asm": "halt"}
    files |= {name: (EXAMPLES / "lmc" / name).read_text() for name in ("lmc.py", "reverse.lmc")}
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    os.symlink("a.vas", tmp_path / "a.vam")
    os.symlink("b.asm", tmp_path / "b.h16")
    os.link(tmp_path / "lib.asm", tmp_path / "twin")  # One file by two names, as letter case is on macOS.
    assert "it is an input of this command" in shell(line)[2]
    assert {name: (tmp_path / name).read_text() for name in files} == files
