"""Grading through the Python API."""

import multiprocessing
import os
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import pytest

import isakit
from isakit.grading import Failure, grade, grade_each, read_spec, vm_for_case

ASSIGNMENT = Path(__file__).parents[2] / "examples" / "assignment"
SUBMISSIONS = [ASSIGNMENT / "right.vsa", ASSIGNMENT / "wrong.vsa"]
# Stores R1 + the word at `value` at `result`, and prints "a b\n".
ADDER = """
        LDI value,R2
        ADD R1,R2
        STI R2,result
        LDA 97(R0),R15
        TRAP
        LDA 32(R0),R15
        TRAP
        LDA 98(R0),R15
        TRAP
        LDA 10(R0),R15
        TRAP
        HALT
value:  DW 0
result: DW 0
"""
FLOOD = "LDA 65(R0),R15\nagain: TRAP\nBNZ again"


def failures(write, case, program=ADDER, name="program.vas"):
    [result] = grade(read_spec(write("spec.toml", f"[[case]]\n{case}")), [write(name, program)])
    assert result.error is None
    [only] = result.cases
    assert only.passed == (not only.failures)
    return list(only.failures)


@pytest.mark.parametrize(
    "case",
    [
        'output = "a b\\n"',
        'output = " a\\n\\tb"\nignore_whitespace = true',
        "set_registers = { R1 = -5 }\nregisters = { R2 = 0xFFFFFFFB, R1 = -5 }",
        'set_registers.R1 = 2\nset_memory."value+2" = [1, 3]\nmemory.result = [0, 0, 1, 5]',
        "set_words.value = -300\nwords.value = [-300, 0xFFFFFED4]\nmemory.result = [255, 255, 254, 212]",
        'output_contains = ["a", " b"]\noutput_matches = "^a.b$"',
        'output_contains = "a \t b"\nignore_whitespace = true',
        'set_registers.R1 = "result"\nset_words.value = 2\nwords.result = "result+2"',
        "set_memory.0x1000 = -1\nmemory.4096 = 255",
        'reason = "halt"\nmax_ticks = 18\nmax_steps = 12\nmax_output = 4',
        'reason = "limit"\nmax_steps = 11',
        'fault = "invalid-instruction"\nset_memory.0 = 99',
    ],
)
def test_cases_that_pass(write, case):
    assert failures(write, case) == []


@pytest.mark.parametrize(
    ("case", "failure"),
    [
        ('output = "a b"', ("output, from line 1", '"a b"', '"a b\\n"')),
        ('output = "ab"\nignore_whitespace = true', ("output, from word 1", '"ab"', '"a b"')),
        ('output_contains = ["a", "c"]', ("output", 'one that contains "c"', '"a b\\n"')),
        ("output_matches = '^b'", ("output", "one that matches ^b", '"a b\\n"')),
        ('registers.R15 = "value"', ("register R15", "43 (`value`)", "10")),
        ("registers.R15 = 1", ("register R15", "1", "10")),
        ("memory.result = [0, 1]", ("memory at result", "[0, 1]", "[0, 0]")),
        ("set_words.value = -2\nwords.result = -1", ("words at result", "-1", "-2")),
        ('reason = "fault"', ("stop", "fault", "halt after 12 steps")),
        ('output = "a b\\n"\nmax_steps = 11', ("stop", "halt", "limit: still running after 11 steps")),
        ('reason = "halt"\nmax_ticks = 17', ("ticks", "at most 17", "18")),
        ('reason = "halt"\nmax_output = 3', ("output size", "at most 3 bytes", "more")),
    ],
)
def test_cases_that_fail(write, case, failure):
    assert failures(write, case) == [Failure(*failure)]


def test_the_wrong_fault_fails(write):
    [failure] = failures(write, 'fault = "no-input"\nset_memory.0 = 99')
    assert "invalid" in failure.actual


def test_a_missing_label_fails_the_case(write):
    [failure] = failures(write, "memory.results = 1")
    assert "no label `results`; did you mean `result`?" in failure.actual


@pytest.mark.parametrize(
    ("case", "says"),
    [
        ("registers.accumulator = 1", "vam has no register `accumulator`"),
        ('memory."result+65490" = 1', "reaches outside memory"),
        ('memory.result = "value+213"', "which is 256, does not fit in 8 bits"),
        ('reason = "halt"\nmemory_size = 8', "the program is too large"),
    ],
)
def test_a_case_that_does_not_fit_the_program_fails_with_the_cause(write, case, says):
    [failure] = failures(write, case)
    assert says in failure.actual


def test_output_in_a_spec_has_exact_line_ends(write):
    program = "LDA 13(R0),R15\nTRAP\nLDA 10(R0),R15\nTRAP\nHALT"
    assert failures(write, 'output = "\\r\\n"', program) == []
    assert failures(write, 'output = "\\n"', program) == [("output, from line 1", '"\\n"', '"\\r\\n"')]


def test_a_flood_is_not_the_step_limit_and_its_report_is_short(write):
    found = failures(write, 'reason = "limit"\noutput = "A"', FLOOD)
    assert found[0].what == "output size"
    assert len(str(found)) < 400


def test_a_label_is_spelled_as_in_the_source(write):
    assert failures(write, "memory.my_total = 1", "MOV 1 $my_total\nHLT\n@my_total", "program.asm") == []


def test_stacks_are_lists(write):
    case = "set_registers.stack = [4, -6]\nregisters.stack = [-2]"
    assert failures(write, case, "ADD s s\nHLT", "program.asm") == []


def test_bad_submissions_lose_only_their_own_points(write):
    spec = read_spec(write("spec.toml", 'max_steps = 5000\nmax_output = 99\n[[case]]\noutput = "a b\\n"'))
    files = [
        write("broken.vas", "what?\n" * 500),
        write("loop.vas", "again: BNZ again"),
        write("flood.vas", FLOOD),
        write("fault.vas", "DIV R0,R0"),
        write("empty.vas", ""),
        "missing.vas",
        ".",
        "pipe.vas",
        write("good.vas", ADDER),
    ]
    os.mkfifo("pipe.vas")
    results = grade(spec, files)
    assert [result.points for result in results] == [0] * 8 + [1]
    assert len(results[0].error) < 1000


@pytest.mark.parametrize(
    ("name", "allowed"), [("own.asm", True), ("../other/a.asm", False), ("link.asm", False)]
)
def test_an_include_stays_in_the_submissions_folder(write, name, allowed):
    spec = read_spec(write("spec.toml", 'machine = "fml"\n[[case]]\nreason = "halt"'))
    write("other/a.asm", "HLT")
    write("mine/own.asm", "HLT")
    os.symlink("../other/a.asm", "mine/link.asm")
    [result] = grade(spec, [write("mine/main.asm", f"< {name}")])
    assert result.passed if allowed else "outside the program's folder" in result.error


def test_a_submission_never_runs_a_machine_file(write):
    write("machine.py", "open('ran', 'w')")
    spec = read_spec(write("spec.toml", '[[case]]\nreason = "halt"'))
    results = grade(spec, [write("a.vas", "\\ isakit: machine.py\nHALT"), "machine.py"])
    assert all(result.error for result in results)
    assert not os.path.exists("ran")


@pytest.mark.parametrize(
    "pool",
    [lambda: ThreadPoolExecutor(3), lambda: ProcessPoolExecutor(2, multiprocessing.get_context("spawn"))],
)
def test_results_do_not_depend_on_the_executor(pool):
    spec, files = read_spec(ASSIGNMENT / "spec.toml"), [*SUBMISSIONS * 4, "missing.vsa"]
    with pool() as executor:
        results = grade(spec, files, executor)
    assert results == grade(spec, files)
    assert [result.points for result in results] == [6, 4] * 4 + [0]


def test_ctrl_c_keeps_what_finished_behind_a_slow_submission():
    class SlowOnWrong(Executor):
        submitted = 0

        def submit(self, function, spec, parcel):
            future = Future()
            if "wrong" not in parcel.path:
                future.set_result(function(spec, parcel))
            self.submitted += 1
            if self.submitted == 4:
                raise KeyboardInterrupt
            return future

    delivered = []
    with pytest.raises(KeyboardInterrupt):
        grade_each(read_spec(ASSIGNMENT / "spec.toml"), SUBMISSIONS * 2, delivered.append, SlowOnWrong())
    assert [result.points for result in delivered] == [6, 6]


def test_the_vm_for_a_case_is_ready_to_run():
    spec = read_spec(ASSIGNMENT / "spec.toml")
    vm = vm_for_case(spec, "all negative", SUBMISSIONS[0], engine="step")
    assert (vm.steps, vm.run().reason, vm.output) == (0, "halt", b"-3\n")
    with pytest.raises(isakit.Error, match="did you mean `all negative`"):
        vm_for_case(spec, "all negatve", SUBMISSIONS[0])


def test_a_huge_submission_is_not_even_read(write):
    spec = read_spec(write("spec.toml", '[[case]]\nreason = "halt"'))
    huge, small = grade(spec, [write("huge.vas", "HALT\n" * 500_000), write("small.vas", "HALT")])
    assert ("2 MB at most" in huge.error, small.passed) == (True, True)


ECHO = ": next true >s @ dup true = done if true >d ! true next if : done"


@pytest.mark.parametrize(
    ("given", "expected", "passes"),
    [
        (b"a\nb\n", "a\r\nb\r\n".encode("utf-16"), True),
        (b"\xef\xbb\xbfa\r\n", b"a\n", True),
        (b"\0\xff\r\n", b"\0\xff\r\n", True),
        (b"\0\xff\r\n", b"\0\xff\n", False),
        (b"a\n", b"b\n", False),
    ],
)
def test_input_and_output_from_files(write, given, expected, passes):
    write("task/data/in", given), write("task/out.txt", expected)
    spec = read_spec(write("task/spec.toml", '[[case]]\ninput_file = "data/in"\noutput_file = "out.txt"'))
    assert grade(spec, [write("echo.avm", ECHO)])[0].passed == passes


def test_a_file_on_its_own_is_no_link_and_includes_no_classmate(write):
    spec = read_spec(write("flat/spec.toml", 'machine = "vm16"\n[[case]]\nregisters.A = 31337'))
    write("teacher/a.asm", "move A, #31337\nhalt"), write("flat/shared.asm", "move A, #31337\nhalt")
    os.symlink("../teacher/a.asm", "flat/link.asm")
    os.symlink("spec.toml", "flat/peek.asm")
    os.symlink("../teacher", "flat/folder")
    files = [
        write("flat/honest.asm", "move A, #31337\nhalt"),
        write("flat/library.asm", '$include "shared.asm"'),
        write("flat/copy.asm", '$include "honest.asm"'),
        write("flat/spy.asm", '$include "spec.toml"'),
        *("flat/link.asm", "flat/peek.asm", "flat/folder/a.asm", "flat/folder", "flat/folder/"),
    ]
    results = grade(spec, files)
    assert [result.points for result in results] == [1, 1] + [0] * 7
    assert ["link" in result.error for result in results[4:]] == [True] * 5
    assert "31337" not in str(results)


@pytest.mark.parametrize(
    ("paths", "points"),
    [
        (["linked/a/x.asm", "linked/b/x.asm"], [1, 1]),
        (["linked/a/x.asm", "real/b/x.asm", "linked/b/x.asm"], [0, 1, 0]),
        (["linked/a/x.asm", "linked2/b/x.asm"], [0, 0]),
    ],
)
def test_only_a_link_that_all_paths_pass_through_is_the_teacher_s(write, paths, points):
    spec = read_spec(write("spec.toml", 'machine = "vm16"\n[[case]]\nreason = "halt"'))
    write("real/a/x.asm", "halt"), write("real/b/x.asm", "halt")
    os.symlink("real", "linked"), os.symlink("real", "linked2")
    assert [result.points for result in grade(spec, paths)] == points


@pytest.mark.parametrize(("accept", "points"), [('[".vas"]', [1, 0]), ('"VSL"', [0, 1])])
def test_a_spec_can_forbid_a_kind_of_file(write, accept, points):
    spec = read_spec(write("spec.toml", f'accept = {accept}\n[[case]]\nreason = "halt"'))
    results = grade(spec, [write("a.vas", "HALT"), write("a.vsl", "FUNC main() { RETURN 0 }")])
    assert [result.points for result in results] == points
    assert "is not accepted" in results[points.index(0)].error


@pytest.mark.parametrize(
    ("program", "passed"),
    [
        ("READ 1024\nLOAD 1024\nagain: JZERO again\nHALT", [False, False, True, False, True]),
        ("again: JZERO again\nHALT", [False, False, False, False, True]),
    ],
)
def test_an_endless_run_is_shared_only_by_cases_that_cannot_differ(write, program, passed):
    cases = [f'[[case]]\nreason = "halt"\ninput = "{number}"\n' for number in (0, 0, 1, 0, 1)]
    spec = write("spec.toml", f"max_steps = 99\n{''.join(cases)}set_registers.accumulator = 1")
    [result] = grade(read_spec(spec), [write("a.vsa", program)])
    assert [case.passed for case in result.cases] == passed
