"""Small programs as people write them: each does what its author meant, or is told why not."""

from pathlib import Path

import pytest

import isakit

CASES = Path(__file__).with_name("cases")
EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.mark.parametrize(
    ("name", "given", "output"),
    [
        ("sub.vas", b"", b"A"),
        ("at-label.asm", b"", b"7"),
        ("leading-zero.asm", b"", b"9"),
        ("edition-2014.vsml", b"", b"10\n"),
        ("later-opcodes.vas", b"Z", b"Z"),
        ("decimal-input.vsml", b"", b"42\n"),
        ("line-length.asm", b"abc\r\n", b"3"),
        ("names.vsl", b"", b"5\n"),
        ("label-plus-one.asm", b"", b"6"),
        ("label-in-macro.asm", b"", b""),
        ("product.vas", b"", b""),
    ],
)
def test_it_runs(name, given, output):
    program = isakit.load(CASES / name)
    vm = isakit.VM(program, given)
    assert (vm.run(1000).reason, vm.output, program.warnings) == ("halt", output, [])


@pytest.mark.parametrize(
    ("name", "line", "words"),
    [
        ("sub-and-bra.vas", 3, ["R1 - R15", "R15 - R1", "\\ isakit: vam:original"]),
        ("putchar.asm", 2, ["the string at A", "the character A", "; isakit: vm16:original"]),
        ("skip-one-word.asm", 2, ["skips lines 3 and 4"]),
        ("data-first.asm", 2, ["starts here, in data"]),
        ("no-halt.asm", 2, ["past the program's end"]),
        ("main-not-first.vsl", 2, ["main"]),
        ("typo.vsa", 3, ["totl"]),
        ("label-named-x.asm", 6, ["register"]),
        ("accents.asm", 5, ["\u2019"]),
    ],
)
def test_it_is_warned_of(name, line, words):
    [message] = [each.message for each in isakit.load(CASES / name).warnings if each.line == line]
    assert [word for word in words if word not in message] == []


@pytest.mark.parametrize(
    ("name", "line", "word"),
    [
        ("three-words.asm", 1, "line 2"),
        ("one-mov.asm", 3, "move"),
        ("hash-comment.asm", 1, ";"),
        ("curly-quotes.asm", 5, '"'),
        ("octal-escape.vsl", 1, "\\033"),
        ("hex-words.vsml", 1, ".hex"),
    ],
)
def test_one_error_names_the_cause(name, line, word):
    with pytest.raises(isakit.SourceError) as raised:
        isakit.load(CASES / name)
    [error] = [each for each in raised.value.diagnostics if each.severity == "error"]
    assert (error.line, word in error.message) == (line, True)


def test_a_bare_brk_breaks():
    assert isakit.VM(isakit.load(CASES / "bare-brk.asm")).run().reason == "break"


@pytest.mark.parametrize(
    "path",
    [
        path
        for path in EXAMPLES.glob("*/*.*")
        if path.parent.name != "assignment" and path.suffix not in (".py", ".toml", ".md")
    ],
    ids=lambda path: f"{path.parent.name}/{path.name}",
)
def test_no_example_is_warned_of(path):
    own = next(path.parent.glob("*.py"), None)
    assert isakit.load(path, own and str(own)).warnings == []


@pytest.mark.parametrize("name", ["vm16/hanoi.asm", "fml/hello.asm", "vsl/gcd.vsl", "vsm/gcd.vsml"])
def test_notepad_s_extra_extension(tmp_path, name):
    copy = tmp_path / f"{Path(name).name}.txt"
    copy.write_bytes((EXAMPLES / name).read_bytes())
    assert isakit.load(copy).words == isakit.load(EXAMPLES / name).words


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_input_from_a_file(shell, tmp_path, encoding):
    (tmp_path / "a.vsa").write_text("READ n\nWRITE n\nREAD n\nWRITE n\nHALT")
    (tmp_path / "in.txt").write_text("12\r\n-3\r\n", encoding, newline="")
    assert shell("isakit run --quiet a.vsa --input in.txt", b"99") == (0, "12\n-3\n", "")


def test_missing_input_is_refused(shell):
    status, _, errors = shell(f"isakit run {CASES / 'sub.vas'} --input none.txt")
    assert (status, errors.startswith("none.txt: error: the input cannot be read")) == (2, True)
