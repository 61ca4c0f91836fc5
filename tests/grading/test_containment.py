"""Limits on time and memory, and failures that are not the student's."""

import csv
import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from xml.etree import ElementTree

import pytest

from isakit.grading import grade, read_spec

# Its instructions do to isakit what no built-in machine is known to. They act only when A is 77.
UNRULY = """
import os, time
from isakit.isa import InstructionSet, Machine, Memory, Register
A, PC = Register("A", 8), Register("PC", 8)
isa = InstructionSet(base=16, digits=2)
isa.instruction("HALT", "00")(lambda cpu: cpu.halt())

def unruly(spelling, encoding, action):
    def body(cpu):
        cpu.outside()
        if int(cpu[A]) == 77:
            action()
    isa.instruction(spelling, encoding)(body)

unruly("DEFECT", "01", lambda: 1 / 0)
unruly("CRASH", "02", lambda: os._exit(9))
unruly("HOARD", "03", lambda: (b"x" * (600 << 20), time.sleep(60)))
unruly("WAIT", "04", lambda: time.sleep(0.6))
MACHINE = Machine("unruly", instructions=isa, registers=[A, PC], pc=PC, memory=Memory("memory", 8, 256))
"""
ONE_CASE = '[[case]]\nset_registers.A = 77\nreason = "halt"'
LOOPS_ON_ZERO = "LDR R1,R1\nagain: BZE again\nHALT"


def test_a_case_that_runs_out_of_time_costs_no_other(write):
    cases = "".join(f'[[case]]\nset_registers.R1 = {value}\nreason = "halt"\n' for value in (0, 1, 0, 1))
    spec = read_spec(write("spec.toml", f"max_steps = 1_000_000_000_000\nmax_seconds = 0.5\n{cases}"))
    [result] = grade(spec, [write("a.vas", LOOPS_ON_ZERO)])
    assert [case.passed for case in result.cases] == [False, True, False, True]
    assert "time limit" in result.cases[0].failures[0].actual


def test_a_case_has_a_limit_of_its_own(write):
    case = '[[case]]\nmax_steps = 1_000_000_000_000\nmax_seconds = 0.1\nreason = "limit"'
    [result] = grade(read_spec(write("spec.toml", case)), [write("a.vas", LOOPS_ON_ZERO)])
    assert result.cases[0].failures[0].what == "time"


def test_assembling_is_within_the_limit_on_threads_too(write, monkeypatch):
    monkeypatch.setattr("isakit.grading.worker.GRACE_SECONDS", 0.7)
    spec = read_spec(write("spec.toml", 'max_seconds = 0.1\n[[case]]\nreason = "halt"'))
    body = "a := a / a + a\n" * 70_000  # just within the limit on tokens
    files = [write("long.vsl", f"FUNC main() {{ VAR a\n{body} }}"), write("a.vas", "HALT")]
    with ThreadPoolExecutor(1) as executor:
        long, short = grade(spec, files, executor)
    assert (long.points, short.points) == (0, 1) and "time limit" in long.error


def test_memory_is_limited_and_waiting_for_the_processor_is_free(write):
    spec = read_spec(write("spec.toml", f"max_seconds = 0.5\n{ONE_CASE}"), write("unruly.py", UNRULY))
    hoards, waits = grade(spec, [write("hoards.txt", "HOARD"), write("waits.txt", "WAIT\nWAIT")])
    assert (hoards.points, waits.points) == (0, 1) and "memory limit" in hoards.error


def test_a_failure_of_isakit_s_own_is_never_a_mark(write):
    files = [write(f"{name}.txt", name) for name in ("DEFECT", "CRASH", "HALT")]
    command = [sys.executable, "-m", "isakit", "test", write("spec.toml", ONE_CASE), *files]
    reports = ["--json", "r.json", "--csv", "r.csv", "--junit", "r.xml", "--feedback", "back"]
    done = subprocess.run(
        [*command, "-m", write("unruly.py", UNRULY), *reports], capture_output=True, text=True
    )
    assert (done.returncode, done.stderr) == (2, "error: 2 of 3 submissions are not graded\n")
    assert done.stdout.endswith("1 of 3 passed every case; 2 not graded\n")
    entries = json.loads(Path("r.json").read_text())
    assert [entry["points"] for entry in entries] == [None, None, 1]
    assert "ZeroDivisionError" in entries[0]["error"] and "died" in entries[1]["error"]
    assert [row[1] for row in csv.reader(Path("r.csv").read_text().splitlines())][1:] == [
        "not graded"
    ] * 2 + ["1"]
    suites = ElementTree.parse("r.xml").getroot()
    assert [(suite.get("errors"), suite.get("failures")) for suite in suites] == [
        ("1", "0"),
        ("1", "0"),
        ("0", "0"),
    ]
    assert "not graded" in Path("back/DEFECT_txt.txt").read_text()


@pytest.mark.parametrize(("steps", "points"), [(200_000, 1), (10**12, None)])
def test_without_native_code_a_mark_is_right_or_none(write, steps, points):
    write("broken/wasmtime.py", "raise ImportError('not here')")
    spec = write("spec.toml", f'max_steps = {steps}\nmax_seconds = 1\n[[case]]\nreason = "limit"')
    script = (
        "import sys; sys.path.insert(0, 'broken'); from isakit.grading import grade, read_spec\n"
        f"print(grade(read_spec('{spec}'), ['{write('a.vas', LOOPS_ON_ZERO)}'])[0].points)"
    )
    assert (
        subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == f"{points}\n"
    )


def test_one_case_needs_no_process_and_no_thread():
    script = (
        "import sys, threading; from isakit.grading import grade, read_spec; sys.platform = 'emscripten'\n"
        "[result] = grade(read_spec('spec.toml'), ['right.vsa'])\n"
        "print(result.points, threading.active_count(), 'multiprocessing' in sys.modules)"
    )
    folder = Path(__file__).parents[2] / "examples" / "assignment"
    assert subprocess.check_output([sys.executable, "-c", script], cwd=folder, text=True) == "6 1 False\n"


def test_a_machine_that_the_worker_lacks_is_no_mark(write):
    spec = read_spec(write("spec.toml", ONE_CASE), write("unruly.py", UNRULY))
    Path("unruly.py").unlink()
    [result] = grade(spec, [write("a.txt", "HALT")])
    assert result.points is None and "no such file" in result.error
