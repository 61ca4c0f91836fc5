"""Every command and snippet in the docs is run, in a copy of the examples.

A `console` block is commands after `$ ` with what they print; `...` stands for any lines, and what follows
the debugger's prompt is typed. A `python` block must not raise, and a `pycon` block is a doctest. A comment
above a block names the file that it is quoted from, or saved as. check_install.py runs the `shell` blocks.
"""

import doctest
import os
import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

from isakit.cli.main import COMMANDS

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", ROOT / "bench/README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(
    r"^(?:<!-- (?:from (\S+)|save as (\S+)) -->\n)?```(\w*)\n(.*?)^```", re.MULTILINE | re.DOTALL
)
ENVIRONMENT = {**os.environ, "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))


@pytest.fixture
def folder(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


def shell(command, typed=""):
    streams = {"input": typed, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    return subprocess.run(command, shell=True, env=ENVIRONMENT, text=True, timeout=100, **streams)


def check_console(block):
    for command, expected in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", block, re.MULTILINE):
        lines = ["(?:.*\n)*" if line == "..." else re.escape(line) + " *\n" for line in expected.splitlines()]
        printed = shell(command, "".join(re.findall(r"^\(isakit\) (.*\n)", expected, re.MULTILINE))).stdout
        assert re.fullmatch("".join(lines) + r"\s*", printed + "\n"), f"$ {command}\n{printed}"


def check_doctest(block):
    test = doctest.DocTestParser().get_doctest(block, {}, "docs", None, 0)
    assert doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test).failed == 0


def check_make_targets(block):
    """These would run the tests within the tests, so `make` only says what it would do."""
    for line in block.splitlines():
        assert line.startswith("make "), "only make's targets may stand in an sh block"
        subprocess.run(["make", "-n", line.split()[1]], cwd=ROOT, check=True, capture_output=True)


CHECKS = {
    "console": check_console,
    "pycon": check_doctest,
    "python": lambda block: exec(block, {"__name__": "docs"}),
    "sh": check_make_targets,
    "toml": tomllib.loads,
}


@every_page
def test_the_page_s_snippets(page, folder):
    for origin, saved_as, language, block in BLOCK.findall(page.read_text()):
        if saved_as:
            Path(saved_as).write_text(block)
        elif language == "py":
            assert block in (ROOT / origin).read_text()
        elif language not in ("text", "json", "lua", "shell"):
            CHECKS[language](block)


@every_page
def test_the_page_s_links(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)", page.read_text()):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text(), re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings
            ]


@pytest.mark.parametrize(
    "command",
    ["isakit", *(f"isakit {name}" for name in COMMANDS), "vam", "vas", "vsm", "binstr2hex", "vm16asm"],
)
def test_each_help_has_an_example_that_works(command, folder):
    result = shell(f"{command} --help")
    example = result.stdout.partition("example:\n")[2].splitlines()[0].strip()
    assert (result.returncode, command.split()[-1] in example) == (0, True)
    # These two serve until they are stopped, and have tests of their own.
    if command not in ("isakit web", "isakit dap"):
        printed = shell(example).stdout
        assert "error" not in printed, printed
