"""What `isakit editor` writes. check_neovim.py and check_vscode.py try it in the editors themselves."""

import json
import re
import subprocess
import sys
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import pytest

from isakit import registry
from isakit.cli.main import dispatch
from isakit.errors import Error

LMC = Path(__file__).parents[2] / "examples" / "lmc" / "lmc.py"


def test_neovim_is_told_of_every_kind_of_file(capsys, monkeypatch):
    monkeypatch.chdir(LMC.parent)
    monkeypatch.setattr(sys, "executable", 'C:\\Müller "Test"\\python.exe')
    assert dispatch(["editor", "neovim", "-m", "lmc.py"]) == 0
    text = capsys.readouterr().out
    extensions = re.findall(r'"(\w+)"', re.search("local extensions = (.*)", text)[1])
    installed = {each[1:] for machine in registry.all_machines() for each in machine.extensions}
    assert set(extensions) == {*installed, "vsl", "lmc"}
    assert r'"C:\\M\195\188ller \"Test\"\\python.exe"' in text and f'"-m", "{LMC}"' in text


def test_the_extension_is_whole_and_imports_nothing_from_a_workspace(tmp_path):
    assert dispatch(["editor", "vscode", "-o", str(tmp_path / "a.vsix"), "-m", str(LMC)]) == 0
    with zipfile.ZipFile(tmp_path / "a.vsix") as archive:
        archive.extractall(tmp_path)
    folder = tmp_path / "extension"
    package = json.loads((folder / "package.json").read_text())
    languages = package["contributes"]["languages"]
    assert {".vas", ".avm", ".asm", ".vsa", ".vsml", ".vsl", ".lmc"} <= {
        each["extensions"][0] for each in languages
    }
    assert package["contributes"]["debuggers"][0]["languages"] == [each["id"] for each in languages]
    needed = re.findall(r'require\("\./(.*?)"\)', (folder / package["main"]).read_text())
    assert all((folder / name).exists() for name in (*needed, *(each["configuration"] for each in languages)))
    assert (
        ElementTree.parse(tmp_path / "extension.vsixmanifest").find(".//{*}Identity").get("Version")
        == package["version"]
    )

    (tmp_path / "isakit.py").write_text("print('the workspace ran')")
    command = json.loads((folder / "isakit.json").read_text())["command"]
    ran = subprocess.run([*command, "--version"], cwd=tmp_path, capture_output=True, text=True)
    assert ran.stdout == f"isakit {package['version']}\n"


def test_a_failure_leaves_the_old_file(tmp_path):
    (tmp_path / "a.vsix").write_text("old")
    with pytest.raises(Error, match="there is no machine `vamm`"):
        dispatch(["editor", "vscode", "-o", str(tmp_path / "a.vsix"), "-m", "vamm"])
    assert (tmp_path / "a.vsix").read_text() == "old"
