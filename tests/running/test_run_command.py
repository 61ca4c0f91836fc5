import json
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from PIL import Image

import isakit

EXAMPLES = Path(__file__).parents[2] / "examples"
ISAKIT = [sys.executable, "-m", "isakit"]
PIPES = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
PRINT_FOR_EVER = "loop: out #0, #10\n jump loop"


@pytest.fixture
def source(tmp_path):
    def write(name, text):
        (tmp_path / name).write_text(text)
        return str(tmp_path / name)

    return write


def run(*arguments, command=(*ISAKIT, "run"), input=""):
    return subprocess.run(
        [*command, *map(str, arguments)], input=input, capture_output=True, text=True, timeout=60
    )


def stand_in(name):
    return [
        sys.executable,
        "-c",
        f"import sys; from isakit.cli.standins.{name} import main; sys.exit(main())",
    ]


@pytest.mark.parametrize(
    ("text", "status", "reason", "said"),
    [
        ("halt", 0, "halt", ""),
        (".data\n$0C00", 1, "fault", "invalid-instruction"),
        ("loop: jump loop", 3, "limit", "stopped at the step limit after 50 steps"),
        ("brk #1", 4, "break", "stopped at a break after 1 step\n"),
    ],
)
def test_exit_codes_and_the_state_file(source, tmp_path, text, status, reason, said):
    result = run(source("a.asm", text), "--max-steps", 50, "--state", tmp_path / "state.json")
    state = json.loads((tmp_path / "state.json").read_text())
    assert (result.returncode, result.stdout, state["reason"]) == (status, "", reason)
    assert said in result.stderr
    assert list(state) == ["machine", "reason", "fault", "exit_code", "steps", "native_steps", "registers"]


@pytest.mark.parametrize(
    ("options", "said"),
    [
        (["--memory", "100"], "cannot have 100 cells"),
        (["--max-steps", "lots"], "'lots' is not a count"),
        (["--screenshot", "s.png"], "vm16 has no screen"),
        (["--state", "no/such/folder/s.json"], "no/such/folder"),
        (["-m", "vm61"], "did you mean `vm16`"),
    ],
)
def test_a_bad_call_exits_2_before_the_program_runs(options, said):
    result = run(EXAMPLES / "vm16/hanoi.asm", *options)
    assert (result.returncode, result.stdout) == (2, "")
    assert said in result.stderr
    assert "Traceback" not in result.stderr


def test_reports_go_to_standard_error_unless_quiet():
    loud, quiet = (run(EXAMPLES / "vam/primes.vas", *options) for options in ([], ["--quiet"]))
    assert loud.stdout == quiet.stdout
    assert quiet.stdout.startswith("2 3 5 7 11")
    assert ("HALT" in loud.stderr, quiet.stderr) == (True, "")


@pytest.mark.parametrize("example", ["vam/primes.vas", "avm/pascal.avm", "fml/collatz.asm", "vsl/gcd.vsl"])
def test_a_short_run_does_not_import_wasmtime(example):
    command = [sys.executable, "-X", "importtime", "-m", "isakit", "run", "--max-steps", "200"]
    imports = run(EXAMPLES / example, command=command).stderr
    assert ("isakit.running.vm" in imports, "native.sandbox" in imports) == (True, False)


@pytest.mark.parametrize("flags", [[], ["--max-steps", "1e6", "--quiet"]])
def test_a_small_run_imports_nothing_heavy(flags):
    command = [sys.executable, "-X", "importtime", "-m", "isakit", "run", *flags]
    lines = run(EXAMPLES / "vsm/gcd.vsml", command=command).stderr
    imported = {line.rpartition("|")[2].strip() for line in lines.splitlines()}
    assert "isakit.running.vm" in imported
    assert imported.isdisjoint({"ctypes", "argparse", "dataclasses", "isakit.engines.translation.blocks"})
    assert ("isakit.checks.flow" in imported) == ("--quiet" not in flags)


@pytest.mark.parametrize("example", ["vam/primes.vas", "fml/sunset.asm"])
def test_auto_goes_on_in_python_where_wasmtime_does_not_load(example):
    broken = "import sys; sys.modules['wasmtime'] = None; from isakit.cli.main import main; sys.exit(main())"
    command = [sys.executable, "-c", broken, "run", EXAMPLES / example, "--max-steps", "1e6"]
    assert run(command=command).returncode in (0, 3)
    refused = run("--engine", "native", command=command)
    assert (refused.returncode, "needs wasmtime" in refused.stderr) == (2, True)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces this limit")
def test_native_code_runs_in_a_limited_address_space(tmp_path):
    limited = ["sh", "-c", 'ulimit -v 2000000; exec "$@"', "sh", *ISAKIT, "run", "--engine", "native"]
    result = run(EXAMPLES / "fml/collatz.asm", command=limited)
    assert (result.returncode, result.stdout) == (0, run(EXAMPLES / "fml/collatz.asm").stdout)


def test_a_prompt_shows_before_the_program_waits(source):
    echo = source("a.asm", "out #0, #63\n in A, #0\n out #0, A\n halt")
    with subprocess.Popen([*ISAKIT, "run", echo], **PIPES) as process:
        assert process.stdout.read(1) == b"?"
        assert process.communicate(b"x", timeout=60) == (b"x", b"")


def test_endless_printing_into_a_closed_pipe_ends_quietly(source):
    with subprocess.Popen([*ISAKIT, "run", source("a.asm", PRINT_FOR_EVER)], **PIPES) as process:
        assert process.stdout.read(3) == b"\n\n\n"
        process.stdout.close()
        assert process.stderr.read() == b""


@pytest.mark.parametrize("then", ["loop: jump loop", "in A, #0", PRINT_FOR_EVER])
def test_ctrl_c_says_where_the_program_was(source, tmp_path, then):
    command = [*ISAKIT, "run", source("a.asm", "out #0, #63\n" + then), "--state", tmp_path / "state.json"]
    with subprocess.Popen(command, **PIPES) as process:
        assert process.stdout.read(1) == b"?"
        process.send_signal(signal.SIGINT)
        assert process.wait(timeout=60) == 130
        assert b": interrupted after " in process.stderr.read()
    assert json.loads((tmp_path / "state.json").read_text())["reason"] == "interrupted"


def test_a_trace_has_one_line_a_step_with_what_changed(source):
    result = run(source("a.asm", "MOV 7 s\nMOV s $100\nJSR f\n#f\nHLT"), "--trace")
    assert [line.split() for line in result.stderr.splitlines()] == [
        ["1", "0", "MOV", "7", "s", "stack=[7]"],
        ["2", "2", "MOV", "s", "$100", "stack=[]", "[100]=7"],
        ["3", "4", "JSR", "6", "calls=[6]"],
        ["4", "6", "HLT"],
    ]


def test_a_screenshot_shows_the_cells(source, tmp_path):
    painter = source(
        "a.asm", "MOV 0x1F80 $0xF00000\nMOV -1 $0xF00001\nMOV 0x00F $0xF00280\nMOV 1 $0xF4B001\nHLT"
    )
    assert "isakit web" in run(painter).stderr
    assert run(painter, "--screenshot", tmp_path / "s.png").stderr == ""
    with Image.open(tmp_path / "s.png") as picture:
        pixels = [picture.getpixel(place) for place in [(0, 0), (1, 0), (0, 1)]]
        assert (picture.size, pixels) == ((640, 480), [(255, 136, 0), (0, 0, 0), (0, 0, 255)])


LATE_MISTAKE = """from isakit.isa import *
PC, isa = Register("pc", 8), InstructionSet(base=16, digits=2)
@isa.instruction("tick", "00")
def tick(cpu):
    cpu.write_report(lambda machine, pc: f"{1 // (pc - 9)} ", cpu[PC])
TOY = Machine("toy", instructions=isa, registers=[PC], pc=PC, memory=Memory("memory", 8, 256))
"""


def test_an_exception_in_a_running_description_is_shown_at_its_line(source):
    result = run("-m", source("toy.py", LATE_MISTAKE), source("a.s", "tick\n" * 20))
    assert (result.returncode, "Traceback" in result.stderr) == (2, False)
    assert "toy.py:5:5: error: ZeroDivisionError" in result.stderr


def test_vam_reports_in_order_on_standard_output(tmp_path):
    image = tmp_path / "a.vam"
    image.write_bytes(bytes([9, 15, 0, 0, 0, 65, 2, 1, 99, 0]))
    plain, traced = (run(*options, image, command=stand_in("vam")) for options in ([], ["-t"]))
    assert (plain.returncode, plain.stdout[:17]) == (0, "A00000007:  NOP\n\n")
    assert "vam: Instruction trap 63\n00000009:  HALT" in plain.stdout
    headings = [line[-3:] for line in traced.stdout.splitlines() if ":  " in line and len(line) < 30]
    assert headings == ["R15", "RAP", "NOP", "NOP", "???", "ALT"]


def test_a_long_trace_has_every_step_once_and_then_the_bus_error(tmp_path):
    source = "LDA 500(R0),R1\nl: LDA 33(R0),R15\n TRAP\n LDA -1(R1),R1\n BNZ l\n LDI 65536(R0),R1"
    (image := tmp_path / "a.vam").write_bytes(bytes(isakit.assemble(source, "vam:original").image))
    result = run("-t", image, command=stand_in("vam"))
    headings = [report.split()[0] for report in result.stdout.split("\n\n\n")[:-1]]
    assert headings == [
        "00000000:",
        *["00000006:", "!0000000c:", "0000000d:", "00000013:"] * 500,
        "00000018:",
    ]


@pytest.mark.parametrize("streams", ["one file", "two files", "two pipes"])
def test_many_reports_among_output(source, tmp_path, streams):
    program = source("a.vas", "LDA 65(R0),R15\nl: DB 200\n TRAP\n BRA l")
    command = [*ISAKIT, "run", "-m", "vam:original", "--max-steps", "15001", program]
    with open(tmp_path / "output", "w") as first, open(tmp_path / "errors", "w") as second:
        targets = {"one file": (first, first), "two files": (first, second)}
        stdout, stderr = targets.get(streams, [subprocess.PIPE] * 2)
        result = subprocess.run(command, stdout=stdout, stderr=stderr, text=True, timeout=60)
    output, report = result.stdout or (tmp_path / "output").read_text(), "vam: Instruction trap c8\n"
    if streams == "one file":
        assert (report + "A") * 5000 + program in output
    else:
        assert output == "A" * 5000
        assert report * 5000 + program in (result.stderr or (tmp_path / "errors").read_text())


def test_vam_exits_10_on_a_bus_error(tmp_path):
    (tmp_path / "a.vam").write_bytes(bytes([8, 1, 0, 1, 0, 0]))
    result = run(tmp_path / "a.vam", command=stand_in("vam"))
    assert (result.returncode, result.stderr) == (10, "vam: bus error\n")
    assert result.stdout.startswith("00000000:  LDI  65536(R0),R1\n")
    assert "PC  = 00000006" in result.stdout


def test_vsm_prints_output_then_the_dump():
    good = run(command=stand_in("vsm"), input="3400\n4400\nf000\n0000\n002a\n")
    assert (good.returncode, good.stdout[:15]) == (0, "42\n\nREGISTERS:\n")
    bad = run(command=stand_in("vsm"), input="8800\nf000\n0000\n")
    assert (bad.returncode, bad.stdout.splitlines()[0]) == (1, "ERROR: division by zero")
