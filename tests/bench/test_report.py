"""The benchmark reports a missed target, a failed command and a wrong result."""

import re
import sys

import pytest

from bench.comparison import same_output
from bench.processes import Command, Failure, run
from bench.report import Table, ratio, summary


def python(code):
    return run(Command([sys.executable, "-c", code]))


def table_of(only=""):
    return Table("speed", "title", re.compile(only))


def test_targets_are_marked_and_summed_up():
    table = table_of()
    table.row("fast", lambda: {"gain": ratio(20, 1).at_least(15)})
    table.row("slow", lambda: {"gain": ratio(9, 2).at_least(5)})
    assert "20.0x (>=15 met)" in str(table)
    assert summary([table]) == "1 of 2 targets met.\n  speed/slow: gain 4.50x (>=5 MISSED)"


def test_a_figure_that_rounds_up_to_100_ends_in_no_point():
    assert [str(ratio(value, 1)) for value in (99.94, 99.96)] == ["99.9x", "100x"]


def test_only_leaves_rows_unmeasured():
    table = table_of("speed/vam")
    table.row("avm-calls", pytest.fail)
    table.row("vam-calls", dict)
    assert list(table.rows) == ["vam-calls"]


def test_a_failed_command_fails_its_row_and_says_why():
    table = table_of()
    table.row("broken", python, "raise SystemExit('no such' + ' file')")
    assert "no such file" in str(table)
    assert "speed/broken: FAILED" in summary([table])


def test_a_missing_command_is_named():
    with pytest.raises(Failure, match="cannot start no-such-original"):
        run(Command(["no-such-original"]))


def test_the_original_may_add_a_report_but_not_differ():
    ours = python("print(42)")
    same_output({"isakit": ours, "original": python("print(42); print('REGISTERS:')")})
    with pytest.raises(Failure, match="disagree"):
        same_output({"isakit": ours, "original": python("print(421)")})
