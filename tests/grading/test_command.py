"""`isakit test`, as a process."""

import json
import os
import pty
import shlex
import subprocess
import sys
import termios
from pathlib import Path

import pytest
from grading.report_files import ALL_REPORTS, read_reports

ASSIGNMENT = Path(__file__).parents[2] / "examples" / "assignment"
SPEC, RIGHT, WRONG = (str(ASSIGNMENT / name) for name in ("spec.toml", "right.vsa", "wrong.vsa"))
COMMAND = [sys.executable, "-m", "isakit", "test"]


def isakit_test(*arguments):
    return subprocess.run([*COMMAND, *arguments], capture_output=True, text=True, timeout=120)


def test_a_right_submission_exits_0():
    done = isakit_test(SPEC, RIGHT)
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout.endswith("1 of 1 passed every case\n")


def test_files_may_be_named_in_a_list(write):
    done = isakit_test(SPEC, "--list", write("names.txt", f"{RIGHT}\r\n\r\n{WRONG}"))
    assert done.stdout.endswith("1 of 2 passed every case\n")
    assert isakit_test(SPEC, "--list", write("none.txt", "")).returncode == 2


def test_a_failure_shows_both_outputs_and_how_to_debug_it():
    done = isakit_test(SPEC, RIGHT, WRONG)
    assert done.returncode == 1
    assert 'expected: "-3\\n"\n    actual:   "0\\n"' in done.stdout
    assert shlex.join(["isakit", "debug", WRONG, "--spec", SPEC, "--case", "all negative"]) in done.stdout


def test_reports_are_the_same_for_any_jobs(write):
    isakit_test(SPEC, RIGHT, WRONG, *ALL_REPORTS)
    entries, suites, rows = read_reports()
    assert [(entry["file"], entry["points"], entry["max_points"]) for entry in entries] == [
        (RIGHT, 6, 6),
        (WRONG, 4, 6),
    ]
    assert [case["passed"] for case in entries[1]["cases"]] == [True, True, False, True]
    assert (suites.get("tests"), suites.get("failures")) == ("8", "1")
    assert suites.find("*/testcase[failure]").get("name") == "all negative"
    assert rows[2] == [WRONG, "4", "6", "1", "2", "0", "1"]
    serial = [Path(name).read_bytes() for name in ALL_REPORTS[1::2]]
    isakit_test(SPEC, RIGHT, WRONG, *ALL_REPORTS, "--jobs", "2")
    assert [Path(name).read_bytes() for name in ALL_REPORTS[1::2]] == serial


def test_names_and_output_stay_text(write):
    spec = write("spec.toml", '[[case]]\nname = "@a\\u001b[2J"\noutput = ""')
    noise = "".join(f"LDA {byte}(R0),R15\nTRAP\n" for byte in b"\x1b[31m\0</failure>]]>\xff") + "HALT"
    files = [write("=1+1\x1b\n<b>&.vas", noise), write("+x.vas", "\x1b[1m <oops>")]
    done = isakit_test(spec, *files, *ALL_REPORTS)
    entries, suites, rows = read_reports()
    assert "\x1b" not in done.stdout + done.stderr
    assert [entry["file"] for entry in entries] == files
    assert "\\x1b[31m\\x00</failure>]]>\\xff" in suites.find("*/*/failure").text
    assert [rows[0][3], rows[1][0], rows[2][0]] == ["'@a\\x1b[2J", "'=1+1\\x1b\\n<b>&.vas", "'+x.vas"]


def test_a_bad_spec_stops_everything_and_keeps_old_reports(write):
    done = isakit_test(write("spec.toml", "[[case]]\nouput = 1"), RIGHT, "--json", write("r.json", "old"))
    assert (done.returncode, done.stdout, Path("r.json").read_text()) == (2, "", "old")
    assert done.stderr.startswith("spec.toml:2:1: error:")


@pytest.mark.parametrize("report", ["first.vsa", "second.txt", "nowhere/r.json", "."])
def test_a_report_in_the_wrong_place_is_refused_before_grading(write, report):
    files = [write("first.vsa", "HALT"), write("second.txt", "HALT")]
    done = isakit_test(SPEC, "--json", report, files[1])
    assert (done.returncode, done.stdout) == (2, "")
    assert [Path(file).read_text() for file in files] == ["HALT", "HALT"]


def test_a_closed_pipe_costs_no_report(write):
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*COMMAND, SPEC, WRONG, RIGHT, *ALL_REPORTS], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")
    assert [entry["points"] for entry in read_reports()[0]] == [4, 6]


def test_no_report_replaces_a_file_that_was_read(write):
    spec = write("spec.toml", 'machine = "vm16"\n[[case]]\noutput_file = "out.txt"')
    write("out.txt", ""), write("s/a.asm", '$include "lib.inc"'), write("s/lib.inc", "halt")
    for report in ("out.txt", "s/lib.inc"):
        before = Path(report).read_text()
        assert "is an input" in isakit_test(spec, "s", "--csv", report).stderr
        assert Path(report).read_text() == before


def test_the_gradescope_autograder(write):
    write("source/spec.toml", Path(SPEC).read_text()), write("submission/a.vsa", Path(WRONG).read_text())
    write("results/stdout", ""), write("pickle.py", "open('ran', 'w')")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    subprocess.run(ASSIGNMENT / "gradescope/run_autograder", env={**os.environ, "PATH": path}, check=True)
    text = Path("results/results.json").read_text()
    results = json.loads(text)
    assert (results["score"], results["stdout_visibility"]) == (4, "hidden")
    assert results["tests"][2] == {
        "name": "all negative",
        "score": 0,
        "max_score": 2,
        "status": "failed",
        "output": "hint: What is the largest number before you have read any?",
        "visibility": "visible",
    }
    assert "-3" not in text and not Path("ran").exists()
    os.remove("pickle.py")
    assert "one submission" in isakit_test(SPEC, RIGHT, WRONG, "--gradescope", "r.json").stderr


def test_a_terminal_gets_a_progress_bar():
    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 80))
    subprocess.run([*COMMAND, SPEC, RIGHT, WRONG], stdout=subprocess.DEVNULL, stderr=terminal)
    os.close(terminal)
    assert b"0/2" in os.read(screen, 4096)
    os.close(screen)


def test_workers_load_the_machine_named_by_m(write):
    machine = write("mine.py", "from isakit.registry import find_machine\nMACHINE = find_machine('vsm')")
    done = isakit_test(SPEC, RIGHT, WRONG, "-m", machine, "--jobs", "2")
    assert "-m mine.py\n" in done.stdout
    assert done.stdout.endswith("1 of 2 passed every case\n")


def test_a_report_that_cannot_be_written_does_not_cost_the_table(write):
    done = isakit_test(SPEC, RIGHT, "--json", "r" * 300)
    assert done.returncode == 2 and "cannot write it" in done.stderr
    assert done.stdout.endswith("1 of 1 passed every case\n")
