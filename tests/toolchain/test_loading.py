import subprocess
import sys
from pathlib import Path

import pytest

import isakit
from isakit import registry
from isakit.assembler import limits
from isakit.registry import descriptions


@pytest.mark.parametrize(
    ("path", "content", "machine", "reason"),
    [
        ("a.vas", "x: bra x", "vam:original", "line 1 uses BRA"),
        ("a.vas", 'bra: BZE bra \\ BRA\nHALT\nDB "BRA"', "vam:manual", None),
        ("a.vam", bytes([1, 14, 0x23]), "vam:original", "the code reaches opcode 14, at address 0x1"),
        ("a.vam", bytes([0, 14, 0x23]), "vam:manual", None),
        ("a.avm", "dup\n;", "avm:original", "line 2 spells `ret` as `;`"),
        ("a.avm", "';' ( ? ) ret \\ .", "avm:manual", None),
        (
            "a.hex",
            "3400\n3401\nf000",
            "vsm:original",
            "its data addresses 1024 and 1025 would overlap as bytes",
        ),
        ("a.hex", "3400\n1c01\nf000\n0000\n3401\n2800", "vsm:manual", None),
        (
            "a.vsa",
            "READ x\nREAD x + 1\nLOAD x",
            "vsm:original",
            "its data addresses 1024 and 1025 would overlap as bytes",
        ),
        ("a.vsa", "READ x\nLOAD #1025\nLOAD x", "vsm:manual", None),
        ("a.vsa", "STORE #5", "vsm:original", "line 1 has a STORE with m = 1"),
    ],
)
def test_only_proof_picks_the_original(path, content, machine, reason):
    program = isakit.assemble(content, path=path)
    assert program.machine == machine
    assert program.notices == ([f"{path}: note: using {machine}, because {reason}"] if reason else [])


@pytest.mark.parametrize(
    ("text", "option", "expected"),
    [
        ("\\ isakit: vam:original\nHALT", None, "vam:original"),
        ("\\ isakit: vam:original\nHALT", "vam", "vam:original"),
        ("\\ isakit: vam:original\nHALT", "vam:manual", "vam:manual"),
        ("\\ isakit: avm\nHALT", "VAM", "vam:manual"),
        ("\\ isakit: vam\nx: BRA x", None, "vam:original"),
        ("( isakit: avm:original )\ndup", None, "avm:original"),
        ("(\n  isakit: avm:original )\ndup", None, "avm:original"),
        ("isakit: HALT", None, "vam:manual"),
        ("\n" * 5 + "\\ isakit: vam:original\nHALT", None, "vam:manual"),
        ('DB "isakit: avm"', None, "vam:manual"),
        ("\\ for isakit: a first program\nHALT", None, "vam:manual"),
    ],
)
def test_a_comment_chooses_and_an_option_overrides(text, option, expected):
    assert isakit.assemble(text, option, path="a.vas").machine == expected


def test_slips_in_names(errors):
    assert "did you mean `vam`?" in errors("\\ isakit: vma\nHALT")[0]
    assert errors("\\ isakit: vam:orignal") == [
        "1:11: vam has no dialect `orignal`; did you mean `original`?"
    ]
    with pytest.raises(isakit.Error, match="there is no machine `z80`; there are vam, avm"):
        isakit.assemble("HALT", "z80")


def test_a_comment_never_loads_a_file(tmp_path, monkeypatch, errors):
    monkeypatch.chdir(tmp_path)
    Path("mine.py").write_text("open('ran', 'w')")
    assert "chosen with -m" in errors("; isakit: mine.py\nHALT")[0]
    assert not registry.is_installed("mine.py")
    assert not Path("ran").exists()


@pytest.mark.parametrize(
    ("addition", "cause"),
    [
        ("1 / 0", "ZeroDivisionError: division by zero"),
        ("def broken(:", "SyntaxError"),
        ('isa.instruction("INC", "100")(halt)', "overlaps"),
    ],
)
def test_a_mistake_in_a_machine_is_reported_at_its_line(tmp_path, lmc, addition, cause):
    text = Path(lmc).read_text()
    (tmp_path / "mine.py").write_text(f"{text}{addition}\n")
    with pytest.raises(isakit.Error, match=rf"mine\.py:{len(text.splitlines()) + 1}:.*{cause}"):
        registry.find_machine(str(tmp_path / "mine.py"))


def test_a_file_with_no_machine(tmp_path):
    (tmp_path / "mine.py").write_text("x = 1")
    with pytest.raises(isakit.Error, match="describes no machine"):
        registry.find_machine(str(tmp_path / "mine.py"))


@pytest.fixture
def package(tmp_path, monkeypatch, lmc):
    """Installs a package with two machines, of which one is missing."""
    (tmp_path / "course_machine.py").write_text(Path(lmc).read_text())
    metadata = tmp_path / "course-1.0.dist-info"
    metadata.mkdir()
    (metadata / "METADATA").write_text("Name: course\nVersion: 1.0\n")
    (metadata / "entry_points.txt").write_text("[isakit.machines]\ngone = lost\nlmc = course_machine\n")
    monkeypatch.syspath_prepend(tmp_path)


def test_a_package_adds_a_machine(package):
    assert isakit.assemble("OUT", path="a.lmc").words == [902]
    assert "lmc:manual" in [machine.full_name for machine in registry.all_machines()]


def test_a_broken_package_is_named_and_hides_no_other(package, command):
    status, out, err = command("machines")
    assert (status, err) == (2, "lost: error: ModuleNotFoundError: No module named 'lost'\n")
    assert "Little Man Computer" in out
    with pytest.raises(isakit.Error, match="No module named 'lost'"):
        isakit.assemble("OUT", path="a.gone")


def test_isakit_is_never_blamed_for_a_description(monkeypatch):
    monkeypatch.setattr(descriptions, "PACKAGE", "/venv/site-packages/isakit")
    assert not descriptions._is_outside("/venv/site-packages/isakit/isa/values.py")
    assert descriptions._is_outside("/venv/site-packages/course_machine.py")


@pytest.mark.parametrize("name", registry.BUILT_IN)
def test_the_index_of_extensions_is_true(name):
    assert set(registry.find_machine(name).extensions) == set(registry.BUILT_IN[name])


def imported_to_load(path):
    script = (
        "import sys; old = set(sys.modules); import isakit; "
        "isakit.load(sys.argv[1]); print(*set(sys.modules) - old)"
    )
    return set(subprocess.check_output([sys.executable, "-c", script, path], text=True).split())


@pytest.mark.parametrize(
    "sample", ["vam/primes.vas", "avm/pascal.avm", "vsm/gcd.vsml", "vm16/primes.asm", "fml/sunset.asm"]
)
def test_loading_imports_little(examples, sample):
    imported = imported_to_load(examples / sample)
    others = {f"isakit.machines.{name}" for name in registry.BUILT_IN if not sample.startswith(name)}
    assert not imported & {*others, "importlib.metadata", "difflib", "intelhex", "pathlib", "dataclasses"}


@pytest.mark.parametrize(("machine", "image"), [("vam", "a.vam"), ("avm", "a.rom"), ("vm16", "a.com")])
def test_an_image_loads_without_its_assembler(tmp_path, machine, image):
    (tmp_path / image).write_bytes(b"\1" + bytes(7))
    imported = imported_to_load(tmp_path / image)
    assert f"isakit.machines.{machine}.toolchain" in imported
    assert f"isakit.machines.{machine}.syntax" not in imported


@pytest.mark.parametrize(
    "extension", sorted({each for known in registry.BUILT_IN.values() for each in known})
)
def test_an_empty_file_is_refused(extension):
    with pytest.raises(isakit.Error, match="the file is empty"):
        isakit.assemble(b"", path=f"a{extension}")


def test_text_is_not_called_a_truncated_image():
    with pytest.raises(isakit.Error, match="this is source text"):
        isakit.assemble(b"12 34 56\n", path="a.rom")


def test_a_line_has_a_limit(errors, monkeypatch):
    monkeypatch.setattr(limits, "LINE_TOKENS", 6)
    assert isakit.assemble("DB 1,2,3", "vam").words == [1, 2, 3]
    assert errors("DB 1,2,3,4", "vam") == ["1:1: this line has more than the limit of 6 tokens"]


@pytest.mark.parametrize(
    ("text", "line"),
    [(".data\n" + ("1 " * 1003 + "\n") * 99, 67), ("$macro m 0\nnop\n$endmacro\n" + "m\n" * 65_600, 65_540)],
    ids=["data", "macros"],
)
def test_vm16_stops_reading_what_cannot_fit(errors, text, line):
    [error] = errors(text + "$endmacro", "vm16")
    assert error == f"{line}:1: the program is too large for the memory of 65,536 words"
