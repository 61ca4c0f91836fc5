import io
import runpy
import sys
from pathlib import Path

import pytest

import isakit
from isakit.cli.standins import binstr2hex, vas
from isakit.registry import BUILT_IN


@pytest.mark.parametrize(
    ("sample", "extension"),
    [
        *(("vam/hanoi.vas", extension) for extension in (".vam", ".hex", ".bin", ".vas")),
        *(("avm/pascal.avm", extension) for extension in (".ROM", ".ihex", ".avm")),
        *(("vsm/reverse.vsa", extension) for extension in (".vsml", ".hex", ".ihx", ".vsa")),
    ],
)
def test_every_format_reads_back(command, examples, sample, extension):
    assert command("asm", examples / sample, "-o", f"out{extension}") == (0, "", "")
    assert isakit.load(f"out{extension}", sample[:3]).words == isakit.load(examples / sample).words


@pytest.mark.parametrize(
    ("name", "text", "extension", "expected"),
    [
        ("a.vas", "ORG 16\nADD R1,R2", "ihex", ":020010000312D9\n:00000001FF\n"),
        ("a.vas", "ORG 16\nADD R1,R2", "memh", "@10\n03\n12\n"),
        ("a.avm", "dup", "ihex", ":080000000E00000000000000EA\n:00000001FF\n"),
        ("a.vsa", "HALT\nINPUT 10", "hex", "f000\n0000\n000a\n"),
    ],
)
def test_formats(command, name, text, extension, expected):
    Path(name).write_text(text)
    assert command("asm", name, "--format", extension) == (0, expected, "")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("\n:020010000312D8\n:00000001FF", "2:1: this record's checksum is wrong"),
        (":020010000312D9\n", "0:0: the image is truncated"),
        (":02000004FFFFFC\n:020010000312D9\n:00000001FF", "0:0: the program is too large"),
    ],
)
def test_broken_intel_hex(errors, text, cause):
    assert errors(text, "vam", path="a.ihex")[0].startswith(cause)


def test_listing_and_symbols(command):
    Path("a.vas").write_text("N = 7\nstart: LDA N,R1 \\ seven\n       HALT\nend:\n")
    assert command("asm", "a.vas", "--listing", "a.lst", "--symbols", "a.sym").status == 0
    assert Path("a.lst").read_text() == (
        "                            1  N = 7\n"
        "0000  09 01 00 00 00 07     2  start: LDA N,R1 \\ seven\n"
        "0006  00                    3         HALT\n"
        "                            4  end:\n"
    )
    assert Path("a.sym").read_text() == "start  label     0000\nend    label     0007\nN      constant  7\n"


@pytest.mark.parametrize(
    ("text", "arguments", "cause"),
    [
        ("HLAT", ["-o", "a.vam"], "did you mean `HALT`?"),
        ("HALT", ["-o", "a.vam", "--listing", "missing/a.lst"], "missing/a.lst: error: cannot write it"),
        ("HALT", ["-o", "a.vas"], "it is an input of this command"),
        ("HALT", ["-o", "a.vam", "--symbols", "a.vam"], "named for two outputs"),
        ("HALT", ["-o", "a.rom"], "vam, which has no format .rom"),
        ("ORG 4\nHALT", ["-o", "a.vam"], "loaded at address 0, but the program starts at 4"),
    ],
)
def test_a_failure_changes_no_file(command, text, arguments, cause):
    files = {"a.vas": text, "a.vam": "old"}
    for name, content in files.items():
        Path(name).write_text(content)
    outcome = command("asm", "a.vas", *arguments)
    assert (outcome.status, cause in outcome.err) == (2, True)
    assert {path.name: path.read_text() for path in Path().iterdir()} == files


def test_the_output_picks_the_machine_where_the_input_suits_any(command):
    Path("a.vsl").write_text("FUNC main() { PRINT 1 }")
    assert command("asm", "a.vsl", "-o", "a.avm").status == 0
    assert command("asm", "a.avm", "-o", "a.hex").status == 0
    assert command("asm", "a.hex", "-o", "a.rom").status == 0
    assert isakit.load("a.rom").words == isakit.load("a.vsl", "avm").words


def test_a_dialect_that_an_image_loses_is_pointed_out(command):
    Path("a.avm").write_text("dup ;")
    assert "a.rom: note: an image cannot show" in command("asm", "a.avm", "-o", "a.rom").err


def test_disasm_follows_the_code(command):
    Path("a.vam").write_bytes(bytes.fromhex("0901 00000014  0902 0000000f  0d23 00  0c 00000000  48692100"))
    outcome = command("disasm", "a.vam", "-m", "vam:manual")
    assert [" ".join(line.rpartition(" \\ ")[0].split()) or line for line in outcome.out.splitlines()][
        :8
    ] == [
        "\\ isakit: vam:manual",
        "LDA at_0014,R1",
        "LDA sub_000f,R2",
        "BAL R2,R3",
        "HALT",
        "sub_000f:",
        "BNZ sub_000f",
        "at_0014:",
    ]
    assert 'DB   "Hi!\\0"' in outcome.out


def test_machines(command, lmc):
    rows = [line.split() for line in command("machines").out.splitlines()]
    assert ["vsm", "manual", "original", "2014", ".vsa", ".vsml", ".hex", "Very", "Simple", "Machine"] in rows
    assert ["ADD", "a", "1aa"] in [
        line.split()[:3] for line in command("machines", "-m", lmc).out.splitlines()
    ]


def test_vas(command):
    Path("a.vas").write_text(" BAL R2,R3\n")
    assert command("a.vas", main=vas.main) == (0, "", "")
    assert Path("a.vam").read_bytes() == b"\x0e\x23"
    assert command(main=vas.main) == (0, "", "vas: single argument expected\n")
    assert command("a.txt", main=vas.main) == (0, "", 'vas: source file must end in ".vas".\n')
    Path("a.vas").write_text(" BAL R2\n")
    assert command("a.vas", main=vas.main).status == 1
    assert Path("a.vam").read_bytes() == b"\x0e\x23"


@pytest.mark.parametrize(
    ("given", "status", "printed"),
    [(b"0011010000001010 READ\r\n\n1111000000000000", 0, "340a\nf000\n"), (b"", 0, ""), (b"0011\n", 1, "")],
)
def test_binstr2hex(command, monkeypatch, given, status, printed):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(given)))
    assert command(main=binstr2hex.main)[:2] == (status, printed)


@pytest.mark.parametrize("name", BUILT_IN)
def test_the_tables_in_the_docs_are_current(examples, name):
    script = runpy.run_path(str(examples.parent / "scripts" / "instruction_tables.py"))
    page = (script["PAGES"] / f"{name}.md").read_text(encoding="utf-8")
    assert script["table"](name, "instructions") in page, "run python scripts/instruction_tables.py"
    assert page == script["current"](name)


def test_a_source_with_no_words_has_a_listing(command):
    Path("names.asm").write_text("!a = 3\n")
    outcome = command("asm", "names.asm", "--listing", "-")
    assert (outcome.status, outcome.out.split()) == (0, ["1", "!a", "=", "3"])


def test_vsl_asks_which_machine_an_asm_is_for(command, examples):
    assert "for .asm, add -m vm16 or -m fml" in command("asm", examples / "vsl/gcd.vsl", "-o", "gcd.asm").err


def test_intel_hex_of_more_than_64_kilobytes(command):
    Path("far.vas").write_text("ORG 5\nDB 1\nORG 65535\nDB 2, 3, 4, 5, 6, 7, 8\nORG 140000\nDB 9")
    assert command("asm", "far.vas", "-o", "far.ihex").status == 0
    image = isakit.load("far.ihex", "vam")
    assert (image.origin, image.words) == (5, isakit.load("far.vas").words)
