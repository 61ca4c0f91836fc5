"""Machine code on disk: a second run finds it, and nothing that happens to it changes a result."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import platformdirs
import pytest
from tiers import compiled_steps

import isakit
from isakit.engines.native import cache, compiler, driver, jobs, store

SOURCE = "l: LOAD 1024\nADD #{}\nSTORE 1024\nJUMP l"
STEPS = 4_000_000
posix_only = pytest.mark.skipif(sys.platform == "win32", reason="it needs POSIX's permissions")


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("ISAKIT_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(jobs, "USES_THREADS", False)
    monkeypatch.setattr(jobs, "has_second_core", lambda: True)
    return tmp_path / "cache"


@pytest.fixture
def run(folder, monkeypatch):
    """Runs a loop as a new process would, and says what had to be made."""
    made = []

    def noting(name, function):
        return lambda *arguments: made.append(name) or function(*arguments)

    monkeypatch.setattr(driver, "interpreter_text", noting("baseline", driver.interpreter_text))
    monkeypatch.setattr(compiler.Compilation, "unit", noting("region", compiler.Compilation.unit))

    def run(addend=3, edit=None, **options):
        for each in (made, store.BASELINES, store.UNITS):
            each.clear()
        vm = isakit.VM(isakit.assemble(SOURCE.format(addend), "vsm:manual"), engine="native", **options)
        if edit:
            vm.memory[3] = addend = edit
        vm.run(STEPS)
        assert vm.registers["accumulator"] % 65536 == STEPS // 4 * addend % 65536
        assert compiled_steps(vm) > STEPS / 2
        return made

    return run


def test_a_second_run_makes_nothing_and_another_program_only_its_region(run):
    assert run() == ["baseline", "region"]
    assert run() == []
    assert run(addend=5) == ["region"]
    assert run(history=True) == ["baseline", "region"]


def test_a_run_that_only_just_goes_native_saves_its_baseline(folder):
    program = Path(__file__).parents[2] / "examples" / "rv32" / "quicksort.s"
    command = [sys.executable, "-m", "isakit", "run", "--max-steps", "302", program]
    assert subprocess.run(command, capture_output=True, check=False).returncode == 3
    assert len(list(folder.iterdir())) == 1


def test_a_saved_region_is_checked_against_the_memory(run):
    run()
    assert run(edit=9) == ["region"]


def test_a_change_to_isakit_makes_all_anew(run, monkeypatch):
    run()
    monkeypatch.setattr(cache, "stamp_of", lambda folder: b"changed")
    assert run() == ["baseline", "region"]


def test_an_edited_description_gets_a_baseline_of_its_own(folder, tmp_path):
    text = (Path(__file__).parents[2] / "examples/lmc/lmc.py").read_text()
    for operator, expected in (("+", 12), ("*", 35)):
        (tmp_path / "lmc.py").write_text(text.replace("+ cpu.load(a)", f"{operator} cpu.load(a)"))
        vm = isakit.VM(
            isakit.Program.from_words(str(tmp_path / "lmc.py"), [503, 104, 0, 7, 5]), engine="native"
        )
        vm.run()
        assert (vm.registers["accumulator"], vm.native_steps) == (expected, 2)


def flip_a_bit(path, other):
    content = bytearray(path.read_bytes())
    content[len(content) // 2] ^= 1
    path.write_bytes(content)


@pytest.mark.parametrize(
    "damage",
    [
        flip_a_bit,
        lambda path, other: path.write_bytes(b""),
        lambda path, other: path.write_bytes(other),
        lambda path, other: (path.unlink(), path.mkdir()),
        pytest.param(lambda path, other: (path.unlink(), os.mkfifo(path)), marks=posix_only),
        pytest.param(lambda path, other: path.chmod(0o666), marks=posix_only),
        pytest.param(lambda path, other: path.parent.chmod(0o777), marks=posix_only),
    ],
    ids=["bit", "empty", "swapped", "folder", "pipe", "writable by all", "in a folder writable by all"],
)
def test_a_file_that_may_not_be_isakit_s_own_is_not_used(run, folder, damage):
    run()
    paths = sorted(folder.iterdir())
    for path, other in zip(paths, [each.read_bytes() for each in reversed(paths)], strict=True):
        damage(path, other)
    assert run() == ["baseline", "region"]


def test_a_folder_that_cannot_be_made_or_filled_costs_only_time(run, folder, monkeypatch):
    folder.write_text("in the way")
    assert run() == run() == ["baseline", "region"]
    folder.unlink()

    def no_space(*arguments):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "replace", no_space)
    assert (run(), list(folder.iterdir())) == (["baseline", "region"], [])


def test_the_files_used_longest_ago_make_room(folder, monkeypatch):
    monkeypatch.setattr(cache, "MOST_BYTES", 5000)
    for number in range(20):
        cache.write(b"%d" % number, bytes(1000))
        os.utime(cache.path_for(b"%d" % number), (number, number))
        cache.read(b"0")
        (folder / "notes.txt").write_text("not isakit's")
    assert [number for number in range(20) if cache.read(b"%d" % number)] == [0, 17, 18, 19]
    assert (folder / "notes.txt").exists()


def test_writers_of_one_key_never_leave_a_mixture(folder):
    def write_and_read(number):
        cache.write(b"key", bytes([number]) * 200_000)
        return len(set(cache.read(b"key")))

    with ThreadPoolExecutor(4) as writers:
        assert set(writers.map(write_and_read, range(40))) == {1}
    assert len(list(folder.iterdir())) == 1


@pytest.mark.parametrize("base", ["", "relative", "/var/somewhere"])
def test_the_folder_is_the_one_that_platformdirs_names(monkeypatch, base):
    monkeypatch.delenv("ISAKIT_CACHE")
    monkeypatch.setenv("XDG_CACHE_HOME", base)
    assert cache.folder() == platformdirs.user_cache_dir("isakit", appauthor=False)
