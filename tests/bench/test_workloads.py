"""The benchmark's programs compute what they claim to. Nothing here is timed."""

import re
import shutil
import subprocess
from dataclasses import replace

import pytest

import isakit
from bench.harness import compile_c
from bench.workloads import ALL, NAMED, SPARSE
from bench.workloads.floor import FLOOR

WITH_C = [workload.name for workload in ALL if workload.c_version]
WITHOUT_C = [workload.name for workload in ALL if not workload.c_version and workload != SPARSE]


def assemble(workload, size):
    return isakit.assemble(workload.source(size), machine=f"{workload.machine}:original")


def finished(name, size):
    workload = replace(NAMED[name], routines=min(NAMED[name].routines, 9))
    vm = isakit.VM(assemble(workload, size))
    assert vm.run(max_steps=50_000_000).reason == "halt"
    return vm


@pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")
@pytest.mark.parametrize("name", WITH_C)
def test_a_workload_agrees_with_its_c_version(name, tmp_path):
    size = 200 if name in ("vam-arithmetic", "avm-arithmetic") else 2  # these two count single items
    binary = compile_c(NAMED[name].c_version, tmp_path / name)
    assert finished(name, size).output == subprocess.check_output([binary, str(size)])


@pytest.mark.parametrize("name", WITHOUT_C)
def test_what_a_workload_prints_depends_on_its_size(name):
    once, twice = finished(name, 1), finished(name, 2)
    assert once.steps < twice.steps
    assert once.output != twice.output


@pytest.mark.parametrize(
    ("name", "answer"), [("vam-calls", 610), ("avm-calls", 144), ("fml-calls", 610), ("vsm-patching", 154)]
)
def test_a_workload_gives_its_known_answer(name, answer):
    assert int(finished(name, 3).output) == 3 * answer


@pytest.mark.parametrize("name", ["vam-printing", "vm16-printing", "fml-printing"])
def test_printing_comes_to_ten_megabytes(name):
    assert len(finished(name, 1).output) * NAMED[name].size == 10_000_000


@pytest.mark.parametrize("name", [workload.name for workload in ALL if workload.routines])
def test_a_large_program_fits_its_machine(name):
    program = assemble(NAMED[name], NAMED[name].size)
    assert len(program.words) > (450 if name == "vsm-large" else 3000)
    assert isakit.VM(program, engine="step").run(max_steps=1000).reason == "limit"


@pytest.mark.parametrize("workload", FLOOR, ids=lambda workload: workload.name)
def test_a_hard_program_assembles_and_is_still_running_later(workload):
    few_repeats = re.sub(r"%repeat (500|1500|\d{5,})\b", "%repeat 20", workload.template)
    source = replace(workload, template=few_repeats).source(workload.size)
    program = isakit.assemble(
        source, f"{workload.machine}:{workload.dialect}", path=f"hard{workload.extension}"
    )
    assert isakit.VM(program, engine="step").run(max_steps=1000).reason == "limit"
