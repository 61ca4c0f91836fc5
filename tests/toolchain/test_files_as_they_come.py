import codecs
import random

import pytest

import isakit
from isakit.files.text import decode, is_surely_binary, tidy

SAMPLES = ["vam/hanoi.vas", "avm/pascal.avm", "vsm/reverse.vsa", "vsm/gcd.vsml"]
SAMPLES += ["vm16/primes.asm", "vm16/hanoi.asm", "fml/sunset.asm"]
COMMENT = {"vam": "\\", "avm": "\\", "vsm": ";", "vm16": ";", "fml": "\\"}

SAVED_AS = {
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16, big-endian": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "UTF-16 with no mark": lambda text: text.encode("utf-16-le"),
    "UTF-16 and a DOS end of file": lambda text: text.encode("utf-16") + b"\x1a",
    "Latin-1": lambda text: text.encode("latin-1", "replace"),
    "Windows-1252": lambda text: text.encode("cp1252"),
    "tabs": lambda text: text.replace("   ", "\t").encode(),
    "no-break spaces": lambda text: text.replace(" ", "\xa0").encode(),
    "no-break spaces in Windows-1252": lambda text: text.replace(" ", "\xa0").encode("cp1252"),
    "trailing spaces": lambda text: text.replace("\n", " \t\n").encode(),
    "empty lines": lambda text: ("\n" + text.replace("\n", "\n\n")).encode(),
    "no final newline": lambda text: text.rstrip().encode(),
    "DOS end of file": lambda text: text.rstrip().encode() + b"\x1a",
}


@pytest.mark.parametrize("form", SAVED_AS)
@pytest.mark.parametrize("sample", SAMPLES)
def test_the_same_words(tmp_path, examples, sample, form):
    clean = examples / sample
    text = clean.read_text().replace("\n", f" {COMMENT[clean.parent.name]} café … 5 €\n", 1)
    saved = tmp_path / clean.name.upper()
    saved.write_bytes(SAVED_AS[form](text))
    assert isakit.load(saved).words == isakit.load(clean).words


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.vas", b"", "the file is empty"),
        ("a.vam", b"", "the file is empty"),
        ("a.avm", b"\\ only a comment\n", "the file is empty"),
        ("a.rom", bytes(13), "truncated: its last word has 5 of its 8 bytes"),
        ("a.vam", b"start: LDA 1(R0),R1\n  HALT\n", "this is source text"),
        ("a.rom", "1 2 + dup ret".encode("utf-16"), "this is source text"),
        ("a.vas", bytes([9, 1, 0, 0, 0, 5, 0]), "this is a binary file"),
        ("a.txt", b"HALT", "no machine has files that end in .txt"),
        ("a.hex", b":0100000002FD\n:00000001FF\n", "does not say which machine"),
    ],
)
def test_what_is_broken_is_named(tmp_path, name, content, cause):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(isakit.Error, match=f"{name}: error: .*{cause}"):
        isakit.load(tmp_path / name)


def test_no_text_is_taken_for_binary_without_decoding_it():
    chance, parts = (
        random.Random(1),
        [*(each.encode() for each in "\0\0\x1a\r\n a\u00a0\ufeff"), b"\xa0", b"\xff\xfe"],
    )
    files = [b"".join(chance.choices(parts, k=chance.randrange(7))) for _ in range(5000)]
    binary = [*filter(is_surely_binary, files)]
    assert len(binary) > 100
    assert all("\0" in tidy(decode(each)) for each in binary)


def test_a_folder_and_a_missing_file(tmp_path):
    (tmp_path / "folder.vas").mkdir()
    with pytest.raises(isakit.Error, match="this is a folder"):
        isakit.load(tmp_path / "folder.vas")
    with pytest.raises(isakit.Error, match=r"no such file; did you mean `folder\.vas`"):
        isakit.load(tmp_path / "fodler.vas")


def test_a_source_past_the_limit(tmp_path):
    with open(tmp_path / "huge.vas", "wb") as file:
        file.truncate((32 << 20) + 1)
    with pytest.raises(isakit.Error, match="larger than the limit of 32 MB"):
        isakit.load(tmp_path / "huge.vas")
