"""Reading a spec."""

import pytest

import isakit
from isakit.grading import read_spec

GOOD_CASE = '[[case]]\nname = "good"\ninput = """\n[[case]]\nname = 1"""  # a.b = [\noutput = \'#\'\n'


def errors(write, text):
    with pytest.raises(isakit.SourceError) as raised:
        read_spec(write("spec.toml", text))
    return raised.value.diagnostics


@pytest.mark.parametrize(
    ("case", "culprit", "message"),
    [
        ('ouput = "1"', "ouput", "did you mean `output`?"),
        ("output = 1", "output", "must be a string"),
        ('output = ""\npoints = true', "points", "must be a number"),
        ('output = ""\npoints = nan', "points", "must be a number"),
        ('output = ""\nmax_steps = 1e6', "max_steps", "must be a whole number"),
        ('output = ""\nmax_steps = -1', "max_steps", "0 or more"),
        ('input = "1"', "case", "checks nothing"),
        ("registers = {}", "case", "checks nothing"),
        ('reason = "stop"', "reason", 'one of "halt"'),
        ("reason = []", "reason", 'one of "halt"'),
        ('reason = "halt"\nfault = "no-input"', "fault", "only have the reason"),
        ('output = ""\nname = "good"', "name", "another case"),
        ('output = ""\nmachine = "vam"', "machine", "above the first"),
        ('output = "12"\nmax_output = 1', "output", "longer than `max_output`"),
        ('output = ""\nmax_ticks = 5', "max_ticks", "does not count ticks"),
        ('output = ""\nmemory_size = 5', "memory_size", "memory size"),
        ("registers = { operand = 1, acumulator = 1 }", "acumulator", "did you mean `accumulator`?"),
        ("registers.accumulator = 65536", "accumulator", "does not fit"),
        ("registers.accumulator = [1]", "accumulator", "one number"),
        ("[case.memory]\n1024 = 1\n'a b' = 2", "'a b'", "names no cell"),
        ("memory = { 2047 = [1,\n2] }", "2047", "outside memory"),
        ('memory = { total = "1" }', "total", "whole number"),
        ("memory = { total = [] }", "total", "at least one"),
        ("memory = { lib.total = 1 }", "lib", "needs quotes"),
        ('output_matches = "("', "output_matches", "no regular expression"),
        ('output_contains = ""', "output_contains", "not empty"),
        ('output = ""\noutput_file = "a"', "output_file", "not both"),
        ('output_file = "missing.txt"', "output_file", "no such file"),
        ('output_file = "../spec.toml"', "output_file", "in the spec's folder"),
        ('output = ""\nmax_seconds = 0', "max_seconds", "above 0"),
        ('output = ""\nreturns = 1', "returns", "needs `call`"),
        ('call = "f"', "call", "no way to call"),
        ('call = "f"\nreturns = 1\nreason = "halt"', "returns", "another end"),
        ("output = ?", "?", "not valid TOML"),
    ],
)
def test_a_slip_is_refused_at_its_place(write, case, culprit, message):
    [error] = errors(write, f'machine = "vsm"\n{GOOD_CASE}[[case]]\n{case}')
    assert error.line > 7
    assert error.text[error.column - 1 : error.end_column - 1] == culprit
    assert message in error.message


@pytest.mark.parametrize(
    ("text", "line", "message"),
    [
        ("", 0, "no cases"),
        ('[case]\noutput = ""', 1, "under `[[case]]`"),
        ('case = [\n{ output = "" },\n{ input = "" },\n]', 3, "checks nothing"),
        ('\nmachine = "vms"\n[[case]]\noutput = ""', 2, "did you mean `vsm`?"),
        ('points = 2\n[[case]]\noutput = ""', 1, "belongs to one case"),
        ('machine = "fml"\nmax_ticks = 9\n[[case]]\noutput = ""\n[[case]]\noutput = ""', 2, "ticks"),
        ("[[case]]\nregisters = { R99 = 1 }", 2, "no machine has a register"),
        ('machine = "vm16"\n[[case]]\ncall = "f"\npreserves = [\n"Q"]', 5, "no register `Q`"),
        ('machine = "vm16"\n[[case]]\ncall = "f"\nreturns = 70000', 4, "does not fit"),
        ('accept = ["*.asm"]\n[[case]]\noutput = ""', 1, "list of extensions"),
        ('[[case]]\noutput = """', 2, "not valid TOML"),
    ],
)
def test_slips_in_the_spec_as_a_whole(write, text, line, message):
    [error] = errors(write, text)
    assert error.line == line
    assert message in error.message


def test_all_slips_are_found_in_one_run(write):
    assert [error.line for error in errors(write, "a = 1\n[[case]]\nb = 1\n[[case]]")] == [1, 3, 4]


def test_a_spec_never_runs_a_machine_file(write, tmp_path):
    write("machine.py", "open('ran', 'w')")
    [error] = errors(write, 'machine = "machine.py"\n[[case]]\noutput = ""')
    assert "-m" in error.message
    assert not (tmp_path / "ran").exists()


def test_a_case_overrides_the_shared_limits(write):
    spec = read_spec(
        write("spec.toml", 'max_steps = 5\n[[case]]\noutput = ""\n[[case]]\noutput = ""\nmax_steps = 7')
    )
    assert [(case.name, case.max_steps) for case in spec.cases] == [("case 1", 5), ("case 2", 7)]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252"])
def test_a_no_break_space_is_kept_only_within_a_string(write, encoding):
    text = '[[case]]\r\n\xa0output\xa0= "1\xa0000"\xa0# it\'s\xa0so\r\n'
    assert read_spec(write("spec.toml", text.encode(encoding))).cases[0].output == "1\xa0000"
