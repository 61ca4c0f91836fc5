"""A program that gcc built, in every tool."""

import json
import shutil
import subprocess
import sys
from pathlib import Path
from random import Random

import pytest

import isakit
from isakit.assembler.formats import image_format

ELF = Path(__file__).with_name("stored") / "factorial.elf"
SPEC = """
machine = "rv32"

[[case]]
call = "factorial"
arguments = [6]
returns = 720
preserves = ["s0", "x9"]
words = { calls = 6 }

[[case]]
call = "reverse"
arguments = ["table", 4]
words = { table = [2, 0x12345678, -1, 3] }
memory = { "table+4" = [0x78, 0x56] }
"""


def command(*words, input="", before=""):
    script = f'{before} exec "$@"'
    words = ["sh", "-c", script, "sh", sys.executable, "-m", "isakit", *map(str, words)]
    return subprocess.run(words, input=input, capture_output=True, text=True)


def test_the_exit_code_is_passed_on_if_that_is_asked_for(tmp_path):
    assert command("run", ELF, "--state", tmp_path / "state.json").returncode == 0
    assert json.loads((tmp_path / "state.json").read_text())["exit_code"] == 120
    assert (
        command("run", ELF, "--exit-code", "--engine", "native", before="ulimit -v 1000000;").returncode
        == 120
    )


def test_the_grader_calls_its_functions_in_a_small_address_space(tmp_path):
    (tmp_path / "spec.toml").write_text(SPEC)
    result = command("test", tmp_path / "spec.toml", ELF, before="ulimit -v 1000000;")
    assert (result.returncode, "2/2" in result.stdout) == (0, True), result.stdout + result.stderr


def test_the_debugger_knows_lines_calls_and_words():
    commands = (
        "break 8",
        "continue",
        "bt",
        "p table[2]",
        "p x2 == sp",
        "watch calls",
        "reverse-continue",
        "p calls",
    )
    shown = command("debug", ELF, input="\n".join(commands)).stdout
    for text in ("return 1;", "factorial.c:9", "factorial.c:21", "305419896", "_start"):
        assert text in shown


def test_the_profile_is_by_address():
    vm = isakit.VM(program := isakit.load(ELF), profile=True)
    vm.run()
    assert vm.inspector.step_counts()[program.labels["factorial"]] == 5


def test_sources_outside_the_root_are_not_read(tmp_path):
    (tmp_path / "inside").mkdir()
    (tmp_path / "inside" / "factorial.c").symlink_to(ELF.with_suffix(".c"))
    file = shutil.copy(ELF, tmp_path / "inside")
    assert isakit.load(file).lines
    assert not isakit.load(file, root=tmp_path / "inside").lines


@pytest.mark.parametrize("extension", [".elf", ".ihex"])
def test_an_image_keeps_its_segments_and_entry(tmp_path, extension):
    program, file = isakit.load(ELF), tmp_path / f"copy{extension}"
    file.write_bytes(image_format(program.description, extension).write(program))
    assert isakit.VM(isakit.load(file, "rv32")).run().exit_code == 120


def test_a_damaged_file_is_an_error_or_still_a_program(tmp_path):
    random, whole, refused = Random(0), ELF.read_bytes(), 0
    for _ in range(100):
        content = bytearray(whole[: random.choice([None, None, random.randrange(200, len(whole))])])
        for _ in range(3):
            content[random.randrange(random.choice([150, len(content)]))] = random.randrange(256)
        (tmp_path / "a.elf").write_bytes(content)
        try:
            isakit.VM(isakit.load(tmp_path / "a.elf")).run(max_steps=20)
        except isakit.Error:
            refused += 1
    assert 30 < refused < 100
