import re
from pathlib import Path

import pytest

import isakit
from isakit.isa.checking import check
from isakit.registry import BUILT_IN, find_dialects

SOURCE = Path(isakit.__file__).parent
CORE = ["isa", "state", "engines", "running", "assembler", "checks", "debug", "web", "grading"]


@pytest.mark.parametrize("package", CORE)
def test_no_machine_is_named(package):
    name = re.compile(rf"\b({'|'.join(BUILT_IN)})\b", re.IGNORECASE)
    files = [file for file in (SOURCE / package).rglob("*") if file.suffix in (".py", ".js", ".html", ".css")]
    assert files
    assert [file.name for file in files if "vendor" not in file.parts and name.search(file.read_text())] == []


@pytest.mark.parametrize("name", BUILT_IN)
def test_a_built_in_machine_passes_the_checks_of_an_outside_one(name):
    dialects = find_dialects(name)
    for machine in dialects:
        check(machine)
    assert [machine.dialect for machine in dialects][:2] in (
        ["manual"],
        ["manual", "original"],
        ["third", "second"],
    )
