import sys
from pathlib import Path
from typing import NamedTuple

import pytest

import isakit
from isakit.cli import main as isakit_command


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def examples():
    return Path(__file__).parents[2] / "examples"


@pytest.fixture
def lmc(examples):
    return str(examples / "lmc/lmc.py")


@pytest.fixture
def moded():
    return str(Path(__file__).with_name("moded_machine.py"))


@pytest.fixture
def errors():
    """The errors of a text that must not assemble, as `line:column: message`."""

    def errors_of(text, machine=None, **options):
        with pytest.raises(isakit.SourceError) as raised:
            isakit.assemble(text, machine, **options)
        found = raised.value.diagnostics
        return [f"{each.line}:{each.column}: {each.message}" for each in found if each.severity == "error"]

    return errors_of


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    """Runs a command in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments, main=isakit_command.main):
        monkeypatch.setattr(sys, "argv", ["command", *map(str, arguments)])
        return Outcome(main(), *capsys.readouterr())

    return run
