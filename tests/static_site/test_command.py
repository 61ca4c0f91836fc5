"""What `isakit site` writes, and what it leaves alone. A few bytes stand in for Pyodide."""

import json
import os
import shutil
import sys
from pathlib import Path

import pytest

from isakit.cli.frame import guarded
from isakit.cli.main import dispatch
from isakit.web.site import pyodide

EXAMPLES = Path(__file__).parents[2] / "examples"
SPEC = """
machine = "vsm:manual"
[[case]]
name = "shown"
input_file = "shown.in"
output = ""
[[case]]
name = "secret name"
hidden = true
hint = "secret hint"
input_file = "data/hidden.in"
output_file = "data/hidden.out"
"""


@pytest.fixture
def site(tmp_path, monkeypatch, capsys):
    """Runs the command in a teacher's folder. Gives its status, and all that it printed."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("gc.freeze", lambda: None)
    monkeypatch.setattr("gc.set_threshold", lambda _: None)
    write({f"python/{name}": f'"{pyodide.VERSION}"' for name in pyodide.FILES.values()})
    write({"start.vsa": "HALT\n", "spec.toml": SPEC, "shown.in": "shown input"})
    write({"data/hidden.in": "secret input", "data/hidden.out": "secret output"})

    def run(*arguments, python=("--pyodide", "python")):
        monkeypatch.setattr(sys, "argv", ["isakit", "site", *python, *map(str, arguments)])
        return guarded(dispatch), "".join(capsys.readouterr())

    return run


def write(texts):
    for name, text in texts.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text)


def tree(folder="."):
    return {str(path): path.is_file() and path.read_bytes() for path in Path(folder).rglob("*")}


def published(out="out"):
    """The worker's file system."""
    [app] = Path(out).glob("app-*")
    with open(app / "files.bin", "rb") as file:
        return {
            path: file.read(length) for path, length in json.loads((app / "site.json").read_text())["lengths"]
        }


def own_files():
    return [path.removeprefix("/files/") for path in published() if path.startswith("/files/")]


@pytest.mark.parametrize("spec", [["--spec", "spec.toml"], []])
def test_hidden_cases_are_nowhere_even_if_their_files_are_named(site, spec):
    Path("alias.txt").symlink_to("data/hidden.out")
    status, said = site("out", "start.vsa", "spec.toml", "shown.in", "data/hidden.in", "alias.txt", *spec)
    assert (status, said.count("is left out")) == (0, 3)
    assert own_files() == ["start.vsa", "shown.in"]
    everything = b"".join(filter(None, tree("out").values()))
    assert b"shown input" in everything
    for secret in (b"secret name", b"secret hint", b"secret input", b"secret output", b"hidden.in"):
        assert secret not in everything
    assert b"-8 -3 -5 0" in (EXAMPLES / "assignment/spec.toml").read_bytes()
    assert b"-8 -3 -5 0" not in everything
    assert os.fsencode(os.getcwd()) not in everything


def test_a_case_that_becomes_hidden_leaves_the_site(site):
    write({"open.toml": SPEC.replace("hidden = true", "")})
    site("out", "--spec", "open.toml")
    assert b"secret input" in b"".join(filter(None, tree("out").values()))
    site("out", "--spec", "spec.toml")
    assert b"secret input" not in b"".join(filter(None, tree("out").values()))


def test_includes_and_a_machine_come_along(site):
    write({"week/main.asm": '; isakit: vm16\n$include "lib/halt.asm"\n', "week/lib/halt.asm": "halt\n"})
    assert site("out", "week/main.asm")[0] == 0
    assert own_files() == ["main.asm", "lib/halt.asm"]
    assert site("out", "-m", EXAMPLES / "lmc/lmc.py")[0] == 0
    assert {"/machine/lmc.py", "/machine/lmc.md"} <= published().keys()


def test_publishing_again_replaces_only_its_own_files(site):
    write({"out/CNAME": "mine", "out/notes/week1.html": "mine"})
    site("out", "start.vsa")
    first = tree("out")
    assert (site("out", "start.vsa")[0], tree("out")) == (0, first)

    [old] = Path("out").glob("app-*")
    write({old / "mine.txt": "mine", old / "main.js": "mine", "start.vsa": "; new\nHALT\n"})
    assert site("out", "start.vsa")[0] == 0
    assert sorted(path.name for path in old.iterdir()) == ["main.js", "mine.txt"]
    assert sum(content == b"mine" for content in tree("out").values()) == 4
    assert old.name not in Path("out/index.html").read_text()


def test_a_list_of_files_reaches_nothing_outside_the_folder(site):
    site("out")
    record = json.loads(Path("out/.isakit-site.json").read_text())
    shutil.copy("out/index.html", "outside.html")
    Path("out/up").symlink_to("..")
    names = "../outside.html", os.path.abspath("outside.html"), "up/outside.html"
    record["files"] |= dict.fromkeys(names, record["files"]["index.html"])
    write({"out/.isakit-site.json": json.dumps(record)})
    assert site("out")[0] == 0
    assert Path("outside.html").exists()


@pytest.mark.parametrize(
    ("files", "arguments", "cause"),
    [
        ({"out/index.html": "mine"}, ["out"], "did not write this"),
        ({"out/service-worker.js/x": "mine"}, ["out"], "did not write this"),
        ({"out/.isakit-site.json": "[1]"}, ["out"], "not the list of files"),
        ({}, ["start.vsa"], "needs a folder"),
        ({}, ["start.vsa/out"], "cannot make this folder"),
        ({}, [".", "--spec", "spec.toml"], "would give hidden cases away"),
        ({}, ["data", "--spec", "spec.toml"], "would give hidden cases away"),
        ({}, ["new/out", "missing.vsa"], "there is no such file"),
        ({}, ["new/out", "data"], "this is a folder"),
        ({}, ["new/out", "-m", "vsn"], "there is no machine"),
        ({"bad.toml": "[[case]]\nouput = 1"}, ["new/out", "--spec", "bad.toml"], "bad.toml:2"),
        ({}, ["new/out", "--pyodide", "data"], "it has no pyodide.mjs"),
        ({}, ["new/out", "--pyodide", "missing"], "there is no folder"),
    ],
)
def test_a_refusal_changes_nothing(site, files, arguments, cause):
    write(files)
    before = tree()
    status, said = site(*arguments)
    assert (status, tree()) == (2, before)
    assert cause in said


def test_a_file_of_the_site_is_not_replaced_while_it_is_an_input(site):
    site("out")
    before = tree()
    status, said = site("out", "out/index.html")
    assert (status, tree()) == (2, before)
    assert "it is an input of this command" in said


@pytest.mark.parametrize(
    ("script", "cause"),
    [
        (None, "npm, which is not installed"),
        ("echo 'npm error code E407' >&2; exit 1", "npm error code E407"),
        ('for last; do :; done; echo other >"$last/pyodide.tgz"', "whose hash is not the expected one"),
    ],
)
def test_pyodide_comes_from_npm_and_must_have_its_hash(site, monkeypatch, script, cause):
    if script:
        write({"bin/npm": f"#!/bin/sh\n{script}\n"})
        os.chmod("bin/npm", 0o755)
    monkeypatch.setenv("PATH", os.path.abspath("bin"))
    status, said = site("out", python=())
    assert (status, Path("out").exists()) == (2, False)
    assert cause in said
