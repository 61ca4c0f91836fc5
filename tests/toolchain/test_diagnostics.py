import pickle

import pytest

import isakit
from isakit.assembler import Line, Mistake, Report, Source
from isakit.assembler.includes import Includes, nest


def error_in(text):
    with pytest.raises(isakit.SourceError) as raised:
        isakit.assemble(text, path="a.vas")
    return raised.value


def test_every_error_in_the_order_of_the_source():
    assert str(error_in("x:\tBZE nowhere\nx: DB 300")) == (
        "a.vas:1:8: error: `nowhere` is not defined; a label is defined as `nowhere:`\n"
        "    1 | x:      BZE nowhere\n"
        "      |             ^~~~~~~\n"
        "a.vas:2:1: error: `x` is defined twice; give one another name\n"
        "    2 | x: DB 300\n"
        "      | ^\n"
        "a.vas:1:1: note: it is first defined here\n"
        "    1 | x:      BZE nowhere\n"
        "      | ^\n"
        "a.vas:2:7: error: 300 does not fit in 8 bits, which hold -128 to 255\n"
        "    2 | x: DB 300\n"
        "      |       ^~~\n"
        "3 errors"
    )


def test_an_error_crosses_processes_with_its_places():
    error = error_in("NOP\n DB 300")
    copy = pickle.loads(pickle.dumps(error))
    [found] = copy.diagnostics
    assert (found.file, found.line, found.column, found.end_column) == ("a.vas", 2, 5, 8)
    assert str(copy) == str(error)


def test_only_our_own_escape_sequences_reach_a_terminal():
    error = error_in("\x1b[2J")
    assert "\x1b" not in str(error)
    assert "\x1b[1;31merror:" in error.render(colour=True)
    assert "\x1b[2J" not in error.render(colour=True)


def test_a_huge_line_and_endless_errors_are_cut_short():
    assert len(str(error_in("DB 1, " + "x" * 100_000))) < 2000
    assert "stopping after 1,000 errors" in str(error_in("what\n" * 5000))


def mention(file):
    return Line(str(file), 1, "include it").whole()


def test_includes_are_opened_once_and_show_in_the_chain(tmp_path):
    (tmp_path / "lib.inc").write_text("\nwrong")
    includes, at = Includes(Source(str(tmp_path / "main.asm"), "")), mention(tmp_path / "main.asm")
    [line] = includes.open("lib.inc", at).lines()
    assert includes.open("./lib.inc", at) is None
    assert includes.open("main.asm", at) is None
    report = Report()
    report.add(Mistake(line.whole(), "no"))
    assert [note.message for note in report.diagnostics[0].notes] == ["in the file `lib.inc`, included here"]


@pytest.mark.parametrize("name", ["../secret", "link", "../inside-not/secret", "..\\secret"])
def test_an_include_cannot_leave_the_root(tmp_path, name):
    root = tmp_path / "inside"
    root.mkdir()
    (tmp_path / "secret").write_text("hidden")
    (root / "link").symlink_to(tmp_path / "secret")
    includes = Includes(Source(str(root / "main.asm"), "", root=str(root)))
    with pytest.raises(Mistake, match="outside the program's folder"):
        includes.open(name, mention(root / "main.asm"))


def test_depth_and_cycles():
    def inside(*names):
        at = mention("a.asm")
        for name in names:
            at = Line("a.asm", 1, "call", nest(at, "macro", name)).whole()
        return at

    assert len(inside(*map(str, range(64))).parents()) == 64
    with pytest.raises(Mistake, match="more than 64 deep"):
        inside(*map(str, range(65)))
    with pytest.raises(Mistake, match="cycle b -> c -> b"):
        inside("a", "b", "c", "b")
