"""The first release's public names keep working, and the files that it stored keep opening.

`stored/` holds what that release wrote and listed. Never change those files; add to them at a release.
"""

import csv
import inspect
import json
import pkgutil
import re
import shutil
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree
from zlib import crc32

import pytest

import isakit
from isakit.debug import Debugger

STORED = Path(__file__).with_name("stored")


def stored(name):
    return json.loads((STORED / name).read_text())


def command(line):
    name, *arguments = line.split()
    return subprocess.run([Path(sys.executable).with_name(name), *arguments], capture_output=True, text=True)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(STORED, tmp_path / "stored"))


@pytest.mark.parametrize(("name", "released"), stored("calls.json").items())
def test_a_name_takes_the_arguments_that_it_took(name, released):
    """`*a` is given by keyword, and `a=` may be left out."""
    found = pkgutil.resolve_name(name)
    if not released and inspect.isclass(found):
        return
    now = {key: each for key, each in inspect.signature(found).parameters.items() if key != "self"}
    arguments = [re.fullmatch(r"(\*?)(\w+)(=?)(.*)", each).groups() for each in released]
    in_order = [key for key, each in now.items() if each.kind is each.POSITIONAL_OR_KEYWORD]
    positional = [key for star, key, _, _ in arguments if not star]
    assert in_order[: len(positional)] == positional
    for _, key, is_optional, default in arguments:
        assert not is_optional or now[key].default is not now[key].empty
        assert not default or repr(now[key].default) == default
    added = [each for key, each in now.items() if key not in [key for _, key, _, _ in arguments]]
    assert all(each.default is not each.empty or "*" in str(each) for each in added)


def test_the_documented_attributes():
    program = isakit.load(STORED / "reverse.vsa")
    debugger = Debugger(program)
    pause, write = debugger.resume(), debugger.last_write("left")
    with pytest.raises(isakit.SourceError) as raised:
        isakit.assemble("DB 300", "vam")
    attributes = [
        (program, "machine words origin labels constants lines notices warnings"),
        (debugger.vm, "steps native_steps ticks frames output registers memory"),
        (debugger.vm.run(), "reason fault message"),
        (debugger, "vm steps line views motions"),
        (debugger.views, "registers stacks variables memory frames disassembly"),
        (debugger.profile(), "by_label by_line by_position text"),
        (pause, "reason message points"),
        (write, "step position line old new"),
        (raised.value.diagnostics[0], "file line column end_column severity message"),
    ]
    assert [name for thing, names in attributes for name in names.split() if not hasattr(thing, name)] == []


@pytest.mark.parametrize(("name", "flags"), stored("flags.json").items())
def test_a_command_has_its_flags(name, flags):
    assert set(flags) - set(re.findall(r"--?[a-z][\w-]*", command(f"{name} --help").stdout)) == set()


@pytest.mark.parametrize(("name", "released"), stored("results.json").items())
def test_a_source_or_image_gives_what_it_gave(name, released):
    program = isakit.load(STORED / name, released["named"])
    vm = isakit.VM(program)
    vm.run()
    now = {"machine": program.machine, "steps": vm.steps, "output_crc": crc32(vm.output)}
    now |= {"named": released["named"], "words_crc": crc32(repr(program.words).encode())}
    assert {key: now[key] for key in released} == released


def test_the_format_that_is_only_written(folder):
    assert command("isakit asm primes.vas --format memh").stdout == Path("image.memh").read_text()


def test_a_description_and_its_spec(folder):
    done = command("isakit test -m lmc.py reverse.toml reverse.lmc")
    assert (done.returncode, "2/2" in done.stdout) == (0, True)


def test_a_description_with_its_own_toolchain(monkeypatch):
    monkeypatch.syspath_prepend(STORED)
    machine, outputs = str(STORED / "own_toolchain.py"), []
    for text, path in (("SAY 7\nEND", "a.asm"), ("SAY 7 % louder\nEND", "a.asm"), ("1\n9\n0", "a.digits")):
        vm = isakit.VM(isakit.assemble(text, machine, path=path))
        vm.run()
        outputs.append(vm.output)
    assert outputs == [b"7", b"8", b"9"]


def holds_all_of(now, released):
    """New keys may be added anywhere."""
    if isinstance(released, dict):
        return all(key in now and holds_all_of(now[key], value) for key, value in released.items())
    if isinstance(released, list):
        return len(now) == len(released) and all(map(holds_all_of, now, released))
    return now == released


def test_a_state_file_has_what_it_had(folder):
    command("isakit run hanoi.asm --engine step --state now.json")
    assert holds_all_of(json.loads(Path("now.json").read_text()), stored("state.json"))


def test_a_spec_gives_the_reports_that_it_gave(folder):
    def elements(path):
        return [{"tag": each.tag, **each.attrib} for each in ElementTree.parse(path).iter()]

    def rows(path):
        return list(csv.DictReader(Path(path).read_text(encoding="utf-8-sig").splitlines()))

    command("isakit test spec.toml right.vsa wrong.vsa --json now.json --junit now.xml --csv now.csv")
    assert holds_all_of(json.loads(Path("now.json").read_text()), stored("report.json"))
    assert holds_all_of(elements("now.xml"), elements("report.xml"))
    assert holds_all_of(rows("now.csv"), rows("report.csv"))
