"""Ctrl-C and its like, during `isakit test`."""

import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
import pytest
from grading.report_files import ALL_REPORTS, read_reports

ARGUMENTS = ["test", "spec.toml", *ALL_REPORTS]

# Runs isakit, and calls `act` once: when the main thread enters a function, while it is grading.
AT_A_CALL = """
import signal, sys, threading
from isakit.cli.main import main

def at_once():
    signal.raise_signal(signal.SIGINT)

def later():
    threading.Timer(1, signal.pthread_kill, [threading.get_ident(), signal.SIGINT]).start()

def later_on_another_thread():
    threading.Timer(1, at_once).start()

def watch(frame, event, argument):
    if event == "call" and frame.f_code.co_qualname == awaited[0]:
        awaited.pop(0)
        if not awaited:
            sys.setprofile(None)
            act()

act, awaited = globals()[sys.argv.pop(1)], ["grade_each", *sys.argv.pop(1).split()]
sys.setprofile(watch)
sys.exit(main())
"""


@pytest.fixture(autouse=True)
def course(write):
    write("spec.toml", 'max_steps = 1_000_000_000_000_000\n[[case]]\noutput = "x"')
    write("halts.vas", "HALT")
    write("loops.vas", "again: BNZ again")


@contextmanager
def started(*arguments, stdout=subprocess.PIPE):
    with subprocess.Popen(
        [sys.executable, *arguments], stdout=stdout, stderr=subprocess.PIPE, text=True, start_new_session=True
    ) as process:
        try:
            yield process
        except BaseException:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            raise


def files_in_reports():
    entries, suites, rows = read_reports()
    return {len(entries), len(suites), len(rows) - 1}


def is_a_worker(process):
    """A resource tracker is none, though it has its parent's command line just after the fork."""
    with suppress(psutil.NoSuchProcess):
        return "-m" in process.cmdline()
    return False


@pytest.mark.parametrize(
    ("jobs", "send", "number"),
    [
        ("1", os.killpg, signal.SIGINT),
        ("2", os.killpg, signal.SIGINT),
        ("1", os.killpg, signal.SIGTERM),
        ("2", os.kill, signal.SIGTERM),
        ("2", os.kill, signal.SIGKILL),
    ],
)
def test_a_signal_keeps_what_is_finished_and_leaves_no_worker(jobs, send, number):
    with started("-m", "isakit", *ARGUMENTS, "halts.vas", "loops.vas", "--jobs", jobs) as process:
        first_line = process.stdout.readline()
        children = psutil.Process(process.pid).children()
        assert any(map(is_a_worker, children))
        send(process.pid, number)
        process.wait(timeout=60)
        left = list(filter(is_a_worker, children))
        _, errors = process.communicate(timeout=60)
    assert first_line.startswith("FAIL halts.vas")
    if number != signal.SIGKILL:  # Even then they end, or their pipes would still be open.
        assert not left
        assert (process.returncode, errors) == (128 + number, "interrupted: 1 of 2 files are graded\n")
        assert files_in_reports() == {1}


@pytest.mark.parametrize(
    ("act", "calls", "jobs", "files", "graded"),
    [
        pytest.param(
            "at_once", "Future.add_done_callback Condition.__exit__", "2", ["loops.vas"], 0, id="in a lock"
        ),
        pytest.param(
            "at_once", "main.<locals>.deliver", "1", ["halts.vas", "loops.vas"], 1, id="with a result"
        ),
        pytest.param("later_on_another_thread", "Job._send", "2", ["loops.vas"], 0, id="on another thread"),
    ],
)
def test_it_does_not_matter_where_a_signal_arrives(act, calls, jobs, files, graded):
    with started("-c", AT_A_CALL, act, calls, *ARGUMENTS, *files, "--jobs", jobs) as process:
        _, errors = process.communicate(timeout=60)
    assert (process.returncode, errors) == (130, f"interrupted: {graded} of {len(files)} files are graded\n")
    assert files_in_reports() == {graded}


@pytest.mark.parametrize("jobs", ["1", "2"])
def test_a_signal_writes_the_reports_while_nobody_reads_the_output(jobs):
    reader, writer = os.pipe()
    os.set_blocking(writer, False)
    with suppress(BlockingIOError):
        while True:
            os.write(writer, bytes(4096))
    os.set_blocking(writer, True)
    signalled = ["-c", AT_A_CALL, "later", "Screen.write"]
    with started(*signalled, *ARGUMENTS, *["halts.vas"] * 9, "--jobs", jobs, stdout=writer) as process:
        os.close(writer)
        deadline = time.monotonic() + 60
        while not Path("r.json").exists():
            assert time.monotonic() < deadline
            time.sleep(0.05)
        with open(reader, "rb") as output:
            assert b"passed every case" in output.read()
    assert process.returncode == 130
    assert min(files_in_reports()) >= 1
