from pathlib import Path

import pytest

import isakit
from isakit.cli.standins import vm16asm

WITH_GAP = ".org $100\nhalt\n.org $106\n.data\n1 2 3"


@pytest.mark.parametrize(
    ("dialect", "records"),
    [("manual", ":201060000010002\n:10108000003"), ("original", ":3010600000100020003")],
)
def test_h16_leaves_gaps_out(command, dialect, records):
    Path("a.asm").write_text(WITH_GAP)
    assert command("asm", "a.asm", "-m", f"vm16:{dialect}", "-o", "a.h16").status == 0
    assert Path("a.h16").read_text() == f":200000101000108\n:10100001C00\n{records}\n:00000FF"
    program = isakit.load("a.h16")
    assert (program.origin, program.words) == (0x100, [0x1C00, 0, 0, 0, 0, 0, 1, 2, 3])


def test_com_is_little_endian_and_only_for_its_origin(command):
    Path("a.asm").write_text(".org $100\njump $1234")
    command("asm", "a.asm", "-o", "a.com")
    assert Path("a.com").read_bytes() == bytes.fromhex("0012 3412")
    program = isakit.load("a.com")
    assert (program.origin, program.words) == (0x100, [0x1200, 0x1234])
    Path("a.asm").write_text("halt")
    assert "begin it with `.org $100`" in command("asm", "a.asm", "-o", "a.com").err


def test_h16_records_may_come_in_any_order_and_other_types_are_skipped():
    program = isakit.assemble(":10003001c00\r\n:1000007FFFF\r\n:10001000001\r\n:00000FF\r\n", path="a.H16")
    assert (program.origin, program.words) == (1, [1, 0, 0x1C00])


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.h16", b":10000001C00", "the image is truncated"),
        ("a.h16", b":20000001C00\n:00000FF", "this record is truncated"),
        ("a.h16", b":10000001G00\n:00000FF", "1:10: error: `G` is not a hex digit"),
        ("a.h16", b":9000000\n:00000FF", "at most 8 words"),
        ("a.h16", b":2FFFF0000010002\n:00000FF", "too large"),
        ("a.h16", b"halt", "this is no .h16 image"),
        ("a.h16", b"", "the file is empty"),
        ("a.asm", b":10000001C00\n:00000FF", "starts like a .h16 image"),
        ("a.com", b"\0\0\0", "truncated"),
        ("a.com", b"nop\nhalt\n\n", "this is source text"),
    ],
)
def test_broken_images(name, content, cause):
    with pytest.raises(isakit.Error, match=cause):
        isakit.assemble(content, path=name)


@pytest.mark.parametrize(
    ("words", "dialect"),
    [
        ("2015 0001", "original"),  # move A, [X+1]
        ("1200 0003 0000 9C01", "original"),  # msb, after a jump
        ("1C00 2015 0001", "manual"),  # after halt
        ("2010 9C01", "manual"),  # an operand's word
        ("2815 0A94", "manual"),  # a field that inc does not use, and the number of a sys
    ],
)
def test_only_reachable_code_proves_original(words, dialect):
    record = f":{len(words.split())}000000{words.replace(' ', '')}"
    assert isakit.assemble(f"{record}\n:00000FF", path="a.h16").machine == f"vm16:{dialect}"


def test_the_stand_in_reports_and_lists_like_the_original(command):
    Path("lib.asm").write_text('.code\nret\n.text\nhi: "Hi"\n')
    Path("a.asm").write_text(
        '$macro go 1\n call %1\n$endmacro\n.org $100\n\ntop: ; c\n go lib\n$include "lib.asm"'
    )
    status, out, err = command("a.asm", "-cls", main=vm16asm.main)
    assert (status, err) == (0, "")
    assert out.splitlines()[2:] == [
        " - read a.asm...",
        " - import lib.asm...",
        " - write a.lst...",
        " - write a.com...",
        "",
        "Symbol table:",
        " - a.top                    = 0100",
        " - lib.start                = 0102",
        " - lib.hi                   = 0103",
        "",
        "Code start address: $0100",
        "Last used address:  $0104",
        "Code size: $0005/5 words",
        "",
    ]
    assert isakit.load("a.com").words == [0x1600, 0x102, 0x1800, 0x48, 0x69]
    assert Path("a.lst").read_text().splitlines()[3:] == [
        ";############ File: a.asm ############",
        "; $macro go 1",
        ".org $100",
        "",
        "top: ; c",
        "0100: 1600, 0102    call lib",
        "",
        ";############ File: lib.asm ############",
        ".code",
        "0102: 1800          ret",
        ".text",
        'hi: "Hi"',
        "0103: 0048, 0069",
    ]


def test_the_stand_in_counts_no_gaps_in_h16(command):
    Path("a.asm").write_text(WITH_GAP)
    assert "Code size: $0004/4 words" in command("a.asm", "--tbl", main=vm16asm.main).out
    assert Path("a.tbl").read_text().endswith("0x0001, 0x0002, \n0x0003")


def test_the_stand_in_fails_with_255_and_keeps_old_files(command):
    Path("a.asm").write_text("move 1, 2")
    Path("a.h16").write_text("old")
    status, _, err = command("a.asm", "--lst", main=vm16asm.main)
    assert (status, Path("a.h16").read_text(), Path("a.lst").exists()) == (255, "old", False)
    assert err.startswith("a.asm:1:1: error: an instruction of three words")
    assert command("absent.asm", main=vm16asm.main).status == 255
    assert command(main=vm16asm.main).status == 0
