"""A debugging session as it really goes: the file is edited, and input is mistyped."""

import io
import json
import signal
import subprocess
import sys

import pytest
from framing import framed

import isakit
from isakit.debug.launch import launch
from isakit.debug.terminal import COMMANDS, Shell

ADDER = "READ a\nREAD b\nLOAD a\nADD b\nSTORE a\nWRITE a\nHALT\n"


@pytest.fixture
def session(tmp_path, monkeypatch):
    """Opens a text. The result obeys lines, and gives what they show."""
    monkeypatch.chdir(tmp_path)

    def start(name, text):
        (tmp_path / name).write_text(text)
        debugger = launch(name, machine=None, memory_size=None, spec=None, case=None, note=print)
        written = io.BytesIO()
        stream = io.TextIOWrapper(written, "utf-8")
        shell = Shell(COMMANDS, debugger, stream, stream, has_colour=False)

        def obey(*lines):
            before = written.tell()
            for line in lines:
                shell.obey(line)
            return written.getvalue()[before:].decode()

        return obey

    return start


def test_run_reads_a_changed_file_again(session, tmp_path):
    obey = session("a.vsa", ADDER)
    obey("break 6", "input 6 7", "run")
    assert "read again" not in obey("run")
    (tmp_path / "a.vsa").write_text("; a product\nNOP\n" + ADDER.replace("ADD", "MUL"))
    shown = obey("run")
    assert ("read again" in shown, "breakpoint 1" in shown, "a.vsa:8" in shown) == (True, True, True)
    assert obey("continue").startswith("42\n")


def test_a_broken_edit_leaves_the_session_as_it_was(session, tmp_path):
    obey = session("a.vas", "LDA 7,R1\ngone: NOP\nHALT\n")
    obey("break gone", "watch R1", "stepi")
    (tmp_path / "a.vas").write_text("LDA 8,R1\nHLAT\n")
    assert "no instruction `HLAT`" in obey("run")
    assert "R1 = 7" in obey("print R1")
    (tmp_path / "a.vas").write_text("LDA 8,R1\nHALT\n")
    shown = obey("run")
    assert ("point 1 is deleted" in shown, "watchpoint 2, R1: 0 -> 8" in shown) == (True, True)


def test_mistyped_input_is_discarded(session):
    obey = session("a.vsa", ADDER)
    shown = obey("input 5", "input 1O", "continue")
    assert ("`discard` takes back" in shown, "REGISTERS" in shown) == (True, False)
    assert obey("discard") == "discarded: 1O\n"
    assert obey("input 10", "continue").startswith("15\n")
    assert obey("run").startswith("15\n")
    assert "REGISTERS" in obey("dump")


def test_input_that_was_read_is_discarded_in_the_past(session):
    obey = session("a.vsa", ADDER)
    obey("input 5 6", "continue", "goto 1")
    assert obey("discard") == "discarded: 6\nthe future is discarded: 6 steps\n"
    assert "75\n" in obey("input 70", "run")


@pytest.mark.parametrize(
    ("command", "shown"),
    [
        ("p $800", "$800 = 2048"),
        ("p $FF + $A", "$FF + $A = 255"),
        ("p t[1]@3", "t[1]@3 = {6, 7, 8}"),
        ("p/x t@2", "t@2 = {0x0005, 0x0006}"),
        ("display/i", "1: 0: inc B"),
        ("display/i $pc", "1: 0: inc B"),
    ],
)
def test_gdb_s_habits(session, command, shown):
    assert session("a.asm", "inc B\nhalt\n.data\nt: 5, 6, 7, 8")(command).startswith(shown)


class Adapter:
    def __init__(self):
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        self.process = subprocess.Popen([sys.executable, "-m", "isakit", "dap"], **pipes)

    def until(self, key, value):
        while True:
            length = int(self.process.stdout.readline().split()[1])
            message = json.loads(self.process.stdout.read(length + 2))
            if message.get(key) == value:
                return message["body"]

    def ask(self, command, **arguments):
        content = json.dumps(
            {"seq": 1, "type": "request", "command": command, "arguments": arguments}
        ).encode()
        self.process.stdin.write(framed(content))
        self.process.stdin.flush()
        return self.until("command", command)


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM])
def test_the_adapter_keeps_to_its_specification(tmp_path, ending):
    file = tmp_path / "deep calls.asm"
    file.write_text("move C, #1200\nf: dec C\nbze C, e\ncall f\ne: halt\n")
    adapter, uri = Adapter(), file.as_uri()
    with adapter.process:
        adapter.ask("initialize", pathFormat="uri")
        adapter.ask("launch", program=uri)
        [point] = adapter.ask("setBreakpoints", source={"path": uri}, breakpoints=[{"line": 5}])[
            "breakpoints"
        ]
        assert (point["verified"], point["source"]["path"]) == (True, uri)
        adapter.ask("configurationDone")
        adapter.until("event", "stopped")
        assert len(adapter.ask("stackTrace", threadId=1)["stackFrames"]) == 1200
        [listed] = adapter.ask("disassemble", memoryReference="0", offset=4, instructionCount=1)[
            "instructions"
        ]
        assert listed["instruction"].split() == ["dec", "C"]
        adapter.process.send_signal(ending)
        assert adapter.process.wait(30) == 0


def test_an_end_record_with_a_start_address():
    assert isakit.assemble(":0100100000EF\n:00001001EF\n", "vam", path="a.ihex").origin == 16
