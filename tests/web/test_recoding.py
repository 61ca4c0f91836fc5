"""Saving changes only the bytes of what was edited."""

import random

import pytest

from isakit.files.text import decode, tidy
from isakit.web.recoding import recode

JAPANESE = "LOAD #1 ; 日本語、表示。\r\nNOP ; ア・ソ\r\nHALT ; 終わり\r\n"
EUROPEAN = "LOAD #1 ; Grüße\u00a0à tous\nNOP ; é\nHALT ; ñ\n"
MIXED = "LOAD #1 ; a\r\nNOP ; b\rHALT ; c\n"
FILES = [
    (JAPANESE, "shift_jis"),
    (JAPANESE, "euc_jp"),
    (JAPANESE, "utf-8-sig"),
    (JAPANESE, "utf-16"),
    ("LOAD #1 ; привет\nNOP ; Ѓ\nHALT ; мир", "cp1251"),
    (EUROPEAN, "latin-1"),
    (EUROPEAN, "utf-8"),
    (EUROPEAN, "utf-16-le"),
    (f"\ufeff{MIXED}", "utf-16-be"),
    (EUROPEAN, "utf-32"),
    (MIXED, "ascii"),
    (f"{MIXED}\x1a\x1a", "ascii"),
]


def shown(content):
    return tidy(decode(content))


@pytest.mark.parametrize(("text", "encoding"), FILES, ids=[encoding for _, encoding in FILES])
def test_an_edit_changes_nothing_else(text, encoding):
    content = text.encode(encoding)
    assert recode(shown(content), content) == content
    for old, new in (("#1", "#22"), ("NOP", "WRITE n"), ("LOAD", " LOAD")):
        assert recode(shown(content).replace(old, new), content) == text.replace(old, new).encode(encoding)


@pytest.mark.parametrize(
    ("old", "text", "new"),
    [
        (b"", "é\n", "é\n".encode()),
        (b"a\r\nb\r\nc\n", "a\nnew\nb\nc\n", b"a\r\nnew\r\nb\r\nc\n"),
        (b"\xe9\n", "é\nü\n", b"\xe9\n\xfc\n"),
        (b"\xe9\n", "é\n→\n", b"\xe9\n" + "→\n".encode()),
        (b"\xe9\n", "é\nÃ©\n", b"\xe9\n" + "Ã©\n".encode()),
        (b"\x81a\nb\nc\n", "b\nc\n\ufffda\n", b"b\nc\n\x81a\n"),
        (b"\xef\xbb\xbfa\nb\n", "b\n", b"\xef\xbb\xbfb\n"),
        (b"a\rb\n\n", "a\n\n", b"a\r\r"),
        ("a\n".encode("utf-16") + b"\x1a", "a\nb\n", "a\nb\n".encode("utf-16") + b"\x1a"),
    ],
)
def test_new_lines_are_written_as_the_others(old, text, new):
    assert recode(text, old) == new


def test_random_edits_of_random_bytes():
    """Lines are told apart by a number, so each that is kept has to be found again with its bytes."""
    chance = random.Random(16)
    pieces = [b"a", b" ", b"\x81", b"\xa0", b"\xe9", "é".encode(), "\u00a0".encode(), "\ufeff".encode()]
    for _ in range(200):
        lines = [
            b"%d:%s%s"
            % (number, b"".join(chance.choices(pieces, k=4)), chance.choice([b"\n", b"\r\n", b"\r"]))
            for number in range(8)
        ]
        kept = chance.sample(lines, chance.randrange(9))
        edited = [shown(line) for line in kept]
        for added in chance.choices(["\n", "x\n", "é→\n", "Ã©\n"], k=3):
            edited.insert(chance.randrange(len(edited) + 1), added)
        content = recode("".join(edited), b"".join(lines))
        assert shown(content) == "".join(edited)
        assert all(line in content for line in kept)


def test_a_long_file_of_equal_lines():
    old = b"NOP\r\n" * 50_000
    assert recode("a\n" + shown(old) + "b\n", old) == b"a\r\n" + old + b"b\r\n"
